package gridtest_test

import (
	"fmt"
	"slices"
	"time"

	"github.com/gradeline-water/gradeline/internal/gridtest"
)

func (p *player) choose(clash gridtest.Clash, side string) {
	p.note("choose", "%s for %s", side, clash.Identity)
	row := p.findClash(p.askedClashes(), clash)
	p.person.Click(p.person.Find(fmt.Sprintf("table.clashes tbody > :nth-child(%d) [value=%s]", row+1, side)))
	p.Keep()
	p.Choices[clash.Identity], p.placed = side, false
	p.clashes = slices.DeleteFunc(p.clashes, func(c gridtest.Clash) bool { return c.Identity == clash.Identity })
}

const saveButton = ".save-bar .primary"

func (p *player) clickSave() {
	p.save("by a click", func() { p.person.Click(p.person.Find(saveButton)) })
}

func (p *player) pressSave() {
	p.save("by Ctrl+S", func() { p.person.Press("Ctrl+s") })
}

func (p *player) doubleClickSave(gap time.Duration) {
	p.save(fmt.Sprintf("by two clicks %v apart", gap), func() { p.person.DoubleClick(p.person.Find(saveButton), gap) })
}

// saveAndTypeOn edits while the save is under way, which the grid must not seem to take.
func (p *player) saveAndTypeOn(keys ...string) {
	p.save(fmt.Sprint("by Ctrl+S, and meanwhile ", keys), func() {
		for _, key := range append([]string{"Ctrl+s"}, keys...) {
			p.person.Press(key)
		}
	})
}

// setAndSave ticks rows, and sets a column on them with the bar below the list.
func (p *player) setAndSave(rows []int, column int, text string) {
	p.note("tick", "rows %v, to set column %d to %s", rows, column, text)
	p.Bulk = map[cell]string{}
	for _, row := range rows {
		p.person.Click(p.person.Find(selector(cellAt(row, -1)) + " input"))
		p.Bulk[cellAt(row, column)] = text
	}
	p.person.Click(p.person.Find(".bulk [name=value]"))
	p.person.Type(text)
	p.person.Press("Shift+Tab")
	p.person.Type(p.Table.Columns[column].Label[:3])
	p.save("by Set and save", func() { p.person.Click(p.person.Find(".bulk [value=set]")) })
}

// send holds the answer back until the action is over, so that all of it falls on the old page on any machine.
func (p *player) send(how string, act func()) {
	outcome, head, clashes := p.Save(p.head)
	p.outcome, p.clashes = outcome, clashes
	p.note("save, "+string(outcome)+",", "%s", how)
	p.person.Load(func() {
		defer p.network.Hold()()
		act()
	})
	p.network.Settle()
	p.compareStored(head)
	if outcome == gridtest.Clashed {
		p.compareClashes()
	}
}

// cameBack reports whether the page is one that a save has sent back.
func (p *player) cameBack() bool {
	return p.outcome == gridtest.Refused || p.outcome == gridtest.Clashed || p.outcome == gridtest.Incompatible
}

// save sends the list. No script can be run in a page that is being left, so the page itself notes how it last looked.
func (p *player) save(how string, act func()) {
	p.person.Read(nil, `addEventListener("pagehide", () => { sessionStorage.last = JSON.stringify(`+readScreen+`) })`)
	p.send(how, act)
	var last screen
	p.person.Read(&last, "JSON.parse(sessionStorage.last)")
	if last.Editor != nil {
		p.fail("an editor was open, with %q, while the page was saved", *last.Editor)
	}
	p.compareCells(last)
	if !p.cameBack() {
		p.begin()
		return
	}
	p.Redrawn()
	p.comparePage(p.look())
}

// editInForm opens a row's own form from a list with nothing pending, and types in one field.
func (p *player) editInForm(c cell, text string) {
	p.note("type in the form", "of %v: %q", c, text)
	p.person.Load(func() { p.person.Click(p.person.Find(selector(cellAt(c.Row, 0)) + " a")) })
	p.person.Click(p.person.Find(fmt.Sprintf("input[name$='.%s']", p.Table.Columns[c.Column].Field)))
	p.person.Press("Ctrl+a")
	p.person.Type(text)
	p.DoubleClick(c)
	p.Paste(text)
}

func (p *player) saveForm(gap time.Duration) {
	how := fmt.Sprintf("by two clicks %v apart", gap)
	p.send(how, func() { p.person.DoubleClick(p.person.Find(saveButton), gap) })
}
