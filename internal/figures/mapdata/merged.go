package mapdata

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/tables"
)

// EditsTo gives the edits that lead from the newest design to its merge with a draft, whose new rows keep their keys.
// It is nil if the merge brings back a row that the newest lacks, which only a save on the draft's own base can do.
func EditsTo(newest *design.Design, merged *tables.View, draft []Edit) []Edit {
	added, edits := DraftKeys(merged, draft), []Edit{}
	for _, delta := range tables.Project.Diff(newest, merged.Design) {
		t := delta.Table
		e := Edit{Table: t.Name, Key: delta.Key, Delete: delta.After == nil}
		if delta.Before == nil {
			e.Key, delta.Columns = added[delta.Key], t.Columns
		}
		switch {
		case e.Delete && t.Owner != nil:
			continue // it goes with its owner
		case Table(t.Name) == nil || e.Key == 0:
			return nil
		case !e.Delete:
			e.ID, e.Set = merged.ID(t, delta.After), map[string]any{}
		}
		for _, c := range delta.Columns {
			e.Set[c.Name] = c.Get(delta.After)
			if key, isKey := e.Set[c.Name].(design.Key); isKey && added[key] != 0 {
				e.Set[c.Name] = added[key]
			}
		}
		edits = append(edits, e)
	}
	return edits
}

// MadeBy reports whether a revision is the one that saved some edits: they hold in it, and did not all hold before it.
// Where sides were chosen, some may have yielded, so it is enough that the revision changed nothing else.
func MadeBy(edits []Edit, before, after *tables.View, sidesChosen bool) bool {
	was, is := holding(before, edits), holding(after, edits)
	if !sidesChosen {
		return len(is) == len(edits) && len(was) < len(edits)
	}
	deltas := slices.DeleteFunc(tables.Project.Diff(before.Design, after.Design), func(d tables.RowDelta) bool {
		return d.After == nil || d.Table.Owner != nil || d.Table == tables.Pipes && isRemeasured(d)
	})
	stored := StoredKeys(after, edits)
	foreign := slices.ContainsFunc(deltas, func(d tables.RowDelta) bool {
		return !slices.ContainsFunc(edits, func(e Edit) bool { return e.Key == d.Key || stored[e.Key] == d.Key })
	})
	return !foreign && slices.ContainsFunc(is, func(key design.Key) bool { return !slices.Contains(was, key) })
}

func isRemeasured(d tables.RowDelta) bool {
	return len(d.Columns) == 1 && d.Columns[0].Name == "length_m" && tables.Pipes.Column("length_drawn").Get(d.After) == true
}

// StoredKeys is the inverse of DraftKeys.
func StoredKeys(v *tables.View, edits []Edit) map[design.Key]design.Key {
	keys := map[design.Key]design.Key{}
	for stored, drafted := range DraftKeys(v, edits) {
		keys[drafted] = stored
	}
	return keys
}

// holding lists the edits that a design agrees with.
func holding(v *tables.View, edits []Edit) (keys []design.Key) {
	stored := StoredKeys(v, edits)
	for _, e := range edits {
		if e.holdsIn(v.Design, stored) {
			keys = append(keys, e.Key)
		}
	}
	return keys
}

func (e Edit) holdsIn(d *design.Design, stored map[design.Key]design.Key) bool {
	t := Table(e.Table)
	at, exists := t.Find(d, max(e.Key, stored[e.Key]))
	if e.Delete || !exists {
		return e.Delete && !exists
	}
	for name, value := range e.Set {
		c := t.Column(name)
		if c == nil {
			return false
		}
		if key, isNumber := value.(float64); isNumber && c.Kind == tables.Ref {
			value = max(design.Key(key), stored[design.Key(key)])
		}
		measured := name == "length_m" && e.Set["length_drawn"] == true
		// As text, a list that came as JSON equals one of numbers.
		if !measured && fmt.Sprint(value) != fmt.Sprint(c.Get(t.At(d, at))) {
			return false
		}
	}
	return true
}

// Clash is a clash as the map lists it.
type Clash struct {
	Clash  *tables.Clash `json:"-"`
	Choice string        `json:"choice"`
	// Key is the row's key in the draft.
	Key     design.Key `json:"key"`
	Message string     `json:"message"`
	Mine    string     `json:"mine"`
	Theirs  string     `json:"theirs"`
	// Doubled is true if both sides have added a row of this name.
	Doubled bool `json:"doubled"`
}

// Clashes names each clash between a draft and the newest revision. The caller writes the two sides.
func Clashes(conflict tables.Conflict, draft []Edit, base, newest *tables.View) (clashes []Clash) {
	for i := range conflict {
		met := &conflict[i]
		t := base.Schema().Table(met.Table)
		clash := Clash{Clash: met, Choice: met.Choice, Key: met.Key, Message: t.Title(met.ID) + ": " + met.Message}
		var mine Edit
		if at := slices.IndexFunc(draft, func(e Edit) bool { return e.Table == met.Table && e.ID == met.ID }); at >= 0 {
			mine = draft[at]
			clash.Key = mine.Key
		}
		clash.Doubled = mine.Key < 0 && slices.ContainsFunc(Tables, func(other *tables.Table) bool {
			_, taken := newest.Position(other, met.ID)
			return taken && (other == tables.Nodes) == (t == tables.Nodes)
		})
		if met.Field == "length_m" {
			clash.Message += rerouted(mine, base, newest)
		}
		clashes = append(clashes, clash)
	}
	return clashes
}

// rerouted warns that the two lengths of a pipe are not of the same stretch, as after a split or a join.
func rerouted(mine Edit, base, newest *tables.View) string {
	t := tables.Pipes
	i, inBase := t.Find(base.Design, mine.Key)
	j, inNewest := t.Find(newest.Design, mine.Key)
	if !inBase || !inNewest {
		return ""
	}
	var words strings.Builder
	from, to, was, theirs := t.Column("from"), t.Column("to"), t.At(base.Design, i), t.At(newest.Design, j)
	if !from.Same(was, theirs) || !to.Same(was, theirs) {
		ends := []string{fmt.Sprint(newest.Value(from, theirs)), fmt.Sprint(newest.Value(to, theirs))}
		words.WriteString(" They changed its ends too, and it now lies between " + explain.List(ends) + ".")
	}
	if mine.Set["from"] != nil || mine.Set["to"] != nil {
		words.WriteString(" You changed its ends too, and that stands either way.")
	}
	return words.String()
}
