package review

import (
	"cmp"
	"context"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/projects"
)

// MayReview reports whether a user's role lets them approve, ask for changes and waive errors.
func MayReview(u *accounts.User) bool {
	return !u.Disabled && (u.Role == accounts.Reviewer || u.Role == accounts.Admin)
}

// CannotSubmit says why the revision cannot be submitted, or is nil.
func (s *Standing) CannotSubmit() error {
	switch r := s.snapshot; {
	case r.Results == nil:
		return fault.New(fault.Conflict, "Revision %d has no results to review.", r.Number)
	case s.State == Approved:
		return fault.New(fault.Conflict, "Revision %d is approved already.", r.Number)
	case s.Line.LastApproved > r.Number:
		return fault.New(fault.Conflict, "Revision %d, which is later, is approved. To go back to this one, restore it.", s.Line.LastApproved)
	}
	return nil
}

// Submit asks a reviewer, or for nil any, to review a revision. It supersedes any submission that is open on the line.
func (s *Store) Submit(ctx context.Context, on *projects.Snapshot, by, reviewer *accounts.User, note string) error {
	note, err := cleanText(note, "")
	submission := Event{Kind: Submitted, Text: note}
	switch {
	case err != nil:
		return err
	case !by.CanEdit():
		return fault.New(fault.Forbidden, "Only a designer or an administrator can submit a revision.")
	case reviewer == nil:
	case !MayReview(reviewer):
		return fault.InField("reviewer", "%s is not a reviewer.", reviewer.Name)
	case reviewer.ID == on.AuthorID:
		return fault.InField("reviewer", "%s saved revision %d, so cannot review it.", reviewer.Name, on.Number)
	default:
		submission.ReviewerID, submission.Reviewer = reviewer.ID, reviewer.Name
	}
	_, err = s.record(ctx, on, by, func(now *Standing) ([]Event, error) { return []Event{submission}, now.CannotSubmit() })
	return err
}

// Withdraw takes a revision out of review.
func (s *Store) Withdraw(ctx context.Context, on *projects.Snapshot, by *accounts.User) error {
	_, err := s.record(ctx, on, by, func(now *Standing) ([]Event, error) {
		if !by.CanEdit() {
			return nil, fault.New(fault.Forbidden, "Only a designer or an administrator can withdraw a revision.")
		} else if !now.Awaiting() {
			return nil, fault.New(fault.Conflict, "Revision %d is not in review.", on.Number)
		}
		return []Event{{Kind: Withdrawn}}, nil
	})
	return err
}

// Awaiting reports whether the revision is the one that its line has before a reviewer. It stays so
// after changes are asked for, since an answer may satisfy the reviewer as well as a change.
func (s *Standing) Awaiting() bool {
	return (s.State == InReview || s.State == ChangesRequested) && s.Line.Revision == s.snapshot.Number
}

// CannotDecide says why a user can neither approve the revision nor ask for changes, or is nil.
func (s *Standing) CannotDecide(u *accounts.User) error {
	switch r := s.snapshot; {
	case !MayReview(u):
		return fault.New(fault.Forbidden, "Only a reviewer or an administrator can decide a review.")
	case u.ID == r.AuthorID:
		return fault.New(fault.Forbidden, "You saved revision %d, so someone else must review it.", r.Number)
	case s.State == Approved:
		return fault.New(fault.Conflict, "Revision %d is approved already.", r.Number)
	case !s.Awaiting():
		return fault.New(fault.Conflict, "Revision %d is not in review. A designer must submit it first.", r.Number)
	}
	return nil
}

// CannotApprove says why a user cannot approve the revision, or is nil.
func (s *Standing) CannotApprove(u *accounts.User) error {
	return cmp.Or(s.CannotDecide(u), s.Unapprovable())
}

// Unapprovable says why nobody can approve the revision, or is nil. Only one that passes can be approved.
func (s *Standing) Unapprovable() error {
	switch number := s.snapshot.Number; {
	case s.Passes():
		return nil
	case s.OpenWords() != "":
		return fault.New(fault.Conflict, "Revision %d cannot be approved with %s not waived.", number, s.OpenWords())
	default:
		return fault.New(fault.Conflict, "Revision %d cannot be approved, because nothing in it is designed.", number)
	}
}

// Approve approves one exact revision, for good.
func (s *Store) Approve(ctx context.Context, on *projects.Snapshot, by *accounts.User, note string) error {
	note, err := cleanText(note, "")
	if err != nil {
		return err
	}
	digest, err := on.Digest()
	if err != nil {
		return err
	}
	_, err = s.record(ctx, on, by, func(now *Standing) ([]Event, error) {
		return []Event{{Kind: Approval, Text: note, Digest: digest}}, now.CannotApprove(by)
	})
	return err
}

// RequestChanges sends a revision back to its designer.
func (s *Store) RequestChanges(ctx context.Context, on *projects.Snapshot, by *accounts.User, note string) error {
	note, err := cleanText(note, "Say what should change.")
	if err != nil {
		return err
	}
	_, err = s.record(ctx, on, by, func(now *Standing) ([]Event, error) {
		return []Event{{Kind: ChangesAsked, Text: note}}, now.CannotDecide(by)
	})
	return err
}

// LastReviewer is the ID of whom the project was last submitted to, or 0.
func (t Trail) LastReviewer() int64 {
	if e := t.last(func(e *Event) bool { return e.Kind == Submitted }); e != nil {
		return e.ReviewerID
	}
	return 0
}

// LastSentBack is the last revision before one, on its line, in which changes were asked for, or 0.
func (t Trail) LastSentBack(r *projects.Revision) int {
	if e := t.last(func(e *Event) bool { return e.Kind == ChangesAsked && e.LineID == r.LineID && e.Revision < r.Number }); e != nil {
		return e.Revision
	}
	return 0
}
