package tables

import (
	"cmp"
	"fmt"
	"hash/fnv"
	"io"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
)

// Side is one of the two designs in a merge.
type Side string

// The sides of a merge.
const (
	Mine   Side = "mine"
	Theirs Side = "theirs"
)

// Choices settle clashes. They are keyed by Clash.Choice or Clash.ChoiceOfAll.
type Choices = map[string]Side

// Merge is Reconcile for a save, which fails with a Conflict while a clash is open.
func (s *Schema) Merge(
	base, mine, theirs *design.Design, choices Choices, pin func(*design.Design) error,
) (*design.Design, error) {
	merged, clashes, err := s.Reconcile(base, mine, theirs, choices, pin)
	if merged == nil && err == nil {
		return nil, clashes
	}
	return merged, err
}

// Reconcile makes in theirs the changes that lead from base to mine. It returns every clash that it met, and the
// design unless one is still open. Settling some clashes can bring others to light. pin gives a design the
// catalogue that it names.
func (s *Schema) Reconcile(
	base, mine, theirs *design.Design, choices Choices, pin func(*design.Design) error,
) (*design.Design, Conflict, error) {
	merged, clashes := s.mergeAround(base, mine, theirs)
	for _, t := range s.Tables {
		t.rows.detach(merged)
	}
	r := reconciler{
		schema: s, merged: merged, choices: choices, settled: map[string]bool{},
		sides: map[Side]directory{Mine: newDirectory(s, mine), Theirs: newDirectory(s, theirs)},
	}
	var disputes []dispute
	for _, clash := range clashes {
		disputes = append(disputes, r.describe(clash, []design.Key{clash.Key}))
	}
	for r.settle(disputes) {
		followBoth(mine, theirs, merged)
		if err := pin(merged); err != nil {
			return nil, nil, err
		}
		if disputes = r.brokenRules(); len(disputes) == 0 {
			return merged, r.met, nil
		}
	}
	return nil, r.met, nil
}

// followBoth measures again the drawn pipes whose course is neither side's, as when each moved one end.
func followBoth(mine, theirs, merged *design.Design) {
	byMine, byTheirs := *merged, *merged
	FollowMap(mine, &byMine)
	FollowMap(theirs, &byTheirs)
	for i := range merged.Pipes {
		p := &merged.Pipes[i]
		if at, kept := Pipes.Find(theirs, p.Key); kept && p.LengthM == theirs.Pipes[at].LengthM {
			p.LengthM = byTheirs.Pipes[i].LengthM
		} else {
			p.LengthM = byMine.Pipes[i].LengthM
		}
	}
}

// dispute is a clash with the rows that a choice takes from one side.
type dispute struct {
	Clash
	rows []design.Key
}

type reconciler struct {
	schema  *Schema
	merged  *design.Design
	sides   map[Side]directory
	choices Choices
	settled map[string]bool
	met     Conflict
}

// settle applies the choices. It is false if one is missing, or has been tried and did not help.
func (r *reconciler) settle(disputes []dispute) bool {
	all, every := true, fnv.New64a()
	for _, d := range disputes {
		_, _ = io.WriteString(every, d.Choice) // a hash never fails
	}
	for _, d := range disputes {
		if r.settled[d.Choice] {
			all = false
			continue
		}
		d.ChoiceOfAll = fmt.Sprintf("all.%x", every.Sum64())
		d.Chosen = cmp.Or(r.choices[d.Choice], r.choices[d.ChoiceOfAll])
		r.met = append(r.met, d.Clash)
		side, chosen := r.sides[d.Chosen]
		if !chosen {
			all = false
			continue
		}
		r.settled[d.Choice] = true
		if d.Field != "" {
			r.takeFields(side, &d.Clash)
			continue
		}
		for _, key := range d.rows {
			r.take(side, key)
		}
	}
	return all
}

func (r *reconciler) takeFields(side directory, clash *Clash) {
	t := r.schema.Table(clash.Table)
	from, _ := t.Find(side.design, clash.Key)
	to, _ := t.Find(r.merged, clash.Key)
	for _, f := range clash.Fields() {
		c := t.Column(f.Field)
		c.set(t.At(r.merged, to), c.get(t.At(side.design, from)))
	}
}

