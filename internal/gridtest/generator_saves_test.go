package gridtest_test

import (
	"cmp"
	"maps"
	"slices"

	"github.com/gradeline-water/gradeline/internal/gridtest"
)

func (g generator) anySave() {
	if g.chance(60) {
		g.mend()
	}
	g.oneOf(
		option{3, g.clickSave},
		option{4, func() { g.doubleClickSave(g.gap()) }},
		option{weightIf(g.placed, 2), g.pressSave},
		option{weightIf(g.placed, 2), func() { g.saveAndTypeOn(pick(g.random, "9", "Delete", "Ctrl+z"), "Enter") }},
	)
}

// mend edits each row that would be refused, until it would not. A value that is still in its editor is left.
func (g generator) mend() {
	for range 200 {
		_, faults := g.Mine()
		if len(faults) == 0 {
			return
		}
		c := cellAt(slices.Index(g.Keys, pick(g.random, faults...).Key), g.random.IntN(len(g.Table.Columns)))
		text := g.suitable(c.Column)
		if column := g.Table.Columns[c.Column]; !column.Required && g.chance(40) {
			text = column.Default
		}
		text = cmp.Or(g.Bulk[c], text)
		trial := g.Sheet
		trial.Pending = maps.Clone(g.Pending)
		trial.Pending[c] = text
		if _, left := trial.Mine(); len(left) < len(faults) {
			g.overwrite(c, text)
		}
	}
}

func (g generator) overwrite(c cell, text string) {
	if g.Editor != nil {
		g.press("Enter")
	}
	g.click(c)
	if text == "" {
		g.press("Delete")
		return
	}
	g.typeText(text)
	g.press("Enter")
}

// settle chooses for most clashes and saves again, at times after the colleague has too.
func (g generator) settle(save func()) {
	for _, clash := range slices.Clone(g.clashes) {
		if g.chance(85) {
			g.choose(clash, pick(g.random, "mine", "theirs"))
		}
	}
	if g.chance(25) {
		g.colleagueSaves()
	}
	save()
}

// measure is the column of levels or of lengths, in which any suitable value can be stored.
func (g generator) measure() int {
	return slices.IndexFunc(g.Table.Columns, func(c gridtest.Column) bool { return c.PerUSUnit != 0 })
}

func (g generator) setOnTickedRows() {
	rows := g.random.Perm(len(g.Keys))[:1+g.random.IntN(3)]
	if g.chance(60) {
		g.colleagueEdits(cellAt(rows[0], g.measure()))
	}
	g.mend()
	g.setAndSave(rows, g.measure(), g.suitable(g.measure()))
}

// useForm edits a row in its own form while the colleague works.
func (g generator) useForm() {
	g.reopen()
	c := cellAt(g.anyCell().Row, g.measure())
	g.editInForm(c, g.suitable(c.Column))
	g.Keep()
	g.colleagueSaves()
	g.saveForm(g.gap())
	for g.outcome == gridtest.Clashed {
		g.settle(func() { g.saveForm(g.gap()) })
	}
	g.reopen()
}

// colleagueSaves mostly aims at a cell that is pending.
func (g generator) colleagueSaves() {
	c := g.anyCell()
	pending := slices.SortedFunc(maps.Keys(g.Pending), func(a, b cell) int {
		return cmp.Or(a.Row-b.Row, a.Column-b.Column)
	})
	if len(pending) > 0 && g.chance(75) {
		c = pick(g.random, pending...)
	}
	g.oneOf(
		option{12, func() { g.colleagueEdits(c) }},
		option{3, func() { g.theyDelete(g.Keys[c.Row]) }},
		option{weightIf(len(g.head.Rows) < 8, 2), g.theyAdd},
		option{3, g.theySwitchUnits},
	)
}

func (g generator) colleagueEdits(c cell) {
	at := min(c.Column, len(g.Table.Columns)-1)
	if g.Table == gridtest.Pipes && at > 3 && g.chance(50) {
		at = 4 + g.random.IntN(3) // another of sizing, size and bore
	}
	column, text := g.Table.Columns[at], g.suitable(at)
	if mine := g.Pending[cellAt(c.Row, at)]; mine != "" && !g.Base.US && g.chance(15) {
		text = mine
	}
	if value, ok := column.Parse(text, false); ok {
		g.theySet(g.Keys[c.Row], gridtest.Row{column.Field: value})
	}
}
