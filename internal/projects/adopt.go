package projects

import (
	"context"
	"fmt"
	"maps"
	"reflect"

	"github.com/jackc/pgx/v5"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/postgres"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Adoption asks for a revision of an alternative to be merged into the main line.
type Adoption struct {
	ProjectID int64
	Source    int
	Author    Author
	// Choices settle clashes. Mine is the alternative, and Theirs the main line.
	Choices map[string]tables.Side
	// Replacing, if not 0, is the head of the main line, whose own changes are given up to take the alternative whole.
	Replacing int
	// KeepLater merges what has been saved since Replacing, where otherwise that is refused.
	KeepLater bool
	// Previewed, if not 0, was the head of the main line when the author was shown what the adoption would bring.
	Previewed int
}

// Preview is what an adoption would do.
type Preview struct {
	Source, Main Revision
	// Base is the revision since which the main line lacks the alternative's changes.
	Base Revision
	// Clashes are all that were met, settled or not.
	Clashes tables.Conflict
	// Current is the main line's design, and Merged what it would become: nil while a clash is open.
	Current, Merged *design.Design
	// GivenUp names what replacing the main line would lose of it, or is "".
	GivenUp string

	ancestry *ancestry
	// replaced is the revision that a replacement is of, and kept the words for any later saves that it keeps.
	replaced int
	kept     string
}

// PreviewAdoption works an adoption out without making it.
func (s *Store) PreviewAdoption(ctx context.Context, a Adoption) (*Preview, error) {
	return s.preview(ctx, s.pool, a)
}

func (s *Store) preview(ctx context.Context, q postgres.Querier, a Adoption) (p *Preview, err error) {
	p = &Preview{}
	var mine *design.Design
	if p.Source, mine, err = s.inputs(ctx, q, a.ProjectID, a.Source); err != nil {
		return nil, err
	}
	if p.Source.OnMain {
		return nil, fault.New(fault.BadInput, "Revision %d is on the main line already.", a.Source)
	}
	if p.Main, err = revision(ctx, q, a.ProjectID, 0); err != nil {
		return nil, err
	}
	if p.Current, err = s.design(ctx, q, p.Main); err != nil {
		return nil, err
	}
	if p.ancestry, err = s.ancestry(ctx, q, a.ProjectID); err != nil {
		return nil, err
	}
	var base *design.Design
	if p.Base, base, err = s.inputs(ctx, q, a.ProjectID, p.baseAt(p.Main.Number)); err != nil {
		return nil, err
	}
	if a.Replacing != 0 {
		return p, s.previewReplacement(ctx, q, a, p, base, mine)
	}
	if p.GivenUp, err = p.givenUp(ctx, q, base, mine); err != nil {
		return nil, err
	}
	// No choice between the two lines' values could settle this.
	if len(tables.Project.MixedCurrencies(base, mine, p.Current)) > 0 {
		return nil, fault.New(fault.Conflict, "The alternative is priced in %s and the main line in %s, and merging "+
			"them would mix the two. Move both to the same catalogue version first.",
			mine.Catalogue.Office.Currency, p.Current.Catalogue.Office.Currency)
	}
	p.Merged, p.Clashes, err = tables.Project.Reconcile(base, mine, p.Current, a.Choices, func(d *design.Design) error {
		return s.pin(ctx, q, d, d.Settings.CatalogueVersion)
	})
	for i := range p.Clashes {
		p.Clashes[i].Message = adoptionWording(&p.Clashes[i])
	}
	return p, err
}

// baseAt is the Base as it was when a revision was the head of the main line.
func (p *Preview) baseAt(main int) int {
	return p.ancestry.base(p.Source.Number, p.ancestry.held[main])
}

// adoptionWording speaks of the two lines where a clash speaks of two people.
func adoptionWording(c *tables.Clash) string {
	t := tables.Project.Table(c.Table)
	switch c.Message {
	case fmt.Sprintf(tables.DeletedByMe, t.Noun):
		return "The alternative deleted it, and the main line changed it."
	case fmt.Sprintf(tables.DeletedByThem, t.Noun):
		return "The alternative changed it, and the main line deleted it."
	}
	if c.Field != "" {
		return t.Column(c.Field).Label + ": changed on both lines."
	}
	return c.Message
}

// Adopt makes a revision on the main line with those of an alternative's changes that it lacks. Its error is a
// tables.Conflict while a clash is open, and Overtaken if later saves would make it do more than its author saw.
func (s *Store) Adopt(ctx context.Context, a Adoption) (Revision, error) {
	start, err := s.adoptedSizes(ctx, a)
	if err != nil {
		return Revision{}, err
	}
	return s.write(ctx, a.ProjectID, func(tx pgx.Tx, w *writer) (Revision, *design.Design, error) {
		p, err := s.preview(ctx, tx, a)
		if err == nil {
			err = s.checkAdoption(ctx, tx, a, p)
		}
		if err != nil {
			return Revision{}, nil, err
		}
		w.start = start
		message, replaces := p.adoptionMessage(), a.Replacing != 0
		if replaces {
			message = p.replacementMessage()
		}
		r, err := w.commit(ctx, tx, p.Main, a.Author, message, tables.Project.Diff(p.Current, p.Merged))
		if err == nil {
			err = Derivation{Adopts: a.Source, Replaces: &replaces}.store(ctx, tx, a.ProjectID, r.Number)
		}
		return r, p.Merged, err
	})
}

// adoptionMessage says if some of the alternative's changes were turned down.
func (p *Preview) adoptionMessage() string {
	message := fmt.Sprintf("Adopted %s (revision %d)", p.Source.LineName, p.Source.Number)
	kept := design.Where(p.Clashes, func(c *tables.Clash) bool { return c.Chosen == tables.Theirs })
	if len(kept) > 0 {
		message += ", but kept the main line's side in " + units.Plural(len(kept), "place")
	}
	return message
}

// checkAdoption says why an adoption cannot be made as it was asked for, or is nil.
func (s *Store) checkAdoption(ctx context.Context, q postgres.Querier, a Adoption, p *Preview) error {
	if a.Replacing != 0 {
		return nil // its preview has checked it
	}
	seen, err := onMain(ctx, q, a.ProjectID, a.Previewed)
	switch {
	case err != nil:
		return err
	case p.Base.Number == a.Source:
		return fault.New(fault.Conflict, "The main line has adopted revision %d already.", a.Source)
	case p.Base.Number < p.baseAt(seen.Number):
		return s.overtaken(ctx, q, seen, "That undid an earlier adoption, whose changes this one would bring back")
	case p.Merged == nil:
		return p.Clashes
	}
	return nil
}

func onMain(ctx context.Context, q postgres.Querier, projectID int64, number int) (Revision, error) {
	r, err := revision(ctx, q, projectID, number)
	if err == nil && !r.OnMain {
		err = fault.New(fault.BadInput, "Revision %d is not on the main line.", r.Number)
	}
	return r, err
}

// adoptedSizes are the alternative's, unless it resized nothing: the main line then keeps its own,
// which may have been optimised since.
func (s *Store) adoptedSizes(ctx context.Context, a Adoption) (*distribution.Sizes, error) {
	p, err := s.PreviewAdoption(ctx, a)
	if err != nil || p.Merged == nil {
		return nil, err
	}
	if a.Replacing != 0 {
		return s.sizesOf(ctx, a.ProjectID, a.Source)
	}
	var sizes [3]*distribution.Sizes
	for i, r := range []Revision{p.Source, p.Base, p.Main} {
		if sizes[i], err = s.sizesOf(ctx, a.ProjectID, r.Number); err != nil || sizes[i] == nil {
			return sizes[0], err
		}
	}
	source, base, main := *sizes[0], sizes[1], sizes[2]
	if p.Base.Number != p.Main.Number && reflect.DeepEqual(source.Pipes, base.Pipes) {
		return main, nil
	}
	// Pipes that only the main line has start from their sizes there.
	source.Pipes = map[design.Key]distribution.SizedPipe{}
	for key, sized := range main.Pipes {
		_, inBase := base.Pipes[key]
		if _, kept := tables.Pipes.Find(p.Merged, key); kept && !inBase {
			source.Pipes[key] = sized
		}
	}
	maps.Copy(source.Pipes, sizes[0].Pipes)
	return &source, nil
}
