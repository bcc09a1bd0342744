package projects

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/postgres"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

// replacementMessage is what the history says when the alternative is taken whole.
func (p *Preview) replacementMessage() string {
	message := fmt.Sprintf("Replaced the main line (revision %d) with %s (revision %d)",
		p.replaced, p.Source.LineName, p.Source.Number)
	if p.GivenUp != "" {
		message += ", giving up " + p.GivenUp
	}
	return message + p.kept
}

// previewReplacement completes a preview in which the alternative's design, source, is taken whole.
func (s *Store) previewReplacement(
	ctx context.Context, q postgres.Querier, a Adoption, p *Preview, base, source *design.Design,
) error {
	const consequence = "Replacing the main line would give that work up"
	seen, err := onMain(ctx, q, a.ProjectID, a.Replacing)
	switch {
	case err != nil:
	case seen.IsHead():
		p.Merged = source
	case a.KeepLater:
		p.Merged, p.kept, err = s.keepLater(ctx, q, seen, source, consequence)
	default:
		err = s.overtaken(ctx, q, seen, consequence)
	}
	if err == nil {
		p.replaced = seen.Number
		p.GivenUp, err = p.givenUp(ctx, q, base, p.Merged)
	}
	return err
}

// givenUp names what the main line has and would lose by being replaced, or is "".
func (p *Preview) givenUp(ctx context.Context, q postgres.Querier, base, source *design.Design) (string, error) {
	var lost []int64
	kept := p.ancestry.held[p.Source.Number]
	for line, held := range p.ancestry.held[p.Main.Number] {
		if kept[line].upTo < held.upTo {
			lost = append(lost, line)
		}
	}
	rows, _ := q.Query(ctx, `SELECT name FROM lines WHERE id = ANY($1) ORDER BY id`, lost)
	names, err := pgx.CollectRows(rows, pgx.RowTo[string])
	var parts []string
	if changed := rowsGivenUp(base, source, p.Current); changed != "" {
		parts = append(parts, "its changes to "+changed)
	}
	if len(names) > 0 {
		parts = append(parts, "its adoption of "+explain.List(names))
	}
	return strings.Join(parts, ", and "), err
}

// rowsGivenUp names the rows in which the main line has changed, since base, something that source has otherwise.
func rowsGivenUp(base, source, main *design.Design) string {
	const mostNamed = 4
	differences := map[design.Key]tables.RowDelta{}
	for _, delta := range tables.Project.Diff(source, main) {
		differences[delta.Key] = delta
	}
	var rows, labels []string
	before, after := tables.Project.View(base, nil), tables.Project.View(main, nil)
	for _, change := range tables.Project.Diff(base, main) {
		difference, differs := differences[change.Key]
		if !differs || !overlap(change, difference) {
			continue
		}
		t := change.Table
		labels = append(labels, strings.ToLower(t.Label))
		switch {
		case t.Single:
			rows = append(rows, "the "+strings.ToLower(t.Label))
		case change.After == nil:
			rows = append(rows, t.Noun+" "+before.ID(t, change.Before))
		default:
			rows = append(rows, t.Noun+" "+after.ID(t, change.After))
		}
	}
	if len(rows) > mostNamed {
		return units.Plural(len(rows), "row") + " in " + explain.List(slices.Compact(labels))
	}
	return explain.List(rows)
}

// overlap reports whether two changes to one row touch the same field. Adding or deleting it touches all.
func overlap(a, b tables.RowDelta) bool {
	whole := a.Before == nil || a.After == nil || b.Before == nil || b.After == nil
	return whole || slices.ContainsFunc(a.Columns, func(c *tables.Column) bool { return slices.Contains(b.Columns, c) })
}
