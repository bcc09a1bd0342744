package gridtest

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// Cell is a place in the list, counted from the first row's name.
type Cell struct{ Row, Column int }

// Sheet is an open list: what it was drawn from, and what has been done to it since.
type Sheet struct {
	Table *Table
	Base  Revision
	// Keys are the rows of Base from the top down.
	Keys []int
	// Shown is each cell's text as it was drawn, rounded or calculated. The model takes it from the page.
	Shown   [][]string
	Pending map[Cell]string
	// Anchor and Active are the fixed and the moving corner of the selection.
	Anchor, Active Cell
	Editor         *Editor
	// Clipboard is what Ctrl+C last copied.
	Clipboard [][]string
	// Refused says that the last action was not carried out in full, which the page must say.
	Refused bool
	// Bulk is what "Set and save" sets, by cell. It stays with the page until it is stored.
	Bulk map[Cell]string
	// Bores gives each size of the catalogue its bore in mm.
	Bores map[string]float64
	// Choices holds "mine" or "theirs" by each clash's identity.
	Choices map[string]string

	undo, redo []map[Cell]string
	// tabbedFrom is the column in which a run of Tabs began.
	tabbedFrom *int
}

// Corners returns the top left and the bottom right of the selection.
func (s *Sheet) Corners() (first, last Cell) {
	a, b := s.Anchor, s.Active
	return Cell{min(a.Row, b.Row), min(a.Column, b.Column)}, Cell{max(a.Row, b.Row), max(a.Column, b.Column)}
}

// Selection lists the selected cells, row by row.
func (s *Sheet) Selection() (cells []Cell) {
	first, last := s.Corners()
	for row := first.Row; row <= last.Row; row++ {
		for column := first.Column; column <= last.Column; column++ {
			cells = append(cells, Cell{row, column})
		}
	}
	return cells
}

// Last is the bottom right cell of the list.
func (s *Sheet) Last() Cell { return Cell{len(s.Shown) - 1, len(s.Shown[0]) - 1} }

// IsInput reports whether a cell can be edited.
func (s *Sheet) IsInput(c Cell) bool { return c.Column < len(s.Table.Columns) }

// saved is a cell's stored value in full. It is empty where the cell shows a calculated one.
func (s *Sheet) saved(c Cell) string {
	if !s.IsInput(c) {
		return ""
	}
	column := s.Table.Columns[c.Column]
	return column.Text(s.Base.Rows[s.Keys[c.Row]][column.Field], s.Base.US)
}

// Input is what a cell's editor opens with.
func (s *Sheet) Input(c Cell) string {
	if typed, isPending := s.Pending[c]; isPending {
		return typed
	}
	return s.saved(c)
}

// own is a cell's stored value in full, or else its calculated one.
func (s *Sheet) own(c Cell) string {
	return cmp.Or(s.saved(c), strings.ReplaceAll(s.Shown[c.Row][c.Column], ",", ""))
}

// Copied is the text that a cell gives to the clipboard.
func (s *Sheet) Copied(c Cell) string {
	if typed, isPending := s.Pending[c]; isPending {
		return typed
	}
	return s.own(c)
}

// write changes cells, as one step that can be undone.
func (s *Sheet) write(texts map[Cell]string) {
	before := maps.Clone(s.Pending)
	for c, typed := range texts {
		if !s.IsInput(c) {
			continue
		}
		column := s.Table.Columns[c.Column]
		typed = strings.TrimSpace(typed)
		if typed == "" {
			typed = column.Default
		}
		switch {
		case typed == "" && column.Required:
			s.Refused = true
		case typed == s.saved(c):
			delete(s.Pending, c)
		default:
			s.Pending[c] = typed
		}
	}
	if !maps.Equal(before, s.Pending) {
		s.undo, s.redo = append(s.undo, before), nil
	}
}

