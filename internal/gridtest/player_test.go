package gridtest_test

import (
	"fmt"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/gradeline-water/gradeline/internal/gridtest"
	"github.com/gradeline-water/gradeline/internal/web/webtest"
)

type cell = gridtest.Cell

func cellAt(row, column int) cell { return cell{Row: row, Column: column} }

// player does each action in the browser and in the model, and then compares them.
type player struct {
	office
	gridtest.Sheet
	t       *testing.T
	project *webtest.Project
	head    gridtest.Revision
	nextKey int
	// clashes are those that the page asks about, and outcome is how the last save ended.
	clashes []gridtest.Clash
	outcome gridtest.Outcome
	// placed says that a cell of this page has been clicked, so that keys go to the grid.
	placed bool
	// clipboard is the text that Ctrl+V would paste.
	clipboard string
	actions   []string
	tally     map[string]int
}

func newPlayer(t *testing.T, o office, table *gridtest.Table, us bool, latency time.Duration) *player {
	o.person = o.person.In(t)
	p := &player{office: o, t: t, tally: map[string]int{}}
	p.Table = table
	t.Cleanup(func() {
		if t.Failed() {
			t.Logf("The actions, with cells as {row column} from 0:\n%s", strings.Join(p.actions, "\n"))
		}
	})
	p.note("start", "%s, US units %v, latency %v", table.Name, us, latency)
	o.network.SetLatency(latency)
	p.startProject(us)
	p.reopen()
	return p
}

func (p *player) note(kind, format string, args ...any) {
	p.tally[kind]++
	p.actions = append(p.actions, fmt.Sprintf("%3d %s ", len(p.actions), kind)+fmt.Sprintf(format, args...))
}

func (p *player) fail(format string, args ...any) {
	p.t.Helper()
	p.t.Fatalf("after %s: %s", strings.TrimSpace(p.actions[len(p.actions)-1]), fmt.Sprintf(format, args...))
}

// reopen gives up whatever is pending.
func (p *player) reopen() {
	p.note("open", "the list")
	p.person.Visit(p.network.URL + p.project.Path("/tables/%s", p.Table.Name))
	p.outcome = ""
	p.begin()
}

func (p *player) click(c cell) {
	p.note("click", "%v", c)
	p.person.Click(p.person.Find(selector(c)))
	p.Click(c, false)
	p.placed = true
	p.compare()
}

func (p *player) shiftClick(c cell) {
	p.note("Shift+click", "%v", c)
	p.person.ShiftClick(p.person.Find(selector(c)))
	p.Click(c, true)
	p.compare()
}

func (p *player) drag(from, to cell) {
	p.note("drag", "%v to %v", from, to)
	p.person.Find(selector(to)) // so that finding it again does not scroll
	p.person.Drag(p.person.Find(selector(from)), p.person.Find(selector(to)))
	p.Click(from, false)
	p.Click(to, true)
	p.placed = true
	p.compare()
}

func (p *player) doubleClick(c cell, gap time.Duration) {
	p.note("double-click", "%v, %v apart", c, gap)
	p.person.DoubleClick(p.person.Find(selector(c)), gap)
	p.DoubleClick(c)
	p.placed = true
	p.compare()
}

func (p *player) press(keys ...string) {
	for _, key := range keys {
		p.note("press", "%s", key)
		p.person.Press(key)
		p.Press(key)
		p.compare()
	}
}

// escapeThen presses Escape with no editor open. Only a Tab straight after it leaves the grid.
func (p *player) escapeThen(key string) {
	p.press("Escape")
	if !strings.HasSuffix(key, "Tab") {
		p.press(key, "Tab")
		return
	}
	p.note("press", "%s", key)
	p.person.Press(key)
	p.placed = false
	if focus := p.look().Focus; focus != nil {
		p.fail("the focus is still in the grid, at %v", focus)
	}
}

func (p *player) typeText(text string) {
	p.note("type", "%q", text)
	p.person.Type(text)
	for _, character := range text {
		p.Press(string(character))
	}
	p.compare()
}

func (p *player) copySelection(key string) {
	p.press(key)
	p.clipboard = p.person.Clipboard()
	if !reflect.DeepEqual(gridtest.Block(p.clipboard), p.Clipboard) {
		p.fail("the clipboard holds %q, want %q", p.clipboard, p.Clipboard)
	}
}

// paste takes its text from another program, unless that is what was last copied.
func (p *player) paste(text string) {
	p.note("paste", "%q", text)
	if text != p.clipboard {
		p.person.SetClipboard(text)
		p.clipboard = text
	}
	p.person.Press("Ctrl+v")
	p.Paste(text)
	p.compare()
}
