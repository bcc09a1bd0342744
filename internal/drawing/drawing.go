// Package drawing describes vector pictures without regard to where they are shown, so that pages
// and reports draw from the same code.
package drawing

// Point is a position in a drawing, from its top left corner. One unit is one CSS pixel.
type Point struct{ X, Y float64 }

// Colour is "#rrggbb", or empty for none.
type Colour string

// The colours of figures. The hues are Okabe and Ito's, which stay apart for colour-blind readers.
const (
	Ink    Colour = "#1f2933"
	Muted  Colour = "#59636e"
	Grid   Colour = "#e3e7eb"
	Paper  Colour = "#ffffff"
	Earth  Colour = "#efe7d8"
	Brown  Colour = "#8a6d3b"
	Blue   Colour = "#0072b2"
	Sky    Colour = "#56b4e9"
	Green  Colour = "#009e73"
	Orange Colour = "#e69f00"
	Red    Colour = "#d55e00"
	Purple Colour = "#cc79a7"
)

// Style is how a path or circle is painted.
type Style struct {
	Stroke, Fill Colour
	Width        float64
	// Dash is the lengths of dashes and gaps, and empty for a solid line.
	Dash []float64
}

// Link makes a shape lead somewhere on a page. Print ignores it.
type Link struct{ Href, Tip string }

// Path is a line through points, or a polygon if it has a fill.
type Path struct {
	Points []Point
	Style
	Link
}

// Circle is a circle.
type Circle struct {
	Centre Point
	Radius float64
	Style
	Link
}

// Anchor says which part of a text lies at its position.
type Anchor string

// The anchors. The zero value is Start.
const (
	Start  Anchor = ""
	Middle Anchor = "middle"
	End    Anchor = "end"
)

// TextSize is the size of text that sets none.
const TextSize = 12

// Text is one line of text, positioned by its baseline.
type Text struct {
	At     Point
	Text   string
	Anchor Anchor
	Size   float64
	Colour Colour
	Bold   bool
	// Upright turns the text to read upwards.
	Upright bool
}

// Shape is a Path, a Circle or a Text.
type Shape interface{ svg(w *svgWriter) }

// Drawing is shapes in the order in which they are painted.
type Drawing struct {
	Width, Height float64
	// Title says what the picture shows, for those who cannot see it.
	Title  string
	Shapes []Shape
}

// Add paints shapes over those before.
func (d *Drawing) Add(shapes ...Shape) { d.Shapes = append(d.Shapes, shapes...) }

// Line paints a straight line.
func (d *Drawing) Line(from, to Point, style Style) {
	d.Add(Path{Points: []Point{from, to}, Style: style})
}

// TextWidth is a slight overestimate of a text's width, since the font is not known here.
func TextWidth(text string, size float64) float64 { return 0.62 * size * float64(len([]rune(text))) }

// Box is a rectangle.
type Box struct{ Left, Top, Right, Bottom float64 }

// Overlaps reports whether two boxes share any area.
func (b Box) Overlaps(other Box) bool {
	return b.Left < other.Right && other.Left < b.Right && b.Top < other.Bottom && other.Top < b.Bottom
}

// Corners lists the box's corners, for a Path.
func (b Box) Corners() []Point {
	return []Point{{b.Left, b.Top}, {b.Right, b.Top}, {b.Right, b.Bottom}, {b.Left, b.Bottom}}
}
