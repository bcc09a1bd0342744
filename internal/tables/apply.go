package tables

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Change adds, edits or deletes one row. Values are in stored units, and references are names.
type Change struct {
	Table string `json:"table"`
	// ID names the row, which is added if it is new. It may be empty if Set holds what identifies the row.
	ID     string         `json:"id"`
	Set    map[string]any `json:"set,omitempty"`
	Delete bool           `json:"delete,omitempty"`
	// Add refuses a name that is taken, where otherwise that row would be edited.
	Add bool `json:"add,omitempty"`
	// Key picks an existing row in place of ID, whatever earlier changes have called it.
	Key design.Key `json:"-"`
}

// Apply returns base with the changes made in order, or Invalid with every fault. A change may
// refer to a row that a later one adds. New rows take their keys from newKey, which must rise.
func (s *Schema) Apply(base *design.Design, changes []Change, newKey func() design.Key) (*design.Design, error) {
	return s.ApplyWith(base, nil, changes, newKey)
}

// ApplyWith is Apply for changes that move a project to another version of the catalogue, which is given.
func (s *Schema) ApplyWith(
	base *design.Design, catalogue *design.Catalogue, changes []Change, newKey func() design.Key,
) (*design.Design, error) {
	if len(changes) > MostChanges {
		return nil, pastLimit(changes[0].Table, "There are %s changes, and the limit for one save is %s.", counted(len(changes)), counted(MostChanges))
	}
	d := *base
	if catalogue != nil {
		d.Catalogue = *catalogue
	}
	e := editor{
		directory: newDirectory(s, &d), units: base.OwnUnits(), newKey: newKey,
		detached: map[*Table]bool{}, gone: map[design.Key]bool{}, changeOf: map[design.Key]int{}, numbered: map[design.Key]float64{},
	}
	for i, change := range changes {
		e.apply(i, change, false)
	}
	for len(e.later) > 0 {
		step := e.later[0]
		e.later = e.later[1:]
		step()
	}
	e.sweep()
	// Without the version that a project moves to, as in an import's preview, its currency is not known.
	knowsCurrency := catalogue != nil || d.Settings.CatalogueVersion == base.Settings.CatalogueVersion
	if len(e.faults) == 0 && knowsCurrency {
		e.settleCurrency(base)
	}
	if len(e.faults) > 0 {
		slices.SortStableFunc(e.faults, func(a, b FieldError) int { return a.Change - b.Change })
		return nil, e.faults
	}
	FollowMap(base, &d)
	faults := s.validate(&d, e.changeOf)
	if len(faults) > 0 {
		return nil, faults
	}
	return &d, nil
}

type editor struct {
	directory
	units    units.System
	newKey   func() design.Key
	detached map[*Table]bool
	gone     map[design.Key]bool
	changeOf map[design.Key]int
	// numbered has the last ordinal given to each owner's rows.
	numbered map[design.Key]float64
	// later holds what waits for a row that a later change may add.
	later    []func()
	faults   Invalid
	exchange exchange
}

func (e *editor) fail(index int, change Change, field, format string, args ...any) {
	e.faults = append(e.faults, FieldError{
		Table: change.Table, ID: change.ID, Key: change.Key, Field: field, Change: index, Message: fmt.Sprintf(format, args...),
	})
}

func (e *editor) apply(index int, change Change, lastTry bool) {
	t := e.schema.Table(change.Table)
	if t == nil {
		e.fail(index, change, "", "There is no table called %q.", change.Table)
		return
	}
	given, ok := e.identify(t, index, &change)
	if !ok {
		return
	}
	if t.Owner != nil && change.Key == 0 && !lastTry {
		if _, known := e.refer(t.Owner, given[t.Owner.Name]); !known {
			e.later = append(e.later, func() { e.apply(index, change, true) })
			return
		}
	}
	if !e.detached[t] {
		e.detached[t] = true
		t.rows.detach(e.design)
	}
	at, exists := e.target(t, change, given)
	switch {
	case !exists && (change.Delete || change.Key != 0):
		e.fail(index, change, "", "There is no such %s.", t.Noun)
	case change.Delete && (t.Single || len(change.Set) > 0):
		e.fail(index, change, "", "This %s cannot be both kept and deleted.", t.Noun)
	case change.Delete:
		r := t.At(e.design, at)
		e.gone[r.Base().Key], e.changeOf[r.Base().Key] = true, index
		delete(e.of(t), t.identityOf(r))
	case exists:
		e.edit(t, at, index, change, change.Set)
	default:
		e.add(t, index, change, given)
	}
}

// identify returns the fields that a change would give a new row: its own, and those in its ID.
func (e *editor) identify(t *Table, index int, change *Change) (map[string]any, bool) {
	given := make(map[string]any, len(change.Set)+2)
	change.ID = strings.TrimSpace(change.ID)
	switch {
	case t.Single || change.ID == "" || change.Key != 0:
	case t.Owner == nil:
		given["id"] = change.ID
	default:
		owner, ordinal, ok := SplitID(change.ID)
		if !ok {
			e.fail(index, *change, "", "The id of %s is written %s/%s.", units.A(t.Noun), t.Owner.Name, t.Ordinal.Name)
			return nil, false
		}
		given[t.Owner.Name], given[t.Ordinal.Name] = owner, ordinal
	}
	maps.Copy(given, change.Set)
	return given, true
}

