package gridtest_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
	"unicode"

	"github.com/gradeline-water/gradeline/internal/gridtest"
)

// generator chooses each action from the seed and the model's state, so that a seed replays.
type generator struct {
	*player
	random *rand.Rand
}

func newGenerator(t *testing.T, o office, seed int) generator {
	random := rand.New(rand.NewPCG(uint64(seed), 0))
	table := []*gridtest.Table{gridtest.Pipes, gridtest.Nodes}[seed%2]
	latency := pick(random, 0, 50*time.Millisecond, 200*time.Millisecond)
	return generator{newPlayer(t, o, table, seed%4 >= 2, latency), random}
}

func pick[T any](random *rand.Rand, from ...T) T { return from[random.IntN(len(from))] }

func (g generator) chance(percent int) bool { return g.random.IntN(100) < percent }

type option struct {
	weight int
	do     func()
}

func (g generator) oneOf(options ...option) {
	total := 0
	for _, o := range options {
		total += o.weight
	}
	lot := g.random.IntN(total)
	for _, o := range options {
		if lot < o.weight {
			o.do()
			return
		}
		lot -= o.weight
	}
}

func (g generator) anyKey(weight int, keys ...string) option {
	return option{weight, func() { g.press(pick(g.random, keys...)) }}
}

func (g generator) step() {
	switch {
	case g.outcome == gridtest.Incompatible:
		g.reopen()
	case g.outcome == gridtest.Clashed && g.chance(70):
		g.settle(g.anySave)
	case g.outcome == gridtest.Refused && g.chance(60):
		g.mend()
		g.anySave()
	case !g.placed:
		g.click(g.anyCell())
	case g.Editor != nil:
		g.inEditor()
	default:
		g.onCell()
	}
}

// finish stores whatever is still pending.
func (g generator) finish() {
	g.mend()
	g.clickSave()
	if g.outcome == gridtest.Clashed {
		g.settle(g.anySave)
	}
}

var arrows = []string{"ArrowUp", "ArrowDown", "ArrowLeft", "ArrowRight"}

func (g generator) onCell() {
	g.oneOf(
		option{10, func() { g.click(g.anyCell()) }},
		option{2, func() { g.click(g.Active) }},
		option{5, func() { g.shiftClick(g.near(g.Active)) }},
		option{5, func() { from := g.anyCell(); g.drag(from, g.near(from)) }},
		option{5, func() { g.doubleClick(g.anyCell(), g.gap()) }},
		g.anyKey(6, arrows...),
		option{5, func() {
			g.press(pick(g.random, "Shift+", "Shift+", "Ctrl+", "Ctrl+Shift+") + pick(g.random, arrows...))
		}},
		g.anyKey(2, "Home", "End", "Shift+Home", "Shift+End"),
		g.anyKey(4, "Tab", "Tab", "Shift+Tab"),
		option{1, func() { g.press(slices.Repeat([]string{pick(g.random, "Tab", "Shift+Tab")}, 7)...) }},
		option{1, func() { g.escapeThen(pick(g.random, "Tab", "Shift+Tab", "ArrowDown")) }},
		option{18, func() { g.typeText(g.value(g.Active.Column)) }},
		g.anyKey(9, "Enter", "F2"),
		g.anyKey(4, "Delete", "Delete", "Backspace"),
		option{4, func() { g.press("Shift+ArrowDown", "Ctrl+d") }},
		g.anyKey(6, "Ctrl+z", "Ctrl+z", "Ctrl+y"),
		option{1, func() { g.press("Ctrl+z", "Ctrl+z", "Ctrl+y") }},
		option{6, g.copyAndPaste},
		option{9, g.pasteBlock},
		option{6, g.anySave},
		option{weightIf(g.Bulk == nil, 2), g.setOnTickedRows},
		option{weightIf(len(g.Pending) == 0 && !g.cameBack(), 4), g.useForm},
		option{4, g.colleagueSaves},
		option{4, func() { g.colleagueSaves(); g.colleagueSaves(); g.anySave() }},
	)
}

func (g generator) inEditor() {
	leaving, caret := arrows, []string{"Home", "End", "Backspace", "Delete"}
	if g.Table.Columns[g.Active.Column].Listed {
		leaving = arrows[2:]
	}
	g.oneOf(
		option{weightIf(!g.Editor.Typed, 14), func() { g.typeText(g.value(g.Active.Column)) }},
		option{4, func() { g.typeText(strconv.Itoa(g.random.IntN(10))) }},
		g.anyKey(7, caret...),
		g.anyKey(8, leaving...),
		g.anyKey(14, "Enter", "Enter", "Enter", "Shift+Enter"),
		g.anyKey(9, "Tab", "Tab", "Tab", "Shift+Tab"),
		g.anyKey(3, "Escape"),
		option{5, func() { g.click(g.elsewhere()) }},
		option{1, func() { g.shiftClick(g.elsewhere()) }},
		option{3, func() { g.paste(g.value(g.Active.Column)) }},
		option{8, g.pasteBlock},
		option{4, g.anySave},
	)
}

