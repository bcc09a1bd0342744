package gridtest_test

import (
	"testing"

	"github.com/gradeline-water/gradeline/internal/gridtest"
)

const elevation, zone, length, bore = 2, 4, 3, 6

// slips are sequences that once stored what nobody typed. The model says what each must do.
var slips = []struct {
	name  string
	table *gridtest.Table
	play  func(*player)
}{
	{"a click on the selected cell", gridtest.Nodes, func(p *player) {
		p.edit(cellAt(1, elevation), "201")
		p.edit(cellAt(2, elevation), "202")
	}},
	{"a line pasted in an editor", gridtest.Nodes, func(p *player) {
		p.click(cellAt(1, elevation))
		p.press("F2")
		p.paste("5\r\n")
	}},
	{"a gap at the start of a block", gridtest.Nodes, func(p *player) {
		p.click(cellAt(1, elevation))
		p.press("F2")
		p.paste("\t7\r\n")
	}},
	{"a gap among levels", gridtest.Nodes, func(p *player) {
		p.click(cellAt(1, elevation))
		p.paste("201\r\n\r\n203\r\n")
	}},
	{"auto pipes pasted back", gridtest.Pipes, func(p *player) {
		p.drag(cellAt(1, bore), cellAt(0, length))
		p.copySelection("Ctrl+c")
		p.paste(p.clipboard)
	}},
	{"a bore pasted back in its editor", gridtest.Pipes, func(p *player) {
		p.click(cellAt(0, bore))
		p.copySelection("Ctrl+c")
		p.press("F2")
		p.paste(p.clipboard)
	}},
	{"a pinned bore pasted back", gridtest.Pipes, func(p *player) {
		p.edit(cellAt(0, bore), p.Shown[0][bore])
		p.press("ArrowUp")
		p.copySelection("Ctrl+c")
		p.paste(p.clipboard)
	}},
	{"Enter twice on a block", gridtest.Nodes, func(p *player) {
		p.drag(cellAt(1, elevation), cellAt(4, elevation))
		p.press("Enter", "Enter")
	}},
	{"Tab past the end of a row", gridtest.Nodes, func(p *player) {
		p.click(cellAt(1, elevation))
		for range p.Last().Column + 1 {
			p.press("Tab")
		}
		p.typeText("300")
	}},
	{"a refused paste in an editor", gridtest.Nodes, func(p *player) {
		p.click(cellAt(6, elevation))
		p.typeText("12")
		p.paste("1\r\n2\r\n")
	}},
	{"a message that moves the Save button", gridtest.Nodes, func(p *player) {
		p.drag(cellAt(1, p.Last().Column), cellAt(1, zone))
		p.typeText("West")
	}},
	{"a clash and a change of units", gridtest.Nodes, func(p *player) {
		p.edit(cellAt(1, elevation), "201")
		p.theySet(1, gridtest.Row{"elevation_m": 150.0})
		p.theySwitchUnits()
		p.insist()
	}},
	{"an edit to a deleted pipe", gridtest.Pipes, func(p *player) {
		p.edit(cellAt(0, length), "10")
		p.edit(cellAt(1, length), "20")
		p.theyDelete(1)
		p.insist()
	}},
	{"a bore against their size", gridtest.Pipes, func(p *player) {
		p.edit(cellAt(0, bore), "140")
		p.theySet(0, gridtest.Row{"size": gridtest.Sizes[2]})
		p.insist()
	}},
}

func (p *player) edit(c cell, text string) {
	p.click(c)
	p.typeText(text)
	p.press("Enter")
}

// insist meets a clash, saves again without choosing, and only then chooses mine.
func (p *player) insist() {
	p.clickSave()
	p.clickSave()
	p.choose(p.clashes[0], "mine")
}

func TestKnownSlipsStoreOnlyWhatWasTyped(t *testing.T) {
	o := newOffice(t)
	for _, slip := range slips {
		t.Run(slip.name, func(t *testing.T) {
			p := newPlayer(t, o, slip.table, false, 0)
			slip.play(p)
			p.clickSave()
		})
	}
}
