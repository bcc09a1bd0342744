package projects

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/postgres"
)

// Overtaken refuses a restore or an adoption, because of saves that its author has not seen.
type Overtaken struct {
	// Seen is the revision that was the newest on the line.
	Seen int
	// Saves are the newest of those since, the head first, and Changes what all of them did to the inputs.
	Saves   []Revision
	Changes []Group
	// Consequence is why it matters, as a clause.
	Consequence string
}

func (o *Overtaken) Error() string { return o.Unwrap().Error() }

// Unwrap is the refusal as a script is told of it.
func (o *Overtaken) Unwrap() error {
	refusal := &fault.Error{Kind: fault.Conflict, Message: fmt.Sprintf(
		"The line has been saved on since revision %d. %s, so nothing was done. To go ahead, ask again from revision %d.",
		o.Seen, o.Consequence, o.Saves[0].Number)}
	for _, r := range o.Saves {
		refusal.Details = append(refusal.Details, fmt.Sprintf("Revision %d by %s: %s", r.Number, r.AuthorName, r.Message))
	}
	return refusal
}

// overtaken describes what has been saved since a revision that is not the newest on its line.
func (s *Store) overtaken(ctx context.Context, q postgres.Querier, seen Revision, consequence string) error {
	o, err := s.savedSince(ctx, q, seen, consequence)
	if err != nil {
		return err
	}
	return o
}

// keepLater merges what has been saved since a revision into a design that was to take its place whole, as scripts
// expect, and returns the words that say so in the history. If one of those saves made or undid an adoption, the
// record could not say what is adopted, so that is refused.
func (s *Store) keepLater(
	ctx context.Context, q postgres.Querier, seen Revision, whole *design.Design, consequence string,
) (merged *design.Design, words string, err error) {
	later, err := s.savedSince(ctx, q, seen, consequence)
	if err != nil {
		return nil, "", err
	}
	head := later.Saves[0]
	a, err := s.ancestry(ctx, q, seen.ProjectID)
	if err != nil {
		return nil, "", err
	}
	if seen.OnMain && !maps.Equal(a.held[seen.Number], a.held[head.Number]) {
		return nil, "", later
	}
	before, err := s.design(ctx, q, seen)
	if err != nil {
		return nil, "", err
	}
	current, err := s.design(ctx, q, head)
	if err != nil {
		return nil, "", err
	}
	var saves []string
	for _, r := range slices.Backward(later.Saves) {
		saves = append(saves, fmt.Sprintf("revision %d by %s", r.Number, r.AuthorName))
	}
	merged, err = s.merge(ctx, q, before, whole, current, nil)
	return merged, ", but kept the later changes of " + explain.List(saves), err
}

func (s *Store) savedSince(
	ctx context.Context, q postgres.Querier, seen Revision, consequence string,
) (*Overtaken, error) {
	const mostListed = 50
	saves, err := queryRevisions(ctx, q, `WHERE r.line_id = $1 AND r.number > $2 ORDER BY r.number DESC LIMIT $3`,
		seen.LineID, seen.Number, mostListed)
	if err != nil {
		return nil, err
	}
	before, err := s.design(ctx, q, seen)
	if err != nil {
		return nil, err
	}
	after, err := s.design(ctx, q, saves[0])
	if err != nil {
		return nil, err
	}
	changes := InputChanges(before, after)
	return &Overtaken{Seen: seen.Number, Saves: saves, Changes: changes, Consequence: consequence}, nil
}
