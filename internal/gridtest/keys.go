package gridtest

import "strings"

// Editor is the field that is open on the active cell.
type Editor struct {
	Text string
	// Typed says that the text has been changed since it opened.
	Typed bool
	// ByTyping says that a character opened it, so that Left and Right leave it.
	ByTyping bool
	// pasted says that the text is still just as it was copied from a cell.
	pasted bool
	// from and to bound the selected text, and are equal at a caret.
	from, to int
}

func (e *Editor) insert(typed string) {
	if typed != "" || e.from < e.to {
		e.Typed, e.pasted = true, false
	}
	e.Text = e.Text[:e.from] + typed + e.Text[e.to:]
	e.moveTo(e.from + len(typed))
}

func (e *Editor) replace(copied string) {
	e.Text, e.Typed, e.pasted = copied, true, true
	e.moveTo(len(copied))
}

func (e *Editor) moveTo(caret int) { e.from, e.to = caret, caret }

// press does what any text field does.
func (e *Editor) press(key string) {
	if e.from == e.to && (key == "ArrowLeft" || key == "Backspace") {
		e.from = max(e.from-1, 0)
	}
	if e.from == e.to && (key == "ArrowRight" || key == "Delete") {
		e.to = min(e.to+1, len(e.Text))
	}
	switch key {
	case "ArrowLeft":
		e.moveTo(e.from)
	case "ArrowRight":
		e.moveTo(e.to)
	case "Home":
		e.moveTo(0)
	case "End":
		e.moveTo(len(e.Text))
	case "Backspace", "Delete":
		e.insert("")
	default:
		e.insert(key)
	}
}

var arrows = map[string]Cell{"ArrowUp": {-1, 0}, "ArrowDown": {1, 0}, "ArrowLeft": {0, -1}, "ArrowRight": {0, 1}}

// Click selects a cell or, with Shift or at the end of a drag, the block that reaches it.
func (s *Sheet) Click(c Cell, extend bool) {
	s.Refused = false
	s.Keep()
	s.moveTo(c, extend)
}

// DoubleClick selects a cell and opens its editor.
func (s *Sheet) DoubleClick(c Cell) {
	s.Click(c, false)
	s.open()
}

// Keep closes any editor, and puts what was typed in every selected cell.
func (s *Sheet) Keep() {
	if e := s.Editor; e != nil && e.pasted {
		s.transfer(s.everywhere(e.Text))
	} else if e != nil && e.Typed {
		s.write(s.everywhere(e.Text))
	}
	s.Editor = nil
}

func (s *Sheet) open() {
	if s.IsInput(s.Active) {
		s.Editor = &Editor{Text: s.Input(s.Active), to: len(s.Input(s.Active))}
	}
}

// nearest is the cell of the list that is nearest to a place.
func (s *Sheet) nearest(c Cell) Cell {
	return Cell{max(0, min(c.Row, s.Last().Row)), max(0, min(c.Column, s.Last().Column))}
}

func (s *Sheet) moveTo(c Cell, extend bool) {
	s.Active, s.tabbedFrom = s.nearest(c), nil
	if !extend {
		s.Anchor = s.Active
	}
}

// Press presses a key, named as in "7", "Shift+Tab" or "Ctrl+d".
func (s *Sheet) Press(key string) {
	s.Refused = false
	switch {
	case key == "Tab":
		s.tab(1)
	case key == "Shift+Tab":
		s.tab(-1)
	case s.Editor == nil:
		s.pressOnCell(key)
	case key == "Escape":
		s.Editor = nil
	case key == "Enter":
		s.enter()
	case key == "Shift+Enter":
		s.Keep()
		s.move("ArrowUp")
	case arrows[key].Row != 0, arrows[key].Column != 0 && s.Editor.ByTyping:
		s.Keep()
		s.move(key)
	default:
		s.Editor.press(key)
	}
}

func (s *Sheet) pressOnCell(key string) {
	switch key {
	case "Enter", "F2":
		s.open()
	case "Escape":
	case "Delete", "Backspace":
		s.write(s.everywhere(""))
	case "Ctrl+c":
		s.copySelection()
	case "Ctrl+x":
		s.copySelection()
		s.write(s.everywhere(""))
	case "Ctrl+d":
		s.fillDown()
	case "Ctrl+z":
		s.retrace(&s.undo, &s.redo)
	case "Ctrl+y":
		s.retrace(&s.redo, &s.undo)
	default:
		if len(key) > 1 {
			s.move(key)
		} else if s.IsInput(s.Active) {
			s.Editor = &Editor{ByTyping: true}
			s.Editor.insert(key)
		}
	}
}

func (s *Sheet) move(key string) {
	const toTheEdge = 1000
	key, far := strings.CutPrefix(key, "Ctrl+")
	key, extend := strings.CutPrefix(key, "Shift+")
	step := arrows[key]
	switch {
	case key == "Home":
		step.Column = -toTheEdge
	case key == "End":
		step.Column = toTheEdge
	case far:
		step = Cell{step.Row * toTheEdge, step.Column * toTheEdge}
	}
	s.moveTo(Cell{s.Active.Row + step.Row, s.Active.Column + step.Column}, extend)
}

func (s *Sheet) tab(step int) {
	s.Keep()
	from := s.tabbedFrom
	if from == nil {
		from = new(s.Active.Column)
	}
	width := s.Last().Column + 1
	place := max(0, min(s.Active.Row*width+s.Active.Column+step, len(s.Shown)*width-1))
	s.moveTo(Cell{place / width, place % width}, false)
	s.tabbedFrom = from
}

func (s *Sheet) enter() {
	s.Keep()
	next := Cell{s.Active.Row + 1, s.Active.Column}
	if s.tabbedFrom != nil {
		next.Column = *s.tabbedFrom
	}
	s.moveTo(next, false)
}
