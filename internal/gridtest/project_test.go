package gridtest_test

import (
	"fmt"
	"net/http"
	"slices"
	"sync"

	"github.com/gradeline-water/gradeline/internal/catalogue"
	"github.com/gradeline-water/gradeline/internal/gridtest"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/web/webtest"
)

// piped is how many of the nodes have pipes, and so cannot be deleted.
const piped = 5

// newRow has more digits than a list shows, and a tag, which it does not show at all.
func newRow(table *gridtest.Table, key int) gridtest.Row {
	k := float64(key)
	if table == gridtest.Nodes {
		row := gridtest.Row{
			"id": fmt.Sprint("N", key+1), "kind": "junction", "elevation_m": 20.3612 + 3*k, "demand_lps": 1.125 * k,
			"zone": []string{"", "East", ""}[key%3], "tag": fmt.Sprint("node ", key),
		}
		if key == 0 {
			row["kind"], row["elevation_m"] = "reservoir", 90.0
		}
		return row
	}
	row := gridtest.Row{
		"id": fmt.Sprint("P", key+1), "from": gridtest.Ends[key%piped], "to": gridtest.Ends[(key+1)%piped],
		"length_m": 120.456789 + 40*k, "sizing": "auto", "size": "", "diameter_mm": "", "tag": fmt.Sprint("pipe ", key),
	}
	return row.With(map[int]gridtest.Row{
		2: {"size": gridtest.Sizes[1]},
		3: {"diameter_mm": 150.25},
	}[key])
}

var bores = sync.OnceValue(func() map[string]float64 {
	bores := map[string]float64{}
	standard, _ := catalogue.Standard()
	for _, size := range standard.Catalogue.PipeSizes {
		bores[size.ID] = size.BoreMM()
	}
	return bores
})

func change(table *gridtest.Table, name string, set gridtest.Row) tables.Change {
	c := tables.Change{Table: table.Name, ID: name, Set: map[string]any{}}
	for field, value := range set {
		c.Set[field] = value
	}
	return c
}

func unitsChange(us bool) tables.Change {
	return webtest.Set("settings", "settings", "units", map[bool]string{false: "si", true: "us"}[us])
}

// startProject stores a ring of pipes. The list of nodes has two more nodes, which nothing uses.
func (p *player) startProject(us bool) {
	p.project = p.colleague.NewProject(false)
	p.head = gridtest.Revision{Number: p.project.Revision + 1, US: us, Rows: map[int]gridtest.Row{}}
	changes := []tables.Change{unitsChange(us)}
	for _, zone := range gridtest.Zones {
		changes = append(changes, webtest.Set("zones", zone))
	}
	for _, table := range []*gridtest.Table{gridtest.Nodes, gridtest.Pipes} {
		rows := piped
		if table == gridtest.Nodes && p.Table == table {
			rows += 2
		}
		for key := range rows {
			row := newRow(table, key)
			changes = append(changes, change(table, row.Name(), row))
			if table == p.Table {
				p.head.Rows[key], p.nextKey = row, key+1
			}
		}
	}
	p.project.Save(changes...)
}

// theySave stores a colleague's change, unless it would change nothing or be refused.
func (p *player) theySave(next gridtest.Revision, c tables.Change) {
	if next.US == p.head.US && next.SameRows(p.head) || len(p.Table.FaultsOf(next)) > 0 {
		return
	}
	p.note("colleague", "%+v", c)
	p.project.Post(p.head.Number, c).Want(http.StatusCreated)
	p.compareStored(next)
}

func (p *player) theySet(key int, set gridtest.Row) {
	if row := p.head.Rows[key]; row != nil {
		next := p.head.Next()
		next.Rows[key] = row.With(set)
		p.theySave(next, change(p.Table, row.Name(), set))
	}
}

func (p *player) theyDelete(key int) {
	if row := p.head.Rows[key]; row != nil && len(p.head.Rows) > 3 && (p.Table == gridtest.Pipes || key >= piped) {
		next := p.head.Next()
		delete(next.Rows, key)
		p.theySave(next, tables.Change{Table: p.Table.Name, ID: row.Name(), Delete: true})
	}
}

func (p *player) theyAdd() {
	next, row := p.head.Next(), newRow(p.Table, p.nextKey)
	row["id"] = fmt.Sprint("Added", p.nextKey)
	next.Rows[p.nextKey] = row
	p.nextKey++
	p.theySave(next, change(p.Table, row.Name(), row))
}

func (p *player) theySwitchUnits() {
	next := p.head.Next()
	next.US = !next.US
	p.theySave(next, unitsChange(next.US))
}

// compareStored holds the newest revision to the model's, which then becomes the head.
func (p *player) compareStored(want gridtest.Revision) {
	var history struct{ Revisions []struct{ Number int } }
	p.colleague.API(http.MethodGet, p.project.Path("/revisions?limit=1"), nil).Want(http.StatusOK).Decode(&history)
	if newest := history.Revisions[0].Number; newest != want.Number {
		p.fail("the newest revision is %d, want %d", newest, want.Number)
	}
	stored := p.project.Rows(want.Number, p.Table.Name)
	if len(stored) != len(want.Rows) {
		p.fail("%d rows are stored, want %d", len(stored), len(want.Rows))
	}
	for _, row := range want.Rows {
		for field, value := range row {
			got := blankForNull(stored[row.Name()][field])
			if !gridtest.Same(got, value) && (value != "" || !slices.Contains(calculatedIfEmpty, field)) {
				p.fail("%s has %s %v stored, want %v", row.Name(), field, got, value)
			}
		}
	}
	if want.Number != p.head.Number {
		p.compareChanges(want)
	}
	p.head = want
}

// calculatedIfEmpty are the inputs for which a table of the API gives the value in force.
var calculatedIfEmpty = []string{"size", "diameter_mm"}

func blankForNull(value any) any {
	if value == nil {
		return ""
	}
	return value
}

// compareChanges sees the bare inputs, and those of every other column and table, none of which may have changed.
func (p *player) compareChanges(want gridtest.Revision) {
	var answer struct {
		Inputs []struct {
			Table, ID, Field, Row string
			To                    any
		}
	}
	path := p.project.Path("/compare?from=%d&to=%d", p.head.Number, want.Number)
	p.colleague.API(http.MethodGet, path, nil).Want(http.StatusOK).Decode(&answer)
	for _, changed := range answer.Inputs {
		expected := changed.Field == "units" && want.US != p.head.US
		expected = expected || changed.Table == p.Table.Name && changed.Row != ""
		for _, row := range want.Rows {
			if changed.Table == p.Table.Name && changed.ID == row.Name() {
				expected = expected || gridtest.Same(blankForNull(changed.To), row[changed.Field])
			}
		}
		if !expected {
			p.fail("nobody asked for %+v", changed)
		}
	}
}
