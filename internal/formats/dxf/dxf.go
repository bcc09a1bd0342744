// Package dxf writes flat drawings as ASCII DXF of Release 12, which every CAD program reads.
package dxf

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
)

// MediaType is that of a DXF file.
const MediaType = "image/vnd.dxf"

// Point is a position in drawing units, with Y upwards.
type Point struct{ X, Y float64 }

// Layer gives what is on it a colour, by its number in the AutoCAD Color Index.
type Layer struct {
	Name   string
	Colour int
	Dashed bool
}

// Anchor is the place on its baseline by which text is set.
type Anchor int

// The anchors, numbered as group code 72 has them.
const (
	Start Anchor = iota
	Middle
	End
)

// Text is one line. Its Height is that of a capital, and Degrees turn it anticlockwise.
type Text struct {
	At              Point
	Words           string
	Height, Degrees float64
	Anchor          Anchor
}

// characterWidth is a generous mean, as a part of the height.
const characterWidth = 0.8

// Width estimates how much room words take.
func Width(words string, height float64) float64 {
	return characterWidth * height * float64(len([]rune(words)))
}

// Drawing collects entities. The zero value is empty.
type Drawing struct {
	// Dash is the length of a dash on dashed layers.
	Dash float64
	// Low and High are the corners of all that has been drawn.
	Low, High Point

	layers   []*Layer
	entities groups
}

// groups is pairs of lines: a code, and its value.
type groups struct{ bytes.Buffer }

func (g *groups) add(codesAndValues ...any) {
	for pair := range slices.Chunk(codesAndValues, 2) {
		if v, isReal := pair[1].(float64); isReal {
			const places = 1e6
			pair[1] = strconv.FormatFloat(math.Round(v*places)/places+0, 'f', -1, 64)
		}
		fmt.Fprintf(&g.Buffer, "%3d\r\n%v\r\n", pair[0], pair[1])
	}
}

// Empty reports whether nothing has been drawn.
func (d *Drawing) Empty() bool { return d.layers == nil }

func (d *Drawing) start(kind string, layer *Layer, covers ...Point) {
	if d.Empty() {
		d.Low, d.High = covers[0], covers[0]
	}
	for _, p := range covers {
		d.Low, d.High = Point{min(d.Low.X, p.X), min(d.Low.Y, p.Y)}, Point{max(d.High.X, p.X), max(d.High.Y, p.Y)}
	}
	if !slices.Contains(d.layers, layer) {
		d.layers = append(d.layers, layer)
	}
	d.entities.add(0, kind, 8, layer.Name)
}

func (d *Drawing) point(code int, p Point) { d.entities.add(code, p.X, code+10, p.Y, code+20, 0.0) }

// Line joins points. Fewer than two draw nothing.
func (d *Drawing) Line(layer *Layer, points ...Point) {
	if len(points) == 2 {
		d.start("LINE", layer, points...)
		d.point(10, points[0])
		d.point(11, points[1])
	} else if len(points) > 2 {
		const dashesRunOn = 128
		d.polyline(layer, points, dashesRunOn)
	}
}

// Polygon joins three points or more, and closes the shape.
func (d *Drawing) Polygon(layer *Layer, points ...Point) { d.polyline(layer, points, 1) }

func (d *Drawing) polyline(layer *Layer, points []Point, flags int) {
	d.start("POLYLINE", layer, points...)
	d.entities.add(66, 1, 70, flags)
	d.point(10, Point{})
	for _, p := range points {
		d.start("VERTEX", layer)
		d.point(10, p)
	}
	d.start("SEQEND", layer)
}

// Circle draws a ring.
func (d *Drawing) Circle(layer *Layer, centre Point, radius float64) {
	d.start("CIRCLE", layer, Point{centre.X - radius, centre.Y - radius}, Point{centre.X + radius, centre.Y + radius})
	d.point(10, centre)
	d.entities.add(40, radius)
}

// Text writes words as they are, whatever codes they look like.
func (d *Drawing) Text(layer *Layer, t Text) {
	if t.Words == "" {
		return
	}
	width := Width(t.Words, t.Height)
	sin, cos := math.Sincos(t.Degrees * math.Pi / 180)
	along := func(length float64) Point { return Point{t.At.X + length*cos, t.At.Y + length*sin} }
	before := width * float64(t.Anchor) / 2
	end := along(width - before)
	d.start("TEXT", layer, along(-before), Point{end.X - t.Height*sin, end.Y + t.Height*cos})
	d.point(10, along(-before))
	d.entities.add(40, t.Height, 1, escape(t.Words), 50, t.Degrees)
	if t.Anchor != Start {
		d.entities.add(72, int(t.Anchor))
		d.point(11, t.At)
	}
}

