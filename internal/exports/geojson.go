package exports

import (
	"bufio"
	"cmp"
	"encoding/json"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

// GeoJSONType is the media type of RFC 7946.
const GeoJSONType = "application/geo+json"

// localSystems name, as GDAL reads them, coordinates that are not longitudes and latitudes.
var localSystems = map[design.Coordinates]string{
	design.InMetres: `LOCAL_CS["Project coordinates",UNIT["metre",1]]`,
	design.InFeet:   `LOCAL_CS["Project coordinates",UNIT["foot",0.3048]]`,
}

type geometry struct {
	Type        string `json:"type"`
	Coordinates any    `json:"coordinates"`
}

type feature struct {
	Type       string          `json:"type"`
	Geometry   *geometry       `json:"geometry"`
	Properties json.RawMessage `json:"properties"`
}

// GeoJSON writes nodes, links and routes with their inputs and results, a feature to a line.
// What has no position has no geometry.
func (s *Source) GeoJSON(out io.Writer) error {
	d, w := s.Design, bufio.NewWriter(out)
	header := map[string]any{"type": "FeatureCollection", "name": d.Settings.Name, "revision": s.Number, "description": s.resultsNote()}
	if s.shown != nil {
		header["case"] = s.shown.ID
	}
	system := d.MapCoordinates()
	if name, local := localSystems[system]; local {
		header["crs"] = map[string]any{"type": "name", "properties": map[string]any{"name": name}}
	}
	head, err := json.Marshal(header)
	if err != nil {
		return err
	}
	_, _ = w.Write(append(head[:len(head)-1], `,"features":[`...)) // an error stays with the buffer until Flush
	at, links, separator := design.Index(d.Nodes), d.Links(), "\n"
	for _, t := range slices.Concat([]*tables.Table{tables.Nodes}, tables.LinkTables, []*tables.Table{tables.Routes}) {
		fields := slices.DeleteFunc(t.Fields(), func(f tables.Field) bool { return f.Name == "x" || f.Name == "y" || f.Name == "vertices" })
		for i := range t.Len(d) {
			f := feature{Type: "Feature"}
			switch t {
			case tables.Nodes:
				if n := &d.Nodes[i]; n.X.Set {
					f.Geometry = &geometry{"Point", []float64{n.X.Value, n.Y.Value}}
				}
			case tables.Routes:
				f.Geometry = lineString(system, s.routeCourse(d.Routes[i].Key))
			default:
				f.Geometry = lineString(system, links[0].Course(&d.Nodes[at[links[0].From]], &d.Nodes[at[links[0].To]]))
				links = links[1:]
			}
			if f.Properties, err = s.properties(t, fields, i); err != nil {
				return err
			}
			line, err := json.Marshal(f)
			if err != nil {
				return err
			}
			_, _ = w.WriteString(separator)
			_, _ = w.Write(line)
			separator = ",\n"
		}
	}
	_, _ = w.WriteString("\n]}\n")
	return w.Flush()
}

// lineString cuts a line where it crosses the 180th meridian, as RFC 7946 asks, or a GIS would draw it round the globe.
func lineString(system design.Coordinates, course []float64) *geometry {
	if len(course) < 4 {
		return nil
	}
	var parts [][][]float64
	part := [][]float64{course[:2]}
	for to := range slices.Chunk(course[2:], 2) {
		from := part[len(part)-1]
		beyond, meridian := system.Near(to[0], from[0]), math.Copysign(180, from[0])
		if beyond != to[0] && max(math.Abs(from[0]), math.Abs(to[0])) <= 180 {
			y := from[1]
			if beyond != from[0] {
				y += (to[1] - from[1]) * (meridian - from[0]) / (beyond - from[0])
			}
			parts = append(parts, append(part, []float64{meridian, y}))
			part = [][]float64{{-meridian, y}}
		}
		part = append(part, to)
	}
	if parts == nil {
		return &geometry{"LineString", part}
	}
	return &geometry{"MultiLineString", append(parts, part)}
}

// routeCourse is x, y, x, y of those of a route's stations that have a position.
func (s *Source) routeCourse(route design.Key) (course []float64) {
	for _, i := range s.view.OwnedBy(tables.Stations, route) {
		if station := &s.Design.Stations[i]; station.X.Set && station.Y.Set {
			course = append(course, station.X.Value, station.Y.Value)
		}
	}
	return course
}

// properties keeps the order of the table's columns, which a GIS then shows, and leaves out empty ones.
func (s *Source) properties(t *tables.Table, fields []tables.Field, row int) ([]byte, error) {
	object := []byte(`{"table":"` + t.Name + `"`)
	for _, f := range fields {
		value, _ := s.view.Cell(t, f, row)
		if value == nil || value == "" {
			continue
		}
		name, q := f.Name, cmp.Or(asReleased[f.Quantity], f.Quantity)
		if v, isNumber := value.(float64); isNumber && s.units.Unit(q) != units.SI.Unit(q) {
			name, value = s.convertedName(f.Name, q), shown(s.units, q, v)
		}
		text, err := json.Marshal(value)
		if err != nil {
			return nil, err
		}
		object = append(append(object, `,"`+name+`":`...), text...)
	}
	return append(object, '}'), nil
}

var (
	// asReleased keeps the properties of emitters and leaks, which are for 1 m of pressure and 100 m of pipe.
	asReleased = map[units.Quantity]units.Quantity{
		units.Emitter: units.Flow, units.LeakArea: units.Ratio, units.LeakExpansion: units.Ratio,
	}
	unitSuffixes = map[string]string{"ML/day": "mld", "ft/s": "fps", "ft/1000 ft": "ft_kft", "°F": "f"}
	plainSymbol  = strings.NewReplacer("³", "3", "²", "2", "/", "", " ", "")
)

// convertedName puts the project's unit in place of the stored one at the end of a field's name.
func (s *Source) convertedName(name string, q units.Quantity) string {
	base := strings.TrimSuffix(name, "_km")
	if at := strings.LastIndex(base, "_"); at > 0 {
		base = base[:at]
	}
	symbol := s.units.Unit(q).Symbol
	return base + "_" + cmp.Or(unitSuffixes[symbol], strings.ToLower(plainSymbol.Replace(symbol)))
}
