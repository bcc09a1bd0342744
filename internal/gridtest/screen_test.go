package gridtest_test

import (
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/gradeline-water/gradeline/internal/gridtest"
)

// screen is what a person can see of a list.
type screen struct {
	Base     int
	Headings []string
	Texts    [][]string
	Edited   []cell
	Selected []cell
	// Focus is the cell that keys go to, and Editor the text of the field that is open in it.
	Focus   *cell
	Editor  *string
	Unsaved bool
	Status  string
}

type clashRow struct {
	Text   string
	Chosen bool
}

const readScreen = `(() => {
	const form = document.getElementById("sheet");
	const table = form.querySelector("table.data:not(.clashes)");
	const cellsOf = (row) => [...row.cells].slice(1, -1); // but for the tick and the link to the map
	const grid = [...table.tBodies[0].rows].map(cellsOf);
	const where = (holds) =>
		grid.flatMap((cells, row) => cells.flatMap((c, column) => holds(c) ? [{row, column}] : []));
	return {
		base: Number(form.elements.base.value),
		headings: cellsOf(table.tHead.rows[0]).map((c) => c.textContent),
		texts: grid.map((cells) => cells.map((c) => c.textContent)),
		edited: where((c) => c.matches(".edited")),
		selected: where((c) => c.matches(".selected")),
		focus: where((c) => c.matches(":focus, :has(input:focus)"))[0],
		editor: table.querySelector("input:not([type=checkbox])")?.value,
		unsaved: form.matches(".unsaved"),
		status: document.getElementById("sheet-status").textContent,
	};
})()`

const readClashes = `[...document.querySelectorAll("table.clashes tbody tr")].map((row) => ({
	text: row.cells[0].innerText, chosen: !!row.querySelector(":checked"),
}))`

func (p *player) askedClashes() (rows []clashRow) {
	p.person.Read(&rows, readClashes)
	return rows
}

func selector(c cell) string {
	return fmt.Sprintf("#sheet table.data:not(.clashes) tbody > :nth-child(%d) > :nth-child(%d)", c.Row+1, c.Column+2)
}

func (p *player) look() (s screen) {
	p.person.Read(&s, readScreen)
	return s
}

// compareCells holds that the page marks and shows just what is pending in the model.
func (p *player) compareCells(s screen) {
	marked := map[cell]string{}
	for _, c := range s.Edited {
		marked[c] = s.Texts[c.Row][c.Column]
	}
	if !maps.Equal(marked, p.Pending) {
		p.fail("pending on the page: %v, want %v", marked, p.Pending)
	}
	for row, texts := range s.Texts {
		for column, text := range texts {
			if _, isPending := marked[cellAt(row, column)]; !isPending && text != p.Shown[row][column] {
				p.fail("%v shows %q unmarked, and was drawn with %q", cellAt(row, column), text, p.Shown[row][column])
			}
		}
	}
}

func (p *player) comparePending(s screen) {
	p.compareCells(s)
	// Typing that has only brought the old text back may count either way, as may a page that has come back.
	typing := p.Editor != nil && p.Editor.Typed
	must := len(p.Pending) > 0 || typing && p.Editor.Text != p.Input(p.Active)
	may := must || typing || p.Bulk != nil || p.cameBack()
	if s.Unsaved && !may || !s.Unsaved && must {
		p.fail("the form's mark of unsaved work is %v", s.Unsaved)
	}
}

// compare holds the page to the model after an action.
func (p *player) compare() {
	s := p.look()
	p.comparePending(s)
	switch {
	case s.Editor != nil && p.Editor == nil:
		p.fail("an editor is open, with %q", *s.Editor)
	case s.Editor == nil && p.Editor != nil:
		p.fail("no editor is open, want one with %q", p.Editor.Text)
	case s.Editor != nil && *s.Editor != p.Editor.Text:
		p.fail("the editor holds %q, want %q", *s.Editor, p.Editor.Text)
	case s.Focus == nil || *s.Focus != p.Active:
		p.fail("the focus is at %v, want %v", s.Focus, p.Active)
	case !slices.Equal(s.Selected, p.Selection()) && len(s.Selected)+len(p.Selection()) > 1:
		p.fail("%v are selected, want %v", s.Selected, p.Selection())
	case p.Refused && s.Status == "":
		p.fail("the page does not say what it refused")
	}
}

