package review

import (
	"fmt"
	"slices"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/projects"
)

// Unseen refuses an act that was decided on without knowing of events that bear on it.
type Unseen struct {
	Events []Event
	// TrailLength is how many events there are now.
	TrailLength int
}

func (e *Unseen) Error() string { return fmt.Sprintf("%d events were not seen", len(e.Events)) }

// Seeing returns a store for someone who has seen the first so many events of a trail. Its acts may fail with Unseen.
func (s *Store) Seeing(events int) *Store {
	seeing := *s
	seeing.seen = &events
	return &seeing
}

func (t Trail) checkSeen(seen int, acts []Event, on *projects.Snapshot, by *accounts.User) error {
	for i := range acts {
		acts[i].Revision, acts[i].LineID, acts[i].ActorID = on.Number, on.LineID, by.ID
	}
	var unseen []Event
	for _, e := range t[min(seen, len(t)):] {
		if slices.ContainsFunc(acts, func(act Event) bool { return e.bearsOn(&act) }) {
			unseen = append(unseen, e)
		}
	}
	if unseen == nil {
		return nil
	}
	return &Unseen{unseen, len(t)}
}

// bearsOn reports whether an act would undo an event, or might have been decided otherwise for it.
func (e *Event) bearsOn(act *Event) bool {
	step := stateAfter[e.Kind] != "" && e.LineID == act.LineID
	waiver := e.Kind == Waived || e.Kind == Unwaived
	objection := (e.Kind == Commented || e.Kind == Reopened) && e.ActorID != act.ActorID
	switch act.Kind {
	case Submitted, Withdrawn, ChangesAsked:
		return step
	case Approval:
		return step || objection || waiver && e.ActorID != act.ActorID
	case Labelled:
		return e.Kind == Labelled && e.Revision == act.Revision
	case Commented, Reopened:
		return e.Kind == Resolved && e.Refers == act.Refers && e.ActorID != act.ActorID
	case Resolved:
		return objection && e.Refers == act.Refers
	case Waived, Unwaived:
		return waiver && (e.Number == act.Refers ||
			e.identity == act.Finding.ID() || e.Finding.ID() == act.Finding.ID())
	}
	return false
}