// take makes a row what it is on one side. One that comes or goes brings or takes the rows that it owns.
func (r *reconciler) take(side directory, key design.Key) {
	t, from, wanted := side.Locate(key)
	held, to, present := newDirectory(r.schema, r.merged).Locate(key)
	switch {
	case wanted && present:
		t.copyRow(t.At(r.merged, to), t.At(side.design, from))
	case wanted:
		t.copyRow(t.Append(r.merged, key), t.At(side.design, from))
		t.rows.tidy(r.merged, nil)
		for _, owned := range r.ownedBy(side.design, t, key) {
			if _, _, kept := newDirectory(r.schema, r.merged).Locate(owned); !kept {
				r.take(side, owned)
			}
		}
	case present:
		held.rows.tidy(r.merged, map[design.Key]bool{key: true})
		for _, owned := range r.ownedBy(r.merged, held, key) {
			r.take(side, owned)
		}
	}
}

func (r *reconciler) ownedBy(d *design.Design, owner *Table, key design.Key) (keys []design.Key) {
	for _, t := range r.schema.Owned(owner) {
		for i := range t.Len(d) {
			if row := t.At(d, i); t.identityOf(row).owner == key {
				keys = append(keys, row.Base().Key)
			}
		}
	}
	return keys
}

// brokenRules lists the rows that are valid on each side but not in the merged design.
func (r *reconciler) brokenRules() (disputes []dispute) {
	merged, seen := newDirectory(r.schema, r.merged), map[design.Key]bool{}
	for _, f := range r.schema.validate(r.merged, nil) {
		if t, at, _ := merged.Locate(f.Key, f.Table); !seen[f.Key] {
			seen[f.Key] = true
			disputes = append(disputes, r.describe(Clash{Table: f.Table, ID: f.ID, Key: f.Key, Message: f.Message}, r.entangled(merged, t, t.At(r.merged, at))))
		}
	}
	return disputes
}

// entangled is a faulty row with those that it misses or shares a name with. Failing any, the fault
// lies between it and what it refers to.
func (r *reconciler) entangled(merged directory, t *Table, row Record) []design.Key {
	keys := []design.Key{row.Base().Key}
	var referred []design.Key
	for _, c := range t.Columns {
		if key := unboxed[design.Key](c.get(row)); key != 0 {
			if _, _, ok := merged.Locate(key, c.Targets...); ok {
				referred = append(referred, key)
			} else {
				keys = append(keys, key)
			}
		}
	}
	for _, side := range []directory{r.sides[Mine], r.sides[Theirs]} {
		for _, other := range r.schema.Tables {
			if other.namespace != t.namespace {
				continue
			}
			if i, taken := side.of(other)[t.identityOf(row)]; taken && !slices.Contains(keys, other.At(side.design, i).Base().Key) {
				keys = append(keys, other.At(side.design, i).Base().Key)
			}
		}
	}
	if len(keys) == 1 && (r.sameOn(Mine, t, row) || r.sameOn(Theirs, t, row)) {
		return append(keys, referred...)
	}
	return keys
}

func (r *reconciler) sameOn(side Side, t *Table, row Record) bool {
	d := r.sides[side].design
	i, ok := t.Find(d, row.Base().Key)
	return ok && sameIn(t.Columns, row, t.At(d, i))
}

// describe names a clash by what each side holds. One over whole rows gets those rows as its two values.
func (r *reconciler) describe(clash Clash, rows []design.Key) dispute {
	if clash.Field == "" {
		clash.Mine, clash.Theirs = r.sides[Mine].disputed(rows), r.sides[Theirs].disputed(rows)
	}
	values := fnv.New64a()
	_, _ = fmt.Fprintf(values, "%v\x00%v\x00%v", clash.Mine, clash.Theirs, clash.With) // a hash never fails
	clash.Choice = fmt.Sprintf("%d.%s.%x", clash.Key, clash.Field, values.Sum64())
	return dispute{clash, rows}
}

// DisputedRow is a row as one side has it, in a clash over whole rows.
type DisputedRow struct {
	Table  string         `json:"table"`
	ID     string         `json:"id"`
	Fields map[string]any `json:"fields"`
}

func (n directory) disputed(keys []design.Key) []DisputedRow {
	rows := []DisputedRow{}
	for _, key := range keys {
		if t, i, ok := n.Locate(key); ok {
			row := t.At(n.design, i)
			disputed := DisputedRow{Table: t.Name, ID: n.ID(t, row), Fields: map[string]any{}}
			for _, c := range t.Stated()(row) {
				disputed.Fields[c.Name] = n.Value(c, row)
			}
			rows = append(rows, disputed)
		}
	}
	return rows
}
