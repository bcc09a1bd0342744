package mapdata

import (
	"cmp"
	"math"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/tables"
)

// Results are the network in one case or at one time.
type Results struct {
	// Case and Label are empty for a time.
	Case      string `json:"case"`
	Label     string `json:"label"`
	Converged bool   `json:"converged"`
	// Tables has, for each table, "key" and every result as lists that follow one another.
	Tables  map[string]map[string][]any `json:"tables"`
	Legends map[string]legend           `json:"legends,omitempty"`
	// Findings are the gravest of those about the network, of FindingCount in all.
	Findings     []explain.Finding `json:"findings"`
	FindingCount int               `json:"findingCount"`
	// Moved says how a preview differs from the newest revision.
	Moved string `json:"moved,omitempty"`
	// Cases are those that a preview has.
	Cases []string `json:"cases,omitempty"`
}

// ResultsOf gives the results of a view that has some. draftKeys, which may be nil, renames keys.
func ResultsOf(v *tables.View, draftKeys map[design.Key]design.Key) Results {
	r := Results{Converged: v.State.Converged, Tables: map[string]map[string][]any{}, Findings: []explain.Finding{}}
	for _, c := range v.Results.Network.Cases {
		if c.State == v.State {
			r.Case, r.Label = c.ID, c.Label
		}
	}
	for _, t := range Tables {
		lists := map[string][]any{"key": make([]any, t.Len(v.Design))}
		for i := range lists["key"] {
			key := t.At(v.Design, i).Base().Key
			lists["key"][i] = cmp.Or(draftKeys[key], key)
		}
		for _, result := range t.Results {
			list := make([]any, t.Len(v.Design))
			for i := range list {
				list[i], _ = v.Cell(t, tables.Field{Column: &result.Column, Result: result}, i)
				if number, ok := list[i].(float64); ok && math.Abs(number) < 1e9 {
					list[i] = math.Round(number*1e5) / 1e5 // a state holds no more, and short numbers travel faster
				}
			}
			lists[result.Name] = list
		}
		r.Tables[t.Name] = lists
	}
	const mostFindings = 200
	for _, f := range v.Results.Findings {
		if Table(f.Table) == nil {
			continue
		}
		if r.FindingCount++; len(r.Findings) < mostFindings {
			f.Key = cmp.Or(draftKeys[f.Key], f.Key)
			r.Findings = append(r.Findings, f)
		}
	}
	return r
}
