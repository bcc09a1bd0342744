package imports

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

// origin is where a change came from.
type origin struct {
	record
	id string
	// standing are the values that were passed over for being what the program had supplied.
	standing map[string]any
}

// reconciler matches the records of one table with its stored rows.
type reconciler struct {
	*Plan
	table  *tables.Table
	fields map[string]tables.Field
	// ordinals are those stored for each owner, rising.
	ordinals map[string][]float64
	// folded finds a stored name without regard to case or leading zeros.
	folded map[string]string
	seen   map[string]record
	owners map[string]bool
}

func looseName(name string) string { return strings.TrimLeft(fold(name), "0") }

// reconcile makes the changes that bring a table into line with records.
func (p *Plan) reconcile(t *tables.Table, records []record) {
	c := reconciler{p, t, map[string]tables.Field{}, map[string][]float64{}, map[string]string{}, map[string]record{}, map[string]bool{}}
	for _, f := range t.Fields() {
		c.fields[f.Name] = f
	}
	for _, i := range p.view.Select(t, tables.Query{}) {
		id := p.view.ID(t, t.At(p.view.Design, i))
		if owner, ordinal, _ := tables.SplitID(id); t.Owner != nil {
			c.ordinals[owner] = append(c.ordinals[owner], ordinal)
		} else {
			c.folded[looseName(id)] = id
		}
	}
	for _, r := range records {
		id, ok := c.identify(r)
		if first, again := c.seen[id]; again && ok {
			if maps.EqualFunc(first.values, r.values, tables.Equal) {
				p.tally("A repeat of an earlier row was passed over", r)
			} else {
				p.refuse(r, cmp.Or(t.Ordinal, ownedID).Name, "%s is also in %s %d, with other values.", id, r.part.unit, first.row)
			}
		} else if ok {
			c.seen[id] = r
			c.change(id, r)
		}
	}
	c.leftOver()
}

func (c *reconciler) identify(r record) (string, bool) {
	t := c.table
	if t.Single {
		return t.Name, true
	}
	identity := []*tables.Column{t.Column("id")}
	if t.Owner != nil {
		identity = []*tables.Column{t.Owner, t.Ordinal}
	}
	for _, column := range identity {
		if r.values[column.Name] == nil {
			c.refuse(r, column.Name, "%s is needed.", column.Label)
			return "", false
		}
	}
	name, _ := r.values[identity[0].Name].(string)
	if t.Owner == nil {
		return name, true
	}
	c.addOwner(name, r)
	ordinal, _ := r.values[t.Ordinal.Name].(float64)
	stored := c.ordinals[name]
	at, _ := slices.BinarySearch(stored, ordinal)
	for _, near := range stored[max(at-1, 0):min(at+1, len(stored))] {
		if same(near, ordinal, r.tolerance(t.Ordinal.Name)) {
			ordinal = near
		}
	}
	return name + "/" + strconv.FormatFloat(ordinal, 'f', -1, 64), true
}

// addOwner makes the zone of a census, or the pump of a curve, where a name is all that one needs.
// A node that nothing connects would be of no use.
func (c *reconciler) addOwner(name string, r record) {
	owners := c.view.Schema().Table(c.table.Owner.Targets[0])
	needsMore := slices.ContainsFunc(owners.Columns, func(column *tables.Column) bool { return column.Required && column.Name != "id" })
	if _, exists := c.view.Position(owners, name); !exists && !c.owners[name] && !needsMore && !slices.Contains(tables.NetworkTables, owners) {
		c.add(tables.Change{Table: owners.Name, ID: name}, origin{record: r, id: name})
		c.tally("A new "+owners.Noun+" was added for the name", r)
	}
	c.owners[name] = true
}

// tolerance is how near, relatively, a field must be to the stored value to be the same. A figure
// that has been through another unit is written with eight digits, and any other with twelve.
func (r record) tolerance(field string) float64 {
	if c := r.part.column(field); c != nil && c.Unit.Scale != 1 {
		return 1e-7
	}
	return 1e-11
}

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

func same(a, b any, tolerance float64) bool {
	near := func(x, y float64) bool { return math.Abs(x-y) <= tolerance*max(math.Abs(x), math.Abs(y)) }
	switch x := a.(type) {
	case float64:
		y, ok := b.(float64)
		return ok && near(x, y)
	case []float64:
		y, _ := b.([]float64)
		return slices.EqualFunc(x, y, near)
	case string:
		y, _ := b.(string)
		return x == y || norm.NFC.String(oneLine.Replace(x)) == y || lineEnds.Replace(x) == lineEnds.Replace(y)
	}
	return tables.Equal(a, b)
}