// escape keeps text to one line of ASCII, within the 255 characters of a value. To a CAD program %% starts
// a control code, %< a field, ^ a control character and \U+ a character by its number.
func escape(words string) string {
	const longest = 250
	var out strings.Builder
	for at, r := range words {
		code, rest := string(r), words[at:]
		switch {
		case unicode.IsControl(r):
			code = " "
		case r == '^':
			code = "^ "
		case strings.HasPrefix(rest, "%%"), strings.HasPrefix(rest, "%<"):
			code = `%\U+200B` // a space of no width, since not every reader takes %%% for a per cent sign
		case r > '~', r == '\\' && len(rest) > 2 && rest[2] == '+':
			code = ""
			for _, unit := range utf16.AppendRune(nil, r) {
				code += fmt.Sprintf(`\U+%04X`, unit)
			}
		}
		if out.Len()+len(code) > longest {
			return out.String() + "..."
		}
		out.WriteString(code)
	}
	return out.String()
}

// Write writes the drawing, with a view that shows all of it.
func (d *Drawing) Write(out io.Writer) error {
	const aspect, margin = 1.6, 1.05
	var g groups
	table := func(name string, entries int) { g.add(0, "TABLE", 2, name, 70, entries) }
	g.add(0, "SECTION", 2, "HEADER", 9, "$ACADVER", 1, "AC1009", 9, "$DWGCODEPAGE", 3, "ANSI_1252",
		9, "$EXTMIN", 10, d.Low.X, 20, d.Low.Y, 30, 0.0, 9, "$EXTMAX", 10, d.High.X, 20, d.High.Y, 30, 0.0, 0, "ENDSEC", 0, "SECTION", 2, "TABLES")
	table("VPORT", 1)
	g.add(0, "VPORT", 2, "*ACTIVE", 70, 0, 10, 0.0, 20, 0.0, 11, 1.0, 21, 1.0, 12, (d.Low.X+d.High.X)/2, 22, (d.Low.Y+d.High.Y)/2,
		13, 0.0, 23, 0.0, 14, 1.0, 24, 1.0, 15, 1.0, 25, 1.0, 16, 0.0, 26, 0.0, 36, 1.0, 17, 0.0, 27, 0.0, 37, 0.0,
		40, margin*max(d.High.Y-d.Low.Y, (d.High.X-d.Low.X)/aspect, 1), 41, aspect, 42, 50.0, 43, 0.0, 44, 0.0, 50, 0.0, 51, 0.0,
		71, 0, 72, 100, 73, 1, 74, 3, 75, 0, 76, 0, 77, 0, 78, 0, 0, "ENDTAB")
	table("LTYPE", 2)
	dash := max(d.Dash, 1e-3)
	g.add(0, "LTYPE", 2, "CONTINUOUS", 70, 0, 3, "Solid line", 72, 65, 73, 0, 40, 0.0,
		0, "LTYPE", 2, "DASHED", 70, 0, 3, "Dashed line", 72, 65, 73, 2, 40, 1.5*dash, 49, dash, 49, -dash/2, 0, "ENDTAB")
	table("LAYER", 1+len(d.layers))
	for _, layer := range append([]*Layer{{Name: "0", Colour: 7}}, d.layers...) {
		g.add(0, "LAYER", 2, layer.Name, 70, 0, 62, layer.Colour, 6, map[bool]string{false: "CONTINUOUS", true: "DASHED"}[layer.Dashed])
	}
	g.add(0, "ENDTAB")
	// The usual stroke font has no Greek or Cyrillic.
	table("STYLE", 1)
	g.add(0, "STYLE", 2, "STANDARD", 70, 0, 40, 0.0, 41, 1.0, 50, 0.0, 71, 0, 42, 1.0, 3, "arial.ttf", 4, "", 0, "ENDTAB",
		0, "ENDSEC", 0, "SECTION", 2, "BLOCKS", 0, "ENDSEC", 0, "SECTION", 2, "ENTITIES")
	var end groups
	end.add(0, "ENDSEC", 0, "EOF")
	_, err := io.Copy(out, io.MultiReader(&g, bytes.NewReader(d.entities.Bytes()), &end))
	return err
}
