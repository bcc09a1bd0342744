package review

import (
	"context"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/projects"
	"github.com/gradeline-water/gradeline/internal/tables"
)

// Thread is a comment with its replies. It belongs to the project, so it follows its element or
// finding through renames and into every later revision.
type Thread struct {
	// Number is that of the first comment, which says what the thread is about.
	Number   int      `json:"number"`
	Comments []*Event `json:"comments"`
	// Resolution is nil while the thread is open.
	Resolution *Event `json:"resolution"`
}

// First is the comment that began the thread.
func (t *Thread) First() *Event { return t.Comments[0] }

// IsAbout reports whether the thread is about a row, or about a finding on it.
func (t *Thread) IsAbout(key design.Key) bool {
	return t.First().Element != nil && t.First().Element.Key == key
}

// Threads lists the project's threads, oldest first. A reply opens a resolved one again.
func (t Trail) Threads() []Thread {
	threads, at := []Thread{}, map[int]int{}
	for i := range t {
		switch e := &t[i]; {
		case e.Kind == Commented && e.Refers == 0:
			at[e.Number], threads = len(threads), append(threads, Thread{Number: e.Number, Comments: []*Event{e}})
		case e.Kind == Commented:
			thread := &threads[at[e.Refers]]
			thread.Comments, thread.Resolution = append(thread.Comments, e), nil
		case e.Kind == Resolved:
			threads[at[e.Refers]].Resolution = e
		case e.Kind == Reopened:
			threads[at[e.Refers]].Resolution = nil
		}
	}
	return threads
}

// OpenThreads lists the threads that are not resolved.
func (t Trail) OpenThreads() []Thread {
	return design.Where(t.Threads(), func(thread *Thread) bool { return thread.Resolution == nil })
}

func (t Trail) thread(number int) (*Thread, error) {
	if thread := design.Find(t.Threads(), func(thread *Thread) bool { return thread.Number == number }); thread != nil {
		return thread, nil
	}
	return nil, fault.New(fault.NotFound, "There is no thread %d.", number)
}

// Comment is a reply to a Thread, or else begins one about a Finding, about the row with a Key, or
// with neither about the revision.
type Comment struct {
	Text    string
	Thread  int
	Finding string
	Key     design.Key
}

// Comment adds a comment, and returns the number of its thread.
func (s *Store) Comment(ctx context.Context, on *projects.Snapshot, by *accounts.User, c Comment) (thread int, err error) {
	e := Event{Kind: Commented, Refers: c.Thread}
	if e.Text, err = cleanText(c.Text, "Write a comment first."); err != nil {
		return 0, err
	}
	thread, err = s.record(ctx, on, by, func(now *Standing) (_ []Event, err error) {
		switch {
		case c.Thread != 0:
			_, err = now.Trail.thread(c.Thread)
		case c.Finding != "":
			if e.Finding, err = now.Finding(c.Finding); err == nil && e.Finding.Key != 0 {
				e.Element = &e.Finding.Subject
			}
		case c.Key != 0:
			e.Element, err = element(on.View(), c.Key)
		}
		return []Event{e}, err
	})
	if c.Thread != 0 {
		thread = c.Thread
	}
	return thread, err
}

func element(v *tables.View, key design.Key) (*explain.Subject, error) {
	t, i, ok := v.Locate(key)
	if !ok {
		return nil, fault.New(fault.NotFound, "There is no such element in this revision.")
	}
	return &explain.Subject{Table: t.Name, Key: key, Element: v.ID(t, t.At(v.Design, i))}, nil
}

// Resolve closes a thread, or with resolved false opens it again. A last comment may go with it.
func (s *Store) Resolve(ctx context.Context, on *projects.Snapshot, by *accounts.User, number int, resolved bool, comment string) error {
	comment, err := cleanText(comment, "")
	if err != nil {
		return err
	}
	_, err = s.record(ctx, on, by, func(now *Standing) (events []Event, err error) {
		thread, err := now.Trail.thread(number)
		if err != nil {
			return nil, err
		}
		open := thread.Resolution == nil
		if comment != "" {
			events, open = append(events, Event{Kind: Commented, Refers: number, Text: comment}), true
		}
		if resolved && open {
			events = append(events, Event{Kind: Resolved, Refers: number})
		} else if !resolved && !open {
			events = append(events, Event{Kind: Reopened, Refers: number})
		}
		return events, nil
	})
	return err
}