func (c *reconciler) change(id string, r record) {
	change, from := tables.Change{Table: c.table.Name, ID: id, Set: map[string]any{}}, origin{record: r, id: id}
	at, exists := c.view.Position(c.table, id)
	if !exists {
		for _, column := range c.table.Columns {
			switch value, given := r.values[column.Name]; {
			case value != nil:
				change.Set[column.Name] = value
			case given && column.IsNumeric() && column.Default != nil:
				c.takeDefault(column, r, "was taken as")
			case column.NeverBlank:
				c.noteMissing(column, id, r)
			}
		}
		if c.folded[looseName(id)] != "" {
			c.tally("A name that differs from a stored one only in case or leading zeros was added as new", r)
		}
		c.add(change, from)
		return
	}
	change.Key, from.standing = c.table.At(c.view.Design, at).Base().Key, map[string]any{}
	choices := map[string]any{}
	for _, column := range c.table.Columns {
		value, given := r.values[column.Name]
		if !given {
			continue
		}
		stored, supplied := c.view.Cell(c.table, c.fields[column.Name], at)
		switch equal := same(stored, value, r.tolerance(column.Name)); {
		case value == nil && (supplied || tables.IsEmpty(stored)):
		case value == nil && !c.options.ClearBlanks:
			c.tally("An empty "+column.Label+" left the stored value as it is", r)
		case value == nil && column.NeverBlank:
			change.Set[column.Name] = nil
			c.takeDefault(column, r, "replaced the stored value with")
		case equal && supplied:
			from.standing[column.Name] = value
			c.tally(column.Label+" is what the program supplies, and stays automatic", r)
		case equal && column.Kind == tables.Choice:
			choices[column.Name] = value
		case !equal:
			change.Set[column.Name] = value
		}
	}
	if len(change.Set) == 0 {
		c.Unchanged++
		return
	}
	// A row that says its pipe is auto stays so, whatever size an older export shows beside that.
	maps.Copy(change.Set, choices)
	if c.table.CurrencyColumn() != nil {
		maps.Copy(change.Set, c.options.Answers)
	}
	// A preset would replace the values that the file has as they are stored, unless the change sets them too.
	if change.PresetNamed() != "" {
		for name, value := range r.values {
			if value != nil {
				change.Set[name] = value
			}
		}
	}
	c.add(change, from)
}

// takeDefault notes that an empty cell gives a column its default, or refuses the cell.
func (c *reconciler) takeDefault(column *tables.Column, r record, verb string) {
	value := column.Editable(column.Default, c.units)
	if column.NeverBlank && c.options.RefuseEmptyLevels {
		c.refuse(r, column.Name, "%s is needed. An empty level is not taken as %s.", column.Label, value)
		return
	}
	c.tally("An empty "+column.Label+" "+verb+" "+value, r)
}

// noteMissing tells of a new row for which the file has no level. A GIS network lists these in its report.
func (c *reconciler) noteMissing(column *tables.Column, id string, r record) {
	c.missing[missingValue{column, id}] = true
	if c.Kind != FromGIS {
		c.tally(fmt.Sprintf("The file has no %s column, so a new %s is at %s until you give it one",
			column.Label, c.table.Noun, column.Editable(column.Default, c.units)), r)
	}
}

// leftOver deletes the stored rows that the file lacks if asked to, and otherwise warns of those
// that would be mixed in with an owner's new ones.
func (c *reconciler) leftOver() {
	var kept []string
	for i := range c.table.Len(c.view.Design) {
		row := c.table.At(c.view.Design, i)
		id := c.view.ID(c.table, row)
		owner, _, _ := tables.SplitID(id)
		if _, inFile := c.seen[id]; inFile || c.table.Single || c.table.Owner != nil && !c.owners[owner] {
			continue
		}
		if c.options.Replace && len(c.Refused) == 0 {
			c.add(tables.Change{Table: c.table.Name, ID: id, Key: row.Base().Key, Delete: true}, origin{id: id})
		} else if c.table.Owner != nil && !c.options.Replace {
			kept = append(kept, id)
		}
	}
	if len(kept) > 0 {
		c.note("Kept %s that the file does not have: %s. Import with rows replaced to delete them.", units.Plural(len(kept), c.table.Noun), explain.List(kept))
	}
}

func (p *Plan) add(change tables.Change, from origin) {
	p.Changes, p.origins = append(p.Changes, change), append(p.origins, from)
}
