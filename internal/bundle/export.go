package bundle

import (
	"archive/zip"
	"context"
	"encoding/json"
	"io"
	"maps"
	"slices"
	"time"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/projects"
	"github.com/gradeline-water/gradeline/internal/review"
	"github.com/gradeline-water/gradeline/internal/tables"
)

// Export writes a project as it now stands, once its short calculations have ended. It refuses to make a
// file that no server would import.
func (s *Store) Export(ctx context.Context, projectID int64, out io.Writer) error {
	m, err := s.describe(ctx, projectID)
	if err != nil {
		return err
	}
	w := &writer{
		zip:      zip.NewWriter(&limited{out: out, left: SizeLimit}),
		unpacked: limited{left: unpackedLimit},
		contents: map[string]bool{},
	}
	catalogues, plans, parents := map[int]*design.Design{}, map[string]bool{}, newAncestors(m.Revisions)
	var last *projects.Snapshot
	for i := range m.Revisions {
		r := &m.Revisions[i]
		if last == nil {
			last, err = s.Projects.Open(ctx, projectID, r.Number)
		} else {
			last, err = s.Projects.OpenBeside(ctx, last, r.Number)
		}
		if err == nil {
			err = s.writeRevision(ctx, w, r, last, parents.take(r.Parent))
		}
		if err != nil {
			return err
		}
		parents.keep(r.Number, last.Design)
		catalogues[last.Design.Settings.CatalogueVersion], plans[last.Design.Map.SitePlan] = &design.Design{Catalogue: last.Design.Catalogue}, true
	}
	for _, number := range slices.Sorted(maps.Keys(catalogues)) {
		v, err := s.Catalogue.Describe(ctx, number)
		if err != nil {
			return err
		}
		m.Catalogues = append(m.Catalogues, pinnedCatalogue{number, v.Author, v.Message, v.CreatedAt.UTC()})
		w.part(catalogueName(number), partLimit, func(out io.Writer) error {
			return writeRows(out, tables.Catalogue.Diff(&design.Design{}, catalogues[number]))
		})
	}
	for _, name := range slices.Sorted(maps.Keys(plans)) {
		_, image, err := s.Projects.SitePlan(ctx, name)
		if fault.Is(err, fault.NotFound) {
			continue
		} else if err != nil {
			return err
		}
		m.SitePlans = append(m.SitePlans, name)
		w.part(sitePlanName(name), partLimit, func(out io.Writer) error { _, err := out.Write(image); return err })
	}
	w.part(manifestName, manifestLimit, func(out io.Writer) error {
		encoder := json.NewEncoder(out)
		encoder.SetIndent("", " ")
		return encoder.Encode(m)
	})
	if w.err != nil {
		return w.err
	}
	return w.zip.Close()
}

// describe reads the trail first and the lines last, so that what is saved meanwhile leaves nothing dangling.
func (s *Store) describe(ctx context.Context, projectID int64) (*manifest, error) {
	trail, err := review.NewStore(s.Pool, s.Projects).Trail(ctx, projectID)
	if err != nil {
		return nil, err
	}
	history, err := s.Projects.History(ctx, projectID, 0, mostRevisions+1)
	if err != nil {
		return nil, err
	} else if len(history) > mostRevisions {
		return nil, errTooLarge
	}
	ledger, err := s.Projects.Ledger(ctx, projectID)
	if err != nil {
		return nil, err
	}
	m := &manifest{heading: heading{kind, Format}, CreatedAt: ledger.CreatedAt.UTC(), LastKey: ledger.LastKey, Events: trail}
	for i := range trail {
		trail[i].At = trail[i].At.UTC()
	}
	for _, r := range slices.Backward(history) {
		r, err := s.Projects.AsExported(ctx, r)
		if err != nil {
			return nil, err
		}
		m.Revisions = append(m.Revisions, revision{
			Number: r.Number, Line: r.LineName, Parent: r.Parent, Derivation: ledger.Derivations[r.Number],
			Author: r.AuthorName, Message: r.Message,
			ChangedRows: r.ChangedRows, CreatedAt: r.CreatedAt.UTC(), State: r.State, Failure: r.Failure, Engine: r.Engine,
		})
	}
	lines, err := s.Projects.Lines(ctx, projectID)
	for _, l := range lines {
		if slices.ContainsFunc(m.Revisions, func(r revision) bool { return r.Line == l.LineName }) {
			m.Lines = append(m.Lines, line{l.LineName, l.OnMain, l.SetAside})
		}
	}
	return m, err
}

func (s *Store) writeRevision(ctx context.Context, w *writer, r *revision, snapshot *projects.Snapshot, parent *design.Design) error {
	// It may have been calculated since it was described.
	described := snapshot.Revision
	described.State = r.State
	if r.State == projects.Finished {
		digest, err := snapshot.Digest()
		if err != nil {
			return err
		}
		r.Digest = digest
	}
	w.part(inputsName(r.Number), partLimit, func(out io.Writer) error {
		return writeRows(out, tables.Project.Diff(parent, snapshot.Design))
	})
	if err := s.writeResults(ctx, w, described); err != nil {
		return err
	}
	return w.err
}

// writer keeps its first error, and then does nothing.
type writer struct {
	zip      *zip.Writer
	unpacked limited
	// contents has the digests of those that are written.
	contents map[string]bool
	err      error
}

func (w *writer) part(name string, limit int64, write func(io.Writer) error) {
	w.partBy(zip.Deflate, name, limit, write)
}

func (w *writer) partBy(method uint16, name string, limit int64, write func(io.Writer) error) {
	if w.err == nil {
		header := &zip.FileHeader{Name: name, Method: method, Modified: time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)}
		w.unpacked.out, w.err = w.zip.CreateHeader(header)
	}
	if w.err == nil {
		w.err = write(&limited{out: &w.unpacked, left: limit})
	}
}

var errTooLarge = fault.New(fault.TooLarge, "The project is past the limits of a project file. Copy it to leave its history behind, or move the whole office with a backup.")

type limited struct {
	out  io.Writer
	left int64
}

func (l *limited) Write(data []byte) (int, error) {
	if l.left -= int64(len(data)); l.left < 0 {
		return 0, errTooLarge
	}
	return l.out.Write(data)
}