func weightIf(holds bool, weight int) int {
	if holds {
		return weight
	}
	return 0
}

func (g generator) gap() time.Duration {
	return pick[time.Duration](g.random, 0, 40, 120) * time.Millisecond
}

// anyCell is mostly an input, and seldom a name.
func (g generator) anyCell() cell {
	c := cellAt(g.random.IntN(len(g.Keys)), 1+g.random.IntN(len(g.Table.Columns)-1))
	if g.chance(15) {
		c.Column = g.random.IntN(g.Last().Column + 1)
	}
	return c
}

func (g generator) near(c cell) cell {
	row, column := c.Row+g.random.IntN(5)-2, c.Column+pick(g.random, 0, 0, 0, 1, -1, 3)
	return cellAt(max(0, min(row, g.Last().Row)), max(0, min(column, g.Last().Column)))
}

// elsewhere is a cell that the open editor does not cover.
func (g generator) elsewhere() cell {
	for {
		if c := g.anyCell(); c.Row != g.Active.Row {
			return c
		}
	}
}

// value is mostly one that suits a column.
func (g generator) value(column int) string {
	if g.chance(4) && column > 0 {
		return pick(g.random, "much", "-3.5", "0", "1.2.3")
	}
	return g.suitable(column)
}

func (g generator) suitable(column int) string {
	if column >= len(g.Table.Columns) {
		return "7"
	}
	switch c := g.Table.Columns[column]; c.Field {
	case "id":
		return fmt.Sprint("X", g.random.IntN(1000))
	case "kind":
		return pick(g.random, "Junction", "Junction", "Reservoir")
	case "sizing":
		return pick(g.random, c.Options...)
	case "zone":
		return pick(g.random, gridtest.Zones...)
	case "from", "to":
		return pick(g.random, gridtest.Ends...)
	case "size":
		return pick(g.random, gridtest.Sizes...)
	}
	return strconv.Itoa(1+g.random.IntN(250)) + pick(g.random, "", "", ".5", ".01", ".04", ".3612")
}

// pasteBlock pastes as a spreadsheet would copy, with gaps. A block in the first column is the import's.
func (g generator) pasteBlock() {
	first, _ := g.Corners()
	if first.Column == 0 {
		return
	}
	lines, width := make([]string, pick(g.random, 1, 1, 2, 3, 4)), pick(g.random, 1, 1, 2, 3)
	for i := range lines {
		texts := make([]string, width)
		for across := range texts {
			if g.chance(75) {
				texts[across] = g.value(first.Column + across)
			}
		}
		lines[i] = strings.Join(texts, "\t")
	}
	ending := pick(g.random, "\r\n", "\r\n", "\n")
	text := strings.Join(lines, ending)
	if text == "" || g.chance(80) {
		text += ending
	}
	g.pasteUnlessHeaded(text)
}

// pasteUnlessHeaded leaves out a block whose first row has a word over a column of numbers, which is the import's.
func (g generator) pasteUnlessHeaded(text string) {
	c, _ := g.Corners()
	block := gridtest.Block(text)
	for _, top := range block[0] {
		overText := g.IsInput(c) && g.Table.Columns[c.Column].PerUSUnit == 0
		isWord := strings.ContainsFunc(top, unicode.IsLetter)
		isNew := c.Column <= g.Last().Column && top != g.Copied(c)
		if len(block) > 1 && len(block[0]) > 1 && isWord && isNew && !overText {
			return
		}
		c.Column++
	}
	g.paste(text)
}

// copyAndPaste copies a block, and pastes it back, back over an edit, or in other rows.
func (g generator) copyAndPaste() {
	if g.chance(60) {
		column := pick(g.random, g.Active.Column, len(g.Table.Columns)-1, g.Last().Column)
		g.shiftClick(cellAt(g.near(g.Active).Row, column))
	}
	g.copySelection(pick(g.random, "Ctrl+c", "Ctrl+c", "Ctrl+x"))
	first, _ := g.Corners()
	switch {
	case first.Column == 0:
		if names := g.Selection(); slices.ContainsFunc(names, g.isRenamed) {
			return
		}
	case g.chance(40):
		g.click(cellAt(g.anyCell().Row, first.Column))
	case g.chance(50):
		g.press(pick(g.random, "Delete", "F2"))
	}
	g.pasteUnlessHeaded(g.clipboard)
}

func (g generator) isRenamed(c cell) bool { return c.Column == 0 && g.Pending[c] != "" }
