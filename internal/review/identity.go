package review

import (
	"context"
	"slices"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/postgres"
)

// identify gives each waiver and comment the identity of its finding. Where engine 1 recorded only the name of a
// fire or an added case, the inputs of that revision say which row it was.
func (s *Store) identify(ctx context.Context, q postgres.Querier, projectID int64, t Trail) error {
	rows := map[int]calc.CaseRows{}
	for i := range t {
		e := &t[i]
		if e.Finding == nil || e.Kind == Unwaived {
			continue
		}
		if e.Finding.Identity == "" && calc.InNamedCase(e.Finding) && rows[e.Revision] == nil {
			d, err := s.projects.Inputs(ctx, q, projectID, e.Revision)
			if err != nil {
				return err
			}
			rows[e.Revision] = calc.CaseRowsOf(d)
		}
		e.identity = rows[e.Revision].Identity(e.Finding)
	}
	return nil
}

// identityOf turns an ID that holds a case's name into the identity of the finding that it was given to.
func (t Trail) identityOf(id string) string {
	if e := t.last(func(e *Event) bool { return e.identity != "" && e.Finding.IDByName() == id }); e != nil {
		return e.identity
	}
	if parts := strings.SplitN(id, ":", 3); len(parts) == 3 && distribution.InNormalService(parts[2]) {
		return parts[0] + ":" + parts[1]
	}
	return id
}

func (s *Standing) findings() explain.Findings {
	if s.snapshot.Results == nil {
		return nil
	}
	return s.snapshot.Results.Findings
}

// Finding returns the revision's finding with an ID, which may be one that it had in another revision or release.
// Of several, it is the worst.
func (s *Standing) Finding(id string) (*explain.Finding, error) {
	f := design.Find(s.findings(), func(f *explain.Finding) bool { return f.ID() == id || f.IDByName() == id })
	if f == nil {
		f = s.withIdentity(s.Trail.identityOf(id))
	}
	if f == nil {
		return nil, fault.New(fault.NotFound, "Revision %d has no finding %q.", s.snapshot.Number, id)
	}
	return f, nil
}

// FindingOf returns the finding that an event is about, as the revision has it, or nil.
func (s *Standing) FindingOf(e *Event) *explain.Finding { return s.withIdentity(e.identity) }

func (s *Standing) withIdentity(identity string) *explain.Finding {
	rows := calc.CaseRowsOf(s.snapshot.Design)
	return design.Find(s.findings(), func(f *explain.Finding) bool { return rows.Identity(f) == identity })
}

// ThreadsOn lists the threads about one of the revision's findings.
func (s *Standing) ThreadsOn(f *explain.Finding) []Thread {
	identity := calc.CaseRowsOf(s.snapshot.Design).Identity(f)
	return slices.DeleteFunc(s.Trail.Threads(), func(t Thread) bool { return t.First().identity != identity })
}
