package mapdata

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/tables"
)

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