// begin starts the model on a fresh page, which must show the head's inputs in the head's units.
func (p *player) begin() {
	s := p.look()
	p.Sheet = gridtest.Sheet{Table: p.Table, Base: p.head, Shown: s.Texts, Bores: bores()}
	p.Pending, p.Choices, p.clashes = map[cell]string{}, map[string]string{}, nil
	for _, texts := range s.Texts {
		for key, row := range p.head.Rows {
			if row.Name() == texts[0] {
				p.Keys = append(p.Keys, key)
			}
		}
	}
	if len(p.Keys) != len(p.head.Rows) || len(s.Texts) != len(p.Keys) {
		p.fail("the page lists %v, want %v", s.Texts, p.head.Rows)
	}
	for at, key := range p.Keys {
		for i, column := range p.Table.Columns {
			full, shown := column.Text(p.head.Rows[key][column.Field], p.head.US), s.Texts[at][i]
			if !roundsTo(full, shown) && (full != "" || !slices.Contains(calculatedIfEmpty, column.Field)) {
				p.fail("%v shows %q for %q", cellAt(at, i), shown, full)
			}
		}
	}
	p.comparePage(s)
}

func roundsTo(full, shown string) bool {
	exact, _ := strconv.ParseFloat(full, 64)
	rounded, err := strconv.ParseFloat(strings.ReplaceAll(shown, ",", ""), 64)
	_, decimals, _ := strings.Cut(shown, ".")
	tolerance := 0.51*math.Pow10(-len(decimals)) + 1e-7*math.Abs(exact)
	return full == shown || err == nil && math.Abs(exact-rounded) <= tolerance
}

var usUnit = regexp.MustCompile(`\((ft|gpm|in)\)`)

// comparePage holds a page that has just come to the model.
func (p *player) comparePage(s screen) {
	if s.Base != p.Base.Number {
		p.fail("the page is of revision %d, want %d", s.Base, p.Base.Number)
	}
	for i, column := range p.Table.Columns {
		heading := s.Headings[i]
		us := usUnit.MatchString(heading)
		if !strings.HasPrefix(heading, column.Label) || us != (p.Base.US && column.PerUSUnit != 0) {
			p.fail("the column of %s is headed %q", column.Field, heading)
		}
	}
	p.comparePending(s)
	p.placed = false
}

// findClash returns the row of the page's table that asks about a clash.
func (p *player) findClash(asked []clashRow, clash gridtest.Clash) int {
	mine, _ := p.Mine()
	names := []string{p.Base.Rows[clash.Key].Name(), mine.Rows[clash.Key].Name(), p.head.Rows[clash.Key].Name()}
	labels := []string{"deleted"}
	for _, column := range p.Table.Columns {
		if slices.Contains(clash.Fields, column.Field) {
			labels = append(labels, column.Label)
		}
	}
	at := slices.IndexFunc(asked, func(row clashRow) bool {
		words := strings.FieldsFunc(row.Text, func(r rune) bool { return strings.ContainsRune(" ,:\n", r) })
		return slices.ContainsFunc(names, func(name string) bool { return slices.Contains(words[:2], name) }) &&
			slices.ContainsFunc(labels, func(label string) bool { return strings.Contains(row.Text, label) })
	})
	if at < 0 {
		p.fail("the page does not ask about %v: %+v", clash, asked)
	}
	return at
}

// compareClashes holds that the page asks about the open clashes, and about no others.
func (p *player) compareClashes() {
	asked := p.askedClashes()
	for _, clash := range p.clashes {
		if asked[p.findClash(asked, clash)].Chosen {
			p.fail("a choice is already made for %v", clash)
		}
	}
	asked = slices.DeleteFunc(asked, func(row clashRow) bool { return row.Chosen })
	if len(asked) != len(p.clashes) {
		p.fail("the page asks about %+v, want %v", asked, p.clashes)
	}
}
