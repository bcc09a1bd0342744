package calc

import (
	"fmt"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
)

// InNamedCase reports whether a finding is of a fire or an added case, which takes its name from a row.
// The case of a route's finding is one of its stages.
func InNamedCase(f *explain.Finding) bool {
	return f.Table != "routes" && !distribution.InNormalService(f.Case)
}

// CaseRows has the key of the row behind each fire and added case, by the case's name.
type CaseRows map[string]design.Key

// CaseRowsOf finds them in a design.
func CaseRowsOf(d *design.Design) CaseRows {
	rows := CaseRows{}
	for i := range d.Nodes {
		if n := &d.Nodes[i]; n.Fire {
			rows["fire-"+n.ID] = n.Key
		}
	}
	for i := range d.Cases {
		rows[d.Cases[i].ID] = d.Cases[i].Key
	}
	return rows
}

// Identity is what a finding keeps between revisions: its rule, its row's key and its case's. No name is part of it.
// Engine 1 did not store it, so for its findings the rows must be those of their own revision.
func (rows CaseRows) Identity(f *explain.Finding) string {
	switch key := rows[f.Case]; {
	case f.Identity != "":
		return f.Identity
	case distribution.InNormalService(f.Case):
		return fmt.Sprintf("%s:%d", f.Rule, f.Key)
	case InNamedCase(f) && key != 0:
		return fmt.Sprintf("%s:%d:case.%d", f.Rule, f.Key, key)
	}
	return f.IDByName()
}

func identify(d *design.Design, findings explain.Findings) {
	rows := CaseRowsOf(d)
	for i := range findings {
		findings[i].Identity = rows.Identity(&findings[i])
	}
}
