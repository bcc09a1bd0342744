// Package exports writes one revision for other programs: workbooks, CSV, EPANET, GeoJSON and DXF.
// It reads only what is stored, and no clock, so a revision gives the same bytes until its verdict changes.
package exports

import (
	"fmt"

	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/projects"
	"github.com/gradeline-water/gradeline/internal/review"
	"github.com/gradeline-water/gradeline/internal/schedules"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Source is a revision, turned to one design case.
type Source struct {
	*projects.Snapshot
	// Review has the waivers and the verdict, which the revision does not hold. The workbook needs it.
	Review *review.Standing

	view  *tables.View
	units units.System
	// shown is nil where there is no calculated network. chosen is false where it is only the governing case.
	shown  *distribution.CaseResult
	chosen bool
}

// Of opens a revision in a design case, or for "" in the governing one.
func Of(revision *projects.Snapshot, caseID string) (*Source, error) {
	s := &Source{Snapshot: revision, view: revision.View(), units: revision.Units(), chosen: caseID != ""}
	if !s.view.Show(caseID) {
		return nil, fault.New(fault.NotFound, "Revision %d has no results for a case called %q.", revision.Number, caseID)
	}
	if revision.Results != nil {
		s.shown = revision.Results.Network.Case(caseID)
	}
	return s, nil
}

// Tables reads the revision's tables in the case.
func (s *Source) Tables() *tables.View { return s.view }

// Schedules makes the revision's tables of results, in the case where they show only one.
func (s *Source) Schedules() *schedules.Source {
	if s.shown == nil {
		return schedules.Of(s.view, "").Reviewed(s.Review)
	}
	return schedules.Of(s.view, s.shown.ID).Reviewed(s.Review)
}

func (s *Source) title() string {
	return fmt.Sprintf("%s, revision %d", s.Design.Settings.Name, s.Number)
}

// resultsNote says which results a file holds.
func (s *Source) resultsNote() string {
	switch {
	case s.Results == nil:
		return "This revision has no results."
	case s.shown == nil:
		return "This revision has no network."
	case !s.shown.State.Converged:
		return fmt.Sprintf("The network does not balance in the case %s, so it has no results.", s.shown.ShortName())
	}
	return fmt.Sprintf("The network's results are those of the case %s (%s).", s.shown.ID, s.shown.Label)
}

func (s *Source) notCalculated() error {
	return fault.New(fault.Conflict, "Revision %d has not been calculated, and this file needs its results.", s.Number)
}
