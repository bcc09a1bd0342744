package drawing

import (
	"cmp"
	"fmt"
	"html"
	"math"
	"strconv"
	"strings"
)

type svgWriter struct{ strings.Builder }

func (w *svgWriter) printf(format string, args ...any) { fmt.Fprintf(&w.Builder, format, args...) }

// SVG returns the drawing as an svg element. It uses attributes and no styles, so a strict content policy allows it.
func (d *Drawing) SVG() string {
	w := &svgWriter{}
	w.printf(`<svg xmlns="http://www.w3.org/2000/svg" class="figure" viewBox="0 0 %s %s" role="group" aria-label="%s" stroke-linejoin="round" stroke-linecap="round">`,
		short(d.Width), short(d.Height), html.EscapeString(d.Title))
	for _, shape := range d.Shapes {
		shape.svg(w)
	}
	return w.String() + "</svg>"
}

func short(v float64) string { return strconv.FormatFloat(math.Round(v*10)/10, 'f', -1, 64) }

// element writes a shape whose own attributes are in open.
func (w *svgWriter) element(name, open string, s Style, link Link) {
	if link.Href != "" {
		w.printf(`<a href="%s" tabindex="-1">`, html.EscapeString(link.Href))
	}
	w.printf(`<%s %s fill="%s"`, name, open, cmp.Or(s.Fill, "none"))
	if s.Stroke != "" {
		w.printf(` stroke="%s" stroke-width="%s"`, s.Stroke, short(cmp.Or(s.Width, 1)))
	}
	if len(s.Dash) > 0 {
		w.printf(` stroke-dasharray="%s"`, strings.Trim(fmt.Sprint(s.Dash), "[]"))
	}
	if link.Tip == "" {
		w.WriteString("/>")
	} else {
		w.printf(`><title>%s</title></%s>`, html.EscapeString(link.Tip), name)
	}
	if link.Href != "" {
		w.WriteString("</a>")
	}
}

func (p Path) svg(w *svgWriter) {
	points := make([]string, len(p.Points))
	for i, at := range p.Points {
		points[i] = short(at.X) + "," + short(at.Y)
	}
	name := "polyline"
	if p.Fill != "" {
		name = "polygon"
	}
	w.element(name, `points="`+strings.Join(points, " ")+`"`, p.Style, p.Link)
}

func (c Circle) svg(w *svgWriter) {
	w.element("circle", fmt.Sprintf(`cx="%s" cy="%s" r="%s"`, short(c.Centre.X), short(c.Centre.Y), short(c.Radius)), c.Style, c.Link)
}

func (t Text) svg(w *svgWriter) {
	x, y := short(t.At.X), short(t.At.Y)
	w.printf(`<text x="%s" y="%s" font-size="%s" fill="%s"`, x, y, short(cmp.Or(t.Size, TextSize)), cmp.Or(t.Colour, Ink))
	if t.Anchor != Start {
		w.printf(` text-anchor="%s"`, t.Anchor)
	}
	if t.Bold {
		w.WriteString(` font-weight="600"`)
	}
	if t.Upright {
		w.printf(` transform="rotate(-90 %s %s)"`, x, y)
	}
	w.printf(`>%s</text>`, html.EscapeString(t.Text))
}
