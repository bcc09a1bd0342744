package templates

import (
	"net/url"
	"strings"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/projects"
	"github.com/gradeline-water/gradeline/internal/review"
	"github.com/gradeline-water/gradeline/internal/tables"
)

// LineURL is the address of a page at the head of a revision's line, wherever that is by then.
func LineURL(r *projects.Revision, path string, query ...string) string {
	line := url.Values{}
	if !r.OnMain {
		line.Set("line", itoa(r.LineID))
	}
	return address(ProjectURL(r.ProjectID)+path, line, query)
}

// revisionURL is the address of a page of one revision, on whichever line.
func revisionURL(s *Scope, number int, path string, query ...string) string {
	return address(s.Root+path, url.Values{"rev": {itoa(number)}}, query)
}

func compareURL(s *Scope, from, to int) string {
	return address(s.Root+"/compare", nil, []string{"from", itoa(from), "to", itoa(to)})
}

func elementURL(s *Scope, t *tables.Table, key design.Key) string {
	return s.URL("/history/" + t.Name + "/" + itoa(key))
}

func contributes(s *Scope) bool { return s.User.Role != accounts.Manager }

func stateClass(state review.State) string {
	return map[review.State]string{review.Approved: "good", review.InReview: "active", review.ChangesRequested: "warning"}[state]
}

// subjectOf names what a thread is about as the scope's revision has it, and gives its page if it is still there.
func subjectOf(s *Scope, first *review.Event) (name, href, note string) {
	if f := first.Finding; f != nil {
		if now := s.Review.FindingOf(first); now != nil {
			return "Finding", s.URL("/finding", "id", now.ID()), now.Message
		}
		return "Finding, not in this revision", "", f.Message
	}
	if first.Element == nil {
		return "Revision " + itoa(first.Revision), revisionURL(s, first.Revision, "/compare"), ""
	}
	t, i, ok := s.View.Locate(first.Element.Key)
	if !ok {
		return first.Element.Element, "", "Not in this revision."
	}
	id := s.View.ID(t, t.At(s.View.Design, i))
	return t.Title(id), elementURL(s, t, first.Element.Key), when(id != first.Element.Element, "Then called "+first.Element.Element+".")
}

// deed completes a sentence that starts with who made an event.
func deed(e *review.Event) string {
	revision := "revision " + itoa(e.Revision)
	switch e.Kind {
	case review.Labelled:
		if e.Text == "" {
			return "removed the label of " + revision
		}
		return "labelled " + revision
	case review.Submitted:
		return "submitted " + revision + when(e.Reviewer != "", " to "+e.Reviewer)
	case review.Withdrawn:
		return "withdrew " + revision
	case review.Approval:
		return "approved " + revision
	case review.ChangesAsked:
		return "asked for changes to " + revision
	case review.Waived:
		return "waived “" + e.Finding.Message + "”"
	case review.Unwaived:
		return "withdrew the waiver of “" + e.Finding.Message + "”"
	case review.Resolved, review.Reopened:
		return string(e.Kind) + " thread " + itoa(e.Refers)
	case review.Commented:
	}
	if e.Refers != 0 {
		return "replied in thread " + itoa(e.Refers)
	}
	return "began thread " + itoa(e.Number) + " on " + revision
}

// Deeds says who did each of some events, with what they wrote.
func Deeds(events []review.Event) []string {
	lines := make([]string, len(events))
	for i, e := range events {
		lines[i] = e.Actor + " " + deed(&e) + when(e.Text != "", ": “"+e.Text+"”") + "."
	}
	return lines
}

// taskLink says what a task asks for, and where to do it.
func taskLink(t review.Task) (words, href string) {
	root, line := ProjectURL(t.ProjectID), when(t.Line != "", itoa(t.LineID))
	switch t.Kind {
	case review.Submitted:
		return "Review revision " + itoa(t.Revision), address(root+"/compare", nil, []string{"to", itoa(t.Revision)})
	case review.ChangesAsked:
		return "Make the changes asked of revision " + itoa(t.Revision), address(root+"/review", nil, []string{"line", line})
	default:
		return "Answer a comment", address(root+"/review", nil, []string{"line", line}) + "#thread-" + itoa(t.Thread)
	}
}

func threadsWhere(s *Scope, keep func(*review.Thread) bool) []review.Thread {
	return design.Where(s.Review.Trail.Threads(), keep)
}

func capital(word string) string { return strings.ToUpper(word[:1]) + word[1:] }
