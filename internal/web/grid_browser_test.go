package web_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/browsertest"
	"github.com/gradeline-water/gradeline/internal/web/webtest"
)

// atGrid is a person at a list of twoPipes, whose nodes A, B and R start at 213.36, 213.36 and 250 m.
type atGrid struct {
	*browsertest.Person
	t    *testing.T
	c    *webtest.Client
	p    *webtest.Project
	line *browsertest.Network
}

// cell finds a cell by its row, counted from 1, and its field.
func (g atGrid) cell(row int, field string) browsertest.Point {
	var column int
	g.Read(&column, "document.querySelector(%s).cellIndex + 1", "th[data-field="+field+"]")
	return g.Find(fmt.Sprintf("table.data tbody tr:nth-child(%d) > :nth-child(%d)", row, column))
}

func (g atGrid) keys(keys ...string) {
	for _, key := range keys {
		g.Press(key)
	}
}

func (g atGrid) paste(text string) {
	g.SetClipboard(text)
	g.Press("Ctrl+v")
}

func (g atGrid) says(selector, want string) {
	g.t.Helper()
	var got string
	g.Read(&got, "document.querySelector(%s).checkVisibility() ? document.querySelector(%[1]s).innerText : ''", selector)
	if !strings.Contains(got, want) {
		g.t.Errorf("%s says %q, want %q", selector, got, want)
	}
}

func (g atGrid) save() {
	g.Load(func() { g.Click(g.Find(".save-bar .primary")) })
	newest(g.c, g.p)
}

// stores saves, and checks one field of the nodes A, B and R.
func (g atGrid) stores(field string, want ...float64) {
	g.t.Helper()
	g.save()
	rows := g.p.Rows(g.p.Revision, "nodes")
	if got := []float64{rows["A"].Number(field), rows["B"].Number(field), rows["R"].Number(field)}; !slices.Equal(got, want) {
		g.t.Errorf("%s is %v, want %v", field, got, want)
	}
}

func (g atGrid) storesNothing() {
	g.t.Helper()
	before := g.p.Revision
	if g.save(); g.p.Revision != before {
		g.t.Errorf("revision %d was made", g.p.Revision)
	}
}

