package bundle

import (
	"context"
	"errors"
	"io"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/catalogue"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/postgres"
	"github.com/gradeline-water/gradeline/internal/projects"
	"github.com/gradeline-water/gradeline/internal/review"
	"github.com/gradeline-water/gradeline/internal/tables"
)

// Import adds a file's project as a new one, whole or not at all, and returns its ID. Nothing is calculated again.
func (s *Store) Import(ctx context.Context, in io.ReaderAt, size int64, by *accounts.User) (projectID int64, err error) {
	f, err := open(in, size)
	if err != nil {
		return 0, err
	}
	// Anyone can write a file, so importing one must not let a designer approve their own work.
	if f.Events.NeedsReviewer() && !review.MayReview(by) {
		return 0, fault.New(fault.Forbidden, "This file holds an approval or a waived error, so an administrator must import it.")
	}
	// An import and a save that add the same contents in different orders can deadlock.
	err = postgres.Transact(ctx, s.Pool, func(tx pgx.Tx) error {
		im := &importer{file: f, lines: map[string]int64{}, parents: newAncestors(f.Revisions)}
		im.contents.file = f
		im.checker.Load = im.contents.load
		err := im.catalogues(ctx, tx, s.Catalogue)
		if err == nil {
			err = im.project(ctx, tx, by)
		}
		for i := 0; err == nil && i < len(f.Revisions); i++ {
			err = im.revision(ctx, &f.Revisions[i])
		}
		if err == nil && f.Format == 1 {
			err = im.receiver.RecogniseRestores(ctx)
		}
		if err != nil {
			return err
		}
		projectID = im.receiver.ProjectID
		return f.Events.Receive(ctx, tx, projectID)
	})
	// These two classes are bad data and broken constraints.
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok && (strings.HasPrefix(refusal.Code, "22") || strings.HasPrefix(refusal.Code, "23")) {
		err = damaged("its history", errors.New(refusal.Message))
	}
	return projectID, err
}

type importer struct {
	*file
	receiver *projects.Receiver
	lines    map[string]int64
	parents  *ancestors
	contents contentReader
	checker  projects.Checker
	// pinned and numbers are by a catalogue's number in the file.
	pinned  map[int]*design.Design
	numbers map[int]int
}

func (im *importer) rows(name string, schema *tables.Schema, base *design.Design, lastKey design.Key) (d *design.Design, err error) {
	err = im.read(name, func(in io.Reader) error { d, err = readRows(in, schema, base, lastKey); return err })
	return d, err
}

func (im *importer) catalogues(ctx context.Context, tx pgx.Tx, store *catalogue.Store) (err error) {
	var versions []catalogue.Foreign
	im.pinned = map[int]*design.Design{}
	for _, c := range im.Catalogues {
		d, err := im.rows(catalogueName(c.Number), tables.Catalogue, &design.Design{}, mostKeys)
		switch {
		case err != nil:
			return err
		case im.pinned[c.Number] != nil || d.Catalogue.Office.Key == 0:
			err = errors.New("it is listed twice, or has no rates")
		default:
			err = tables.Catalogue.Validate(d)
		}
		if err != nil {
			return damaged(catalogueName(c.Number), err)
		}
		version := catalogue.Version{Number: c.Number, Author: c.Author, Message: c.Message, CreatedAt: c.CreatedAt}
		versions, im.pinned[c.Number] = append(versions, catalogue.Foreign{Version: version, Design: d}), d
	}
	im.numbers, err = store.Receive(ctx, tx, versions)
	return err
}

func (im *importer) project(ctx context.Context, tx pgx.Tx, by *accounts.User) (err error) {
	ledger := projects.Ledger{CreatedAt: im.CreatedAt, LastKey: im.LastKey, Derivations: map[int]projects.Derivation{}}
	for _, r := range im.Revisions {
		ledger.Derivations[r.Number] = r.Derivation
	}
	im.receiver, err = projects.Receive(ctx, tx, ledger, projects.Imported{AuthorName: by.Name, Revisions: len(im.Revisions), Events: len(im.Events)})
	for i := 0; err == nil && i < len(im.Lines); i++ {
		l := im.Lines[i]
		im.lines[l.Name], err = im.receiver.Line(ctx, l.Name, l.Main, l.SetAside)
	}
	if err != nil {
		return err
	}
	for _, name := range im.SitePlans {
		image, err := im.bytes(sitePlanName(name))
		if err != nil {
			return err
		}
		if stored, err := im.receiver.SitePlan(ctx, image); err != nil {
			return err
		} else if stored != name {
			return damaged(sitePlanName(name), errors.New("the image is not the one named"))
		}
	}
	return nil
}

func (im *importer) revision(ctx context.Context, r *revision) error {
	parent := im.parents.take(r.Parent)
	d, err := im.inputs(r, parent)
	if err != nil {
		return err
	}
	im.parents.keep(r.Number, d)
	snapshot := projects.Snapshot{Design: d, Revision: projects.Revision{
		Number: r.Number, Parent: r.Parent, LineID: im.lines[r.Line], AuthorName: r.Author, Message: r.Message, ChangedRows: r.ChangedRows,
		CreatedAt: r.CreatedAt, State: r.State, Failure: r.Failure, Engine: r.Engine,
	}}
	stored, err := im.results(r, &snapshot)
	if err != nil {
		return err
	}
	// A line's first revision holds all its rows.
	if r.Parent != 0 && im.Revisions[r.Parent-1].Line != r.Line {
		parent = &design.Design{}
	}
	return im.receiver.Revision(ctx, snapshot.Revision, tables.Project.Diff(im.renumbered(parent), im.renumbered(d)), stored)
}

// renumbered pins a design's catalogue by its number on this server.
func (im *importer) renumbered(d *design.Design) *design.Design {
	here := *d
	here.Settings.CatalogueVersion = im.numbers[d.Settings.CatalogueVersion]
	return &here
}

func (im *importer) inputs(r *revision, parent *design.Design) (*design.Design, error) {
	d, err := im.rows(inputsName(r.Number), tables.Project, parent, im.LastKey)
	if err != nil {
		return nil, err
	}
	pinned := im.pinned[d.Settings.CatalogueVersion]
	if pinned == nil || d.Criteria.Key == 0 || d.Options.Key == 0 {
		return nil, damaged(inputsName(r.Number), errors.New("the revision lacks its catalogue, its criteria or its options"))
	}
	if n := d.Settings.ExistingRevision; n >= r.Number || n > 0 && im.Revisions[n-1].State != projects.Finished {
		return nil, damaged(inputsName(r.Number), errors.New("its existing system is not an earlier revision with results"))
	}
	d.Catalogue = pinned.Catalogue
	return d, damaged(inputsName(r.Number), tables.Project.Validate(d))
}

// results reads a revision's results into its snapshot, and holds the whole to its digest.
func (im *importer) results(r *revision, snapshot *projects.Snapshot) (*projects.Stored, error) {
	im.contents.ofRevision = 0
	stored, err := im.stored(r.Number)
	if err == nil {
		snapshot.Results, err = im.checker.Check(stored, r.State, snapshot.Design)
	}
	if err != nil || snapshot.Results == nil {
		return stored, damaged(resultsName(r.Number), err)
	}
	snapshot.Summary = &snapshot.Results.Summary
	if digest, err := snapshot.Digest(); err != nil || digest != r.Digest {
		return nil, fault.InField("file", "Revision %d does not match its digest, so nothing was imported. The file has been altered, or is from a newer Gradeline.", r.Number)
	}
	return stored, nil
}
