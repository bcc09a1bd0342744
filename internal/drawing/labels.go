package drawing

import (
	"cmp"
	"slices"
)

// Bounds is the area that the text covers.
func (t Text) Bounds() Box {
	size := cmp.Or(t.Size, TextSize)
	width, before := TextWidth(t.Text, size), 0.0
	switch t.Anchor {
	case Middle:
		before = width / 2
	case End:
		before = width
	default:
	}
	if t.Upright {
		return Box{t.At.X - 0.8*size, t.At.Y + before - width, t.At.X + 0.2*size, t.At.Y + before}
	}
	return Box{t.At.X - before, t.At.Y - 0.8*size, t.At.X - before + width, t.At.Y + 0.2*size}
}

// Space hands out room in a drawing, so that labels never overlap.
type Space struct {
	Within Box
	taken  []Box
}

// Take claims a box if it is free.
func (s *Space) Take(b Box) bool {
	if b.Left < s.Within.Left || b.Right > s.Within.Right || b.Top < s.Within.Top || b.Bottom > s.Within.Bottom || slices.ContainsFunc(s.taken, b.Overlaps) {
		return false
	}
	s.taken = append(s.taken, b)
	return true
}

// Label writes the first of some texts that has room, and reports whether any had.
func (s *Space) Label(d *Drawing, choices ...Text) bool {
	for _, t := range choices {
		if s.Take(t.Bounds()) {
			d.Add(t)
			return true
		}
	}
	return false
}

// Reserve keeps labels out of some boxes, whether or not they overlap one another.
func (s *Space) Reserve(boxes ...Box) { s.taken = append(s.taken, boxes...) }
