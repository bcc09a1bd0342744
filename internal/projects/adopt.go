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
)

// Adoption asks for a revision of an alternative to be merged into the main line.
type Adoption struct {
	ProjectID int64
	Source    int
	Author    Author
	// Choices settle clashes. Mine is the alternative, and Theirs the main line.
	Choices map[string]tables.Side
	// Replacing, if not 0, is a revision of the main line whose own changes are given up, so that the
	// alternative is taken whole. What has been saved since that revision is still merged.
	Replacing int
}

// Preview is what an adoption would do.
type Preview struct {
	Source, Main Revision
	// Base is the newest revision that the two have in common.
	Base Revision
	// Clashes are all that were met, settled or not.
	Clashes tables.Conflict
	// Current is the main line's design, and Merged what it would become: nil while a clash is open.
	Current, Merged *design.Design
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
	if a.Replacing == 0 {
		p.Base, err = commonAncestor(ctx, q, p.Source)
	} else if p.Base, err = revision(ctx, q, a.ProjectID, a.Replacing); err == nil && !p.Base.OnMain {
		err = fault.New(fault.BadInput, "Revision %d is not on the main line.", a.Replacing)
	}
	if err != nil {
		return nil, err
	}
	base, err := s.design(ctx, q, p.Base)
	if err != nil {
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

// Adopt makes a revision on the main line with what an alternative has changed since the two last
// had a revision in common. Its error is a tables.Conflict while a clash is open.
func (s *Store) Adopt(ctx context.Context, a Adoption) (Revision, error) {
	start, err := s.adoptedSizes(ctx, a)
	if err != nil {
		return Revision{}, err
	}
	return s.write(ctx, a.ProjectID, func(tx pgx.Tx, w *writer) (Revision, *design.Design, error) {
		p, err := s.preview(ctx, tx, a)
		switch {
		case err != nil:
			return Revision{}, nil, err
		case p.Base.Number == a.Source:
			return Revision{}, nil, fault.New(fault.Conflict, "The main line has adopted revision %d already.", a.Source)
		case p.Merged == nil:
			return Revision{}, nil, p.Clashes
		}
		w.start = start
		message := fmt.Sprintf("Adopted %s (revision %d)", p.Source.LineName, a.Source)
		r, err := w.commit(ctx, tx, p.Main, a.Author, message, tables.Project.Diff(p.Current, p.Merged))
		if err == nil {
			_, err = tx.Exec(ctx, `INSERT INTO adoptions (project_id, revision, source) VALUES ($1, $2, $3)`, a.ProjectID, r.Number, a.Source)
		}
		return r, p.Merged, err
	})
}

// adoptedSizes are the alternative's, unless it resized nothing: the main line then keeps its own,
// which may have been optimised since.
func (s *Store) adoptedSizes(ctx context.Context, a Adoption) (*distribution.Sizes, error) {
	p, err := s.PreviewAdoption(ctx, a)
	if err != nil || p.Merged == nil {
		return nil, err
	}
	var sizes [3]*distribution.Sizes
	for i, r := range []Revision{p.Source, p.Base, p.Main} {
		if sizes[i], err = s.sizesOf(ctx, a.ProjectID, r.Number); err != nil || sizes[i] == nil {
			return sizes[0], err
		}
	}
	source, base, main := *sizes[0], sizes[1], sizes[2]
	if a.Replacing == 0 && p.Base.Number != p.Main.Number && reflect.DeepEqual(source.Pipes, base.Pipes) {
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