// everywhere gives one text to each selected cell.
func (s *Sheet) everywhere(text string) map[Cell]string {
	texts := map[Cell]string{}
	for _, c := range s.Selection() {
		texts[c] = text
	}
	return texts
}

// transfer is write for copied texts. One that comes back to the cell that gave it is no new value.
// Nor is a size or a bore that comes with the word Auto.
func (s *Sheet) transfer(texts map[Cell]string) {
	sizing := slices.IndexFunc(s.Table.Columns, func(c Column) bool { return c.Field == "sizing" })
	for c := range texts {
		isSize := s.IsInput(c) && slices.Contains([]string{"size", "diameter_mm"}, s.Table.Columns[c.Column].Field)
		if isSize && strings.EqualFold(strings.TrimSpace(texts[Cell{c.Row, sizing}]), "auto") {
			texts[c] = ""
		}
	}
	for c, copied := range texts {
		if copied == s.Copied(c) {
			texts[c] = s.Input(c)
		} else if sameText(copied, s.own(c)) {
			texts[c] = s.saved(c)
		}
	}
	s.write(texts)
}

// sameText allows for a spreadsheet, which gives 81.40 back as 81.4.
func sameText(a, b string) bool {
	x, aFault := strconv.ParseFloat(a, 64)
	y, bFault := strconv.ParseFloat(b, 64)
	return a == b || aFault == nil && bFault == nil && x == y
}

func (s *Sheet) fillDown() {
	first, _ := s.Corners()
	texts := map[Cell]string{}
	for _, c := range s.Selection() {
		if c.Row > first.Row {
			texts[c] = s.Copied(Cell{first.Row, c.Column})
		}
	}
	s.transfer(texts)
}

func (s *Sheet) copySelection() {
	first, last := s.Corners()
	s.Clipboard = make([][]string, last.Row-first.Row+1)
	for _, c := range s.Selection() {
		s.Clipboard[c.Row-first.Row] = append(s.Clipboard[c.Row-first.Row], s.Copied(c))
	}
}

// retrace takes one step from the undo list to the redo list, or back.
func (s *Sheet) retrace(from, to *[]map[Cell]string) {
	if last := len(*from) - 1; last >= 0 {
		*to = append(*to, s.Pending)
		s.Pending = (*from)[last]
		*from = (*from)[:last]
	}
}

// Block divides a spreadsheet's text into rows and cells. One line ending closes the last row.
func Block(pasted string) (block [][]string) {
	pasted = strings.TrimSuffix(strings.ReplaceAll(pasted, "\r\n", "\n"), "\n")
	for line := range strings.SplitSeq(pasted, "\n") {
		block = append(block, strings.Split(line, "\t"))
	}
	return block
}

// Paste pastes text from the clipboard.
func (s *Sheet) Paste(pasted string) {
	s.Refused = false
	block := Block(pasted)
	switch {
	case s.Editor != nil && !strings.ContainsAny(pasted, "\t\r\n"):
		s.Editor.insert(pasted)
	case len(block) > 1 || len(block[0]) > 1:
		s.pasteBlock(block)
	case s.Editor != nil:
		s.Editor.replace(block[0][0])
	default:
		s.transfer(s.everywhere(block[0][0]))
	}
}

func (s *Sheet) pasteBlock(block [][]string) {
	first, _ := s.Corners()
	last := Cell{first.Row + len(block) - 1, first.Column + len(block[0]) - 1}
	if last != s.nearest(last) {
		s.Refused = true
		return
	}
	s.Editor = nil
	s.moveTo(last, false)
	s.moveTo(first, true)
	texts := map[Cell]string{}
	for _, c := range s.Selection() {
		texts[c] = block[c.Row-first.Row][c.Column-first.Column]
	}
	s.transfer(texts)
}

// Redrawn forgets what a new page cannot know.
func (s *Sheet) Redrawn() {
	s.Editor, s.undo, s.redo, s.tabbedFrom, s.Refused = nil, nil, nil, nil, false
}
