package review

import (
	"context"
	"fmt"

	"github.com/gradeline-water/gradeline/internal/projects"
)

// State is how far a revision's review has got.
type State string

// The states of a review. Approved is final.
const (
	Draft            State = "draft"
	InReview         State = "in-review"
	ChangesRequested State = "changes-requested"
	Approved         State = "approved"
	// Superseded was in review when another revision of its line was submitted.
	Superseded State = "superseded"
)

// Words is the state as a heading.
func (s State) Words() string {
	return map[State]string{
		Draft: "Not reviewed", InReview: "In review", ChangesRequested: "Changes requested", Approved: "Approved", Superseded: "Superseded",
	}[s]
}

// stateAfter has every kind of event that moves a review on.
var stateAfter = map[Kind]State{Submitted: InReview, Withdrawn: Draft, Approval: Approved, ChangesAsked: ChangesRequested}

// StateOf returns a revision's state, and the event that put it there if there is one.
func (t Trail) StateOf(revision int) (State, *Event) {
	step := t.last(func(e *Event) bool { return e.Revision == revision && stateAfter[e.Kind] != "" })
	switch {
	case step == nil:
		return Draft, nil
	case step.Kind == Submitted && t.lastStep(step.LineID) != step:
		return Superseded, step
	}
	return stateAfter[step.Kind], step
}

func (t Trail) lastStep(lineID int64) *Event {
	return t.last(func(e *Event) bool { return e.LineID == lineID && stateAfter[e.Kind] != "" })
}

// Progress is how far the review of a line has got.
type Progress struct {
	// State is that of Revision, the last to be reviewed or submitted. Revision is 0 for Draft.
	State    State `json:"state"`
	Revision int   `json:"revision,omitempty"`
	// ChangedSince is true when the line has been saved on since Revision.
	ChangedSince bool `json:"changed_since"`
	// LastApproved is the line's newest approved revision, or 0.
	LastApproved int `json:"last_approved,omitempty"`
}

// Words is the progress as a badge gives it.
func (p Progress) Words() string {
	if p.ChangedSince {
		return fmt.Sprintf("%s at revision %d, changed since", p.State.Words(), p.Revision)
	}
	return p.State.Words()
}

func progress(last Kind, revision, lastApproved, head int) Progress {
	p := Progress{State: stateAfter[last], Revision: revision, LastApproved: lastApproved}
	if p.State == "" || p.State == Draft {
		if p.State, p.Revision = Approved, lastApproved; lastApproved == 0 {
			p.State = Draft
		}
	}
	p.ChangedSince = p.Revision != 0 && p.Revision != head
	return p
}

// Progress is that of the line which a revision is on.
func (t Trail) Progress(on *projects.Revision) Progress {
	var last Event
	if step := t.lastStep(on.LineID); step != nil {
		last = *step
	}
	approved := 0
	for i := range t {
		if t[i].Kind == Approval && t[i].LineID == on.LineID {
			approved = max(approved, t[i].Revision)
		}
	}
	return progress(last.Kind, last.Revision, approved, on.LineHead)
}

// Standing is all that review has to say of one revision.
type Standing struct {
	Trail Trail
	Label string
	State State
	// Step is the event that set State, or nil. For an approved revision it has the approver, the time and the digest.
	Step *Event
	Line Progress
	Verdict

	snapshot *projects.Snapshot
	waivers  waivers
}

// Standing reads the trail for one revision.
func (t Trail) Standing(of *projects.Snapshot) *Standing {
	t = t.worded(of)
	s := &Standing{Trail: t, Label: t.LabelOf(of.Number), Line: t.Progress(&of.Revision), snapshot: of}
	s.State, s.Step = t.StateOf(of.Number)
	s.waivers = t.waiversOf(&of.Revision)
	s.Verdict = Judge(&of.Revision, s.Open().Tally())
	return s
}

// KeepReleasedWords puts back the findings that release 1 recorded in the trail, as programs have been given them.
func (s *Standing) KeepReleasedWords() {
	for i := range s.Trail {
		if e := &s.Trail[i]; e.Finding != nil && e.Finding.Identity == "" {
			e.Finding = e.Finding.AsStored()
		}
	}
}

// Standing loads a revision's standing.
func (s *Store) Standing(ctx context.Context, of *projects.Snapshot) (*Standing, error) {
	trail, err := s.Trail(ctx, of.ProjectID)
	return trail.Standing(of), err
}

// Baseline is the revision that another is compared with unless someone says otherwise: the last
// approved before it in its descent, or else where its line began.
func (s *Store) Baseline(ctx context.Context, t Trail, r projects.Revision) (number int, approved bool, err error) {
	descent, err := s.projects.Lineage(ctx, r)
	if err != nil {
		return 0, false, err
	}
	for i := range t {
		if e := &t[i]; e.Kind == Approval && e.Revision < r.Number && descent.Has(e.LineID, e.Revision) {
			number = max(number, e.Revision)
		}
	}
	switch {
	case number > 0:
		return number, true, nil
	case len(descent) > 1:
		return descent[1].Number, false, nil
	}
	return 1, false, nil
}
