package mapdata

import (
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/drawing"
	"github.com/gradeline-water/gradeline/internal/figures"
	"github.com/gradeline-water/gradeline/internal/tables"
)

type legend struct {
	Title string `json:"title"`
	// Breaks are in stored units. Each starts the band after it.
	Breaks  []float64        `json:"breaks"`
	Colours []drawing.Colour `json:"colours"`
	Labels  []string         `json:"labels"`
}

// boreField colours the map by each size in use, and not by bands.
const boreField = "diameter_mm"

// Colouring is a field of the nodes or of the pipes by which the map can be coloured.
type Colouring struct {
	Table *tables.Table
	tables.Field
}

// Colourings lists the series that ask for a colouring, and then the pipes' gradient and bore. A design that names
// an existing system also has the pressure that its nodes lose.
func Colourings(d *design.Design) (colourings []Colouring) {
	for _, t := range []*tables.Table{tables.Nodes, tables.Pipes} {
		for _, f := range t.Fields() {
			if f.Result != nil && f.Result.Series != nil && f.Result.Series.Coloured {
				colourings = append(colourings, Colouring{t, f})
			}
		}
	}
	for _, name := range []string{"gradient_m_km", boreField} {
		field := design.Find(tables.Pipes.Fields(), func(f *tables.Field) bool { return f.Name == name })
		colourings = append(colourings, Colouring{tables.Pipes, *field})
	}
	for _, f := range tables.Nodes.Fields() {
		if d.Settings.ExistingRevision != 0 && isLoss(f.Name) {
			colourings = append(colourings, Colouring{tables.Nodes, f})
		}
	}
	return colourings
}

func isLoss(field string) bool {
	return field == tables.PressureLoss || field == tables.RunPressureLoss
}

// ID is the colouring's table and field, as the map's script splits them.
func (c Colouring) ID() string { return c.Table.Name + "." + c.Name }

// AddLegends chooses bands that suit all of some states, so that a colour keeps its meaning from one to the next.
func (r *Results) AddLegends(v *tables.View, states ...*network.State) {
	r.Legends = map[string]legend{}
	for _, c := range Colourings(v.Design) {
		bands := figures.NewBands
		if c.Name == boreField {
			bands = figures.SizeBands
		} else if isLoss(c.Name) {
			bands = figures.LossBands
		}
		r.Legends[c.ID()] = newLegend(c.Label, bands(c.values(*v, states), c.Quantity, v.Units))
	}
}

// values leaves out reservoirs and tanks, which the map does not colour.
func (c Colouring) values(v tables.View, states []*network.State) (values []float64) {
	for _, v.State = range states {
		for i := range c.Table.Len(v.Design) {
			isSource := c.Table == tables.Nodes && v.Design.Nodes[i].Kind != design.Junction
			cell, _ := v.Cell(c.Table, c.Field, i)
			if value, ok := cell.(float64); ok && !isSource {
				values = append(values, value)
			}
		}
	}
	return values
}

func newLegend(label string, b figures.Bands) legend {
	l := legend{Title: b.Units.Heading(label, b.Quantity), Breaks: []float64{}, Colours: []drawing.Colour{}, Labels: []string{}}
	for _, at := range b.Breaks {
		l.Breaks = append(l.Breaks, b.Units.Store(b.Quantity, at))
	}
	for _, key := range b.Keys() {
		l.Colours, l.Labels = append(l.Colours, key.Style.Stroke), append(l.Labels, key.Label)
	}
	return l
}
