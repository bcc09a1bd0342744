package projects

import (
	"context"
	"fmt"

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
	const mostListed = 50
	saves, err := queryRevisions(ctx, q, `WHERE r.line_id = $1 AND r.number > $2 ORDER BY r.number DESC LIMIT $3`,
		seen.LineID, seen.Number, mostListed)
	if err != nil {
		return err
	}
	before, err := s.design(ctx, q, seen)
	if err != nil {
		return err
	}
	after, err := s.design(ctx, q, saves[0])
	if err != nil {
		return err
	}
	return &Overtaken{Seen: seen.Number, Saves: saves, Changes: InputChanges(before, after), Consequence: consequence}
}