var gridSlips = []struct {
	name, table string
	play        func(g atGrid)
}{
	{"a click on the selected cell", "nodes", func(g atGrid) {
		g.Click(g.cell(1, "elevation_m"))
		g.Type("201")
		g.Press("Enter")
		g.Click(g.cell(2, "elevation_m"))
		g.Type("202")
		g.stores("elevation_m", 201, 202, 250)
	}},
	{"typing and pasting in an editor that holds the old value", "nodes", func(g atGrid) {
		g.Click(g.cell(1, "elevation_m"))
		g.Press("F2")
		g.paste("5\r\n")
		g.says(".unsaved-mark", "Unsaved")
		g.DoubleClick(g.cell(2, "elevation_m"), 0)
		g.Type("6")
		g.keys("Enter", "F2", "End", "1")
		g.stores("elevation_m", 5, 6, 2501)
	}},
	{"a block that starts with an empty row", "nodes", func(g atGrid) {
		g.Click(g.cell(1, "elevation_m"))
		g.Press("F2")
		g.paste("\r\n5\r\n")
		g.stores("elevation_m", 213.36, 5, 250)
	}},
	{"a block that starts with an empty cell", "nodes", func(g atGrid) {
		g.Click(g.cell(1, "elevation_m"))
		g.Press("F2")
		g.paste("\t7\r\n")
		g.stores("demand_lps", 7, 7, 0)
		wantFields(g.t, g.p, "nodes", "A", object{"elevation_m": 213.36})
	}},
	{"an empty cell among levels", "nodes", func(g atGrid) {
		g.Click(g.cell(1, "elevation_m"))
		g.paste("201\r\n\r\n203\r\n")
		g.says("#sheet-status", "Elevation (m) cannot be empty")
		g.stores("elevation_m", 201, 213.36, 203)
	}},
	{"a column with its heading", "nodes", func(g atGrid) {
		g.Click(g.cell(1, "elevation_m"))
		g.paste("Elevation\r\n201\r\n202\r\n")
		g.says("#sheet-status", "is a heading")
		g.storesNothing()
	}},
	{"a block pasted back where it came from", "pipes", func(g atGrid) {
		g.Click(g.cell(1, "length_m"))
		g.ShiftClick(g.cell(2, "diameter_mm"))
		g.keys("Ctrl+c", "Ctrl+v")
		g.storesNothing()
	}},
	{"an editor opened and closed over a block", "nodes", func(g atGrid) {
		g.Click(g.cell(1, "elevation_m"))
		g.ShiftClick(g.cell(2, "demand_lps"))
		g.keys("Enter", "Enter")
		g.storesNothing()
	}},
	{"Tab from cell to cell", "nodes", func(g atGrid) {
		g.Click(g.cell(1, "kind"))
		g.keys("Tab", "Tab", "3", "Enter", "Tab", "3", "0", "0", "Enter")
		g.keys(slices.Repeat([]string{"Tab"}, 20)...)
		var inCell, left bool
		g.Read(&inCell, "document.activeElement.matches('td')")
		g.keys("Escape", "Tab")
		g.Read(&left, "!document.activeElement.matches('td, th')")
		if !inCell || !left {
			g.t.Errorf("Tab stayed in the cells: %v; Escape and Tab left them: %v", inCell, left)
		}
		g.stores("elevation_m", 213.36, 300, 250)
		wantFields(g.t, g.p, "nodes", "A", object{"demand_lps": 3})
	}},
	{"a paste that is refused", "nodes", func(g atGrid) {
		g.Click(g.cell(2, "elevation_m"))
		g.Type("20")
		g.paste("1\r\n2\r\n3\r\n")
		g.says("#sheet-status", "Nothing was pasted")
		g.Type("2")
		g.stores("elevation_m", 213.36, 202, 250)
	}},
	{"an auto pipe's cells pasted on another pipe", "pipes", func(g atGrid) {
		g.Click(g.cell(2, "sizing"))
		g.paste("Auto\tPE100 110 PN10\t96.8\r\n")
		g.storesNothing()
	}},
	{"two cells pasted as the value for ticked rows", "nodes", func(g atGrid) {
		g.Read(nil, "void (window.alert = (text) => document.getElementById('sheet-status').append(text))")
		g.Click(g.Find("[name=rows]"))
		g.Click(g.Find(".bulk [name=value]"))
		g.paste("201\r\n202\r\n")
		g.says("#sheet-status", "several cells")
		g.storesNothing()
	}},
	{"a save that never arrives, and Back", "nodes", func(g atGrid) {
		g.Click(g.cell(1, "elevation_m"))
		g.Type("211.7")
		// Any other page stands for the browser's own, which tells of a network that is down.
		g.Read(nil, "void (sheet.method = 'get', sheet.action = '/calculators', addEventListener('unload', () => {}))")
		g.Load(func() { g.Press("Ctrl+s") })
		g.Load(func() { g.Read(nil, "void setTimeout(() => history.back())") })
		g.says("#sheet-status", "Your edits are back")
		g.stores("elevation_m", 211.7, 213.36, 250)
	}},
	{"a click and typing in a form's own grid", "nodes", func(g atGrid) {
		g.p.Save(webtest.Set("demands", "A/1", "demand_lps", 243), webtest.Set("demands", "A/2", "demand_lps", 1))
		g.Load(func() { g.Click(g.Find("table.data tbody a")) })
		g.Click(g.Find("table.grid [name$=demand_lps]"))
		g.keys("4", "Enter", "6")
		g.save()
		wantFields(g.t, g.p, "demands", "A/1", object{"demand_lps": 4})
		wantFields(g.t, g.p, "demands", "A/2", object{"demand_lps": 6})
	}},
	{"a cell that is cut and pasted", "nodes", func(g atGrid) {
		g.SetClipboard("209\r\n")
		g.Click(g.cell(2, "demand_lps"))
		g.keys("Ctrl+x", "ArrowUp", "Ctrl+v")
		g.stores("demand_lps", 7, 0, 0)
	}},
	{"typing on during a save", "nodes", func(g atGrid) {
		g.Click(g.cell(1, "elevation_m"))
		g.Load(func() {
			defer g.line.Hold()()
			g.keys("5", "Ctrl+s", "ArrowDown", "6", "Enter")
		})
		g.says("#sheet-status", "was not taken")
		g.stores("elevation_m", 5, 213.36, 250)
	}},
	{"a cell pasted in a row's form", "nodes", func(g atGrid) {
		g.Load(func() { g.Click(g.Find("table.data tbody a")) })
		g.Click(g.Find("[name$=elevation_m]"))
		g.paste("5\r\n")
		g.stores("elevation_m", 5, 213.36, 250)
	}},
}

func TestAGridStoresWhatWasTyped(t *testing.T) {
	t.Parallel()
	person, site := browsertest.NewPerson(t, "chromium"), webtest.New(t)
	c := site.As(accounts.Designer)
	person.SignIn(site.URL, c.User.Email, webtest.Password)
	line := browsertest.NewNetwork(t, site.URL, 0)
	for _, slip := range gridSlips {
		p := twoPipes(c)
		p.Save(webtest.Set("nodes", "A", "elevation_m", 213.36), webtest.Set("nodes", "B", "elevation_m", 213.36),
			webtest.Set("nodes", "R", "elevation_m", 250))
		t.Run(slip.name, func(t *testing.T) {
			g := atGrid{person.In(t), t, c, p, line}
			g.Visit(line.URL + p.Path("/tables/%s?sort=id", slip.table))
			slip.play(g)
		})
	}
}