func (e *editor) target(t *Table, change Change, given map[string]any) (int, bool) {
	switch {
	case t.Single:
		return 0, t.Len(e.design) > 0
	case change.Key != 0:
		at, ok := t.Find(e.design, change.Key)
		return at, ok && !e.gone[change.Key]
	case change.Add:
		return 0, false
	case change.ID != "":
		return e.Position(t, change.ID)
	case t.Owner == nil:
		return e.Position(t, strings.TrimSpace(unboxed[string](given["id"])))
	}
	owner, _ := e.refer(t.Owner, given[t.Owner.Name])
	ordinal, err := t.Ordinal.acceptNumber(given[t.Ordinal.Name], e.units)
	at, ok := e.of(t)[identity{owner: owner, ordinal: ordinal}]
	return at, ok && err == nil
}

func (e *editor) add(t *Table, index int, change Change, given map[string]any) {
	e.of(t)
	if t.Owner != nil && t.Ordinal.Kind == Integer && (given[t.Ordinal.Name] == nil || given[t.Ordinal.Name] == "") {
		given[t.Ordinal.Name] = e.nextOrdinal(t, given[t.Owner.Name])
	}
	for _, c := range t.Columns {
		if _, ok := given[c.Name]; c.Required && !ok {
			given[c.Name] = nil
		}
	}
	t.Append(e.design, e.newKey())
	e.edit(t, t.Len(e.design)-1, index, change, given)
}

// nextOrdinal numbers a new row after the others of its owner.
func (e *editor) nextOrdinal(t *Table, owner any) float64 {
	var who identity
	who.owner, _ = e.refer(t.Owner, owner)
	for who.ordinal = max(1, e.numbered[who.owner]); ; who.ordinal++ {
		if _, taken := e.of(t)[who]; !taken {
			e.numbered[who.owner] = who.ordinal
			return who.ordinal
		}
	}
}

func (e *editor) edit(t *Table, at, index int, change Change, given map[string]any) {
	r, positions := t.At(e.design, at), e.of(t)
	if was, ok := positions[t.identityOf(r)]; ok && was == at {
		delete(positions, t.identityOf(r))
	}
	e.changeOf[r.Base().Key] = index
	if t == Criteria {
		e.takePreset(r, change)
	}
	known := e.takeAnswers(t, index, change, given)
	for _, c := range t.Columns {
		value, ok := given[c.Name]
		if !ok {
			continue
		}
		known++
		if value, err := c.accept(value, e.units); err != nil {
			e.fail(index, change, c.Name, "%s %v.", c.Label, err)
		} else if c.Kind == Ref {
			e.setRef(t, at, c, value, index, change)
		} else {
			c.set(r, value)
		}
	}
	if known < len(given) {
		for _, name := range slices.Sorted(maps.Keys(given)) {
			if t.Column(name) == nil && !isAnswer(t, name) {
				e.fail(index, change, name, "%s have no input called %q.", t.Label, name)
			}
		}
	}
	if t.adjust != nil {
		t.adjust(r, given)
	}
	if _, taken := positions[t.identityOf(r)]; !taken {
		positions[t.identityOf(r)] = at
	}
}

// refer finds the key for a reference given as a name or as a key.
func (e *editor) refer(c *Column, value any) (design.Key, bool) {
	switch v := value.(type) {
	case nil:
		return 0, true
	case design.Key:
		_, _, ok := e.Locate(v, c.Targets...)
		return v, ok
	case string:
		return e.resolve(c, strings.TrimSpace(v))
	}
	return 0, false
}

func (e *editor) setRef(t *Table, at int, c *Column, value any, index int, change Change) {
	try := func() bool {
		key, ok := e.refer(c, value)
		if ok {
			c.set(t.At(e.design, at), key)
		}
		return ok
	}
	if try() {
		return
	}
	e.later = append(e.later, func() {
		if _, isText := value.(string); !isText {
			e.fail(index, change, c.Name, "%s must be a name in text, not %v.", c.Label, value)
		} else if !try() {
			var nouns []string
			for _, target := range c.Targets {
				nouns = append(nouns, e.schema.Table(target).Noun)
			}
			e.fail(index, change, c.Name, "There is no %s called %q.", strings.Join(nouns, " or "), value)
		}
	})
}

// sweep removes deleted rows with those that they own, and refuses to leave a reference dangling.
func (e *editor) sweep() {
	if len(e.gone) == 0 {
		return
	}
	dependants := map[design.Key][]string{}
	for _, t := range e.schema.Tables {
		for i := range t.Len(e.design) {
			r := t.At(e.design, i)
			if t.Owner != nil && e.gone[t.identityOf(r).owner] {
				e.gone[r.Base().Key] = true
			}
			for _, c := range t.Columns {
				if c.Kind != Ref || e.gone[r.Base().Key] {
					continue
				}
				if key := unboxed[design.Key](c.get(r)); e.gone[key] {
					dependants[key] = append(dependants[key], t.Noun+" "+e.ID(t, r))
				}
			}
		}
	}
	for _, key := range slices.Sorted(maps.Keys(dependants)) {
		t, i, _ := e.Locate(key)
		name := e.ID(t, t.At(e.design, i))
		e.fail(e.changeOf[key], Change{Table: t.Name, ID: name, Key: key}, "",
			"The %s %s cannot be deleted while it is used by %s.", t.Noun, name, explain.List(dependants[key]))
	}
	for _, t := range e.schema.Tables {
		if !e.detached[t] {
			t.rows.detach(e.design)
		}
		t.rows.tidy(e.design, e.gone)
	}
}
