package review

import (
	"context"
	"fmt"
	"slices"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/projects"
)

// waivers are those that bear on one revision, by the ID of their finding in it.
type waivers struct {
	granted map[string][]*Event
	covers  func(waived, f *explain.Finding) bool
}

// waiversOf leaves out those that were withdrawn. An approved revision keeps those that it was approved with.
func (t Trail) waiversOf(r *projects.Revision) waivers {
	approval := slices.IndexFunc(t, func(e Event) bool { return e.Kind == Approval && e.Revision == r.Number })
	if approval >= 0 {
		t = t[:approval]
	}
	return t.waiversInForce(r.Engine)
}

// waiversInForce keeps the verdicts of engine 1 as they were. Its revisions take only the waivers of its own
// findings, and by the rules of release 1.
func (t Trail) waiversInForce(engine string) waivers {
	withdrawn := map[int]bool{}
	for i := range t {
		if t[i].Kind == Unwaived {
			withdrawn[t[i].Refers] = true
		}
	}
	release1 := engine == "1"
	w := waivers{granted: map[string][]*Event{}, covers: covers}
	if release1 {
		w.covers = coveredInRelease1
	}
	for i := range t {
		switch e := &t[i]; {
		case e.Kind != Waived || withdrawn[e.Number]:
		case !release1:
			w.granted[e.identity] = append(w.granted[e.identity], e)
		case e.Finding.Identity == "":
			w.granted[e.Finding.ID()] = append(w.granted[e.Finding.ID()], e)
		}
	}
	return w
}

func (w waivers) of(f *explain.Finding) *Event {
	if len(w.granted) == 0 {
		return nil
	}
	for _, e := range slices.Backward(w.granted[f.ID()]) {
		if w.covers(e.Finding, f) {
			return e
		}
	}
	return nil
}

func (w waivers) open(findings explain.Findings) explain.Findings {
	return design.Where(findings, func(f *explain.Finding) bool { return w.of(f) == nil })
}

// Waiver returns the waiver that covers one of the revision's findings, or nil.
func (s *Standing) Waiver(f *explain.Finding) *Event { return s.waivers.of(f) }

// Lapsed returns the last waiver of a finding that has since become worse, or nil.
func (s *Standing) Lapsed(f *explain.Finding) *Event {
	if granted := s.waivers.granted[f.ID()]; len(granted) > 0 && s.Waiver(f) == nil {
		return granted[len(granted)-1]
	}
	return nil
}

// LapseWords says why a finding's waiver no longer covers it, or is "" if none has lapsed.
func (s *Standing) LapseWords(f *explain.Finding) string {
	lapsed := s.Lapsed(f)
	if lapsed == nil {
		return ""
	}
	cause := "it has become worse"
	if f.GraverThan(lapsed.Finding) {
		cause = "it has become graver"
	} else if !f.Value.Set || !lapsed.Finding.Value.Set {
		cause = "its figures have changed"
	}
	return fmt.Sprintf("Its waiver has lapsed, because %s. In revision %d it read: “%s” The waiver was by %s.",
		cause, lapsed.Revision, lapsed.Finding.Message, lapsed.Who())
}

// WaivedFinding is a finding of the revision with a waiver of it.
type WaivedFinding struct {
	Finding explain.Finding `json:"finding"`
	Waiver  *Event          `json:"waiver"`
}

// Waived lists the revision's findings that are waived, gravest first.
func (s *Standing) Waived() []WaivedFinding { return s.paired(s.Waiver) }

// Lapses lists those whose waivers have lapsed.
func (s *Standing) Lapses() []WaivedFinding { return s.paired(s.Lapsed) }

func (s *Standing) paired(waiver func(*explain.Finding) *Event) []WaivedFinding {
	pairs, findings := []WaivedFinding{}, s.findings()
	for i := range findings {
		if w := waiver(&findings[i]); w != nil {
			pairs = append(pairs, WaivedFinding{findings[i], w})
		}
	}
	return pairs
}

// Open lists the revision's findings that are not waived, gravest first.
func (s *Standing) Open() explain.Findings { return s.waivers.open(s.findings()) }

// OpenLike lists the open findings that a waiver of a finding's whole rule takes in.
func (s *Standing) OpenLike(f *explain.Finding) explain.Findings {
	return design.Where(s.Open(), func(other *explain.Finding) bool { return ofOneKind(f, other) })
}

func ofOneKind(a, b *explain.Finding) bool {
	return a.Rule == b.Rule && a.Severity == b.Severity && a.Kind == b.Kind
}

// MayWaive reports whether a user can waive a finding. An error, or something unchecked, takes a reviewer.
func MayWaive(u *accounts.User, f *explain.Finding) bool {
	return MayReview(u) || u.CanEdit() && !f.NeedsReviewer()
}

// Waive accepts a finding as it stands, in every revision where it is not materially worse. With wholeRule, it
// also waives the revision's other findings of that rule, severity and kind.
func (s *Store) Waive(ctx context.Context, on *projects.Snapshot, by *accounts.User, findingID, reason string, wholeRule bool) error {
	reason, err := cleanText(reason, "Give the reason for the waiver.")
	if err != nil {
		return err
	}
	_, err = s.record(ctx, on, by, func(now *Standing) (events []Event, err error) {
		chosen, err := now.Finding(findingID)
		switch {
		case err != nil:
			return nil, err
		case !MayWaive(by, chosen):
			return nil, fault.New(fault.Forbidden,
				"Only a reviewer or an administrator can waive an error, or something that was not checked.")
		case now.State == Approved:
			return nil, fault.New(fault.Conflict, "Revision %d is approved, and keeps the waivers that it was approved with.", on.Number)
		}
		for _, f := range now.Open() {
			if MayWaive(by, &f) && (f.ID() == chosen.ID() || wholeRule && ofOneKind(&f, chosen)) {
				events = append(events, Event{Kind: Waived, Text: reason, Finding: &f})
			}
		}
		if events == nil {
			return nil, fault.New(fault.Conflict, "That finding is waived already.")
		}
		return events, nil
	})
	return err
}

// Unwaive withdraws a finding's waivers, even if the revision no longer has it. Revisions that were approved with
// them keep them.
func (s *Store) Unwaive(ctx context.Context, on *projects.Snapshot, by *accounts.User, findingID string) error {
	_, err := s.record(ctx, on, by, func(now *Standing) (events []Event, err error) {
		granted := now.Trail.waiversInForce(on.Engine).granted
		if f, err := now.Finding(findingID); err == nil {
			findingID = f.ID()
		} else if granted[findingID] == nil {
			findingID = now.Trail.identityOf(findingID)
		}
		for _, w := range granted[findingID] {
			if !MayWaive(by, w.Finding) {
				return nil, fault.New(fault.Forbidden, "Only a reviewer or an administrator can withdraw the waiver "+
					"of an error, or of something that was not checked.")
			}
			events = append(events, Event{Kind: Unwaived, Refers: w.Number, Finding: w.Finding})
		}
		if events == nil {
			return nil, fault.New(fault.Conflict, "That finding has no waiver.")
		}
		return events, nil
	})
	return err
}
