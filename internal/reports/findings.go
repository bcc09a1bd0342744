package reports

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/projects"
	"github.com/gradeline-water/gradeline/internal/reports/typeset"
	"github.com/gradeline-water/gradeline/internal/review"
	"github.com/gradeline-water/gradeline/internal/schedules"
	"github.com/gradeline-water/gradeline/internal/units"
)

func capital(word string) string { return strings.ToUpper(word[:1]) + word[1:] }

// byKind divides sorted findings into runs of one rule and severity.
func byKind(findings explain.Findings) (kinds []explain.Findings) {
	for i, f := range findings {
		if i == 0 || f.Rule != findings[i-1].Rule || f.Severity != findings[i-1].Severity {
			kinds = append(kinds, nil)
		}
		kinds[len(kinds)-1] = append(kinds[len(kinds)-1], f)
	}
	return kinds
}

func (r *report) tally() string {
	open := r.source.Review.Open()
	var counts []string
	for _, severity := range []explain.Severity{explain.Error, explain.Warning, explain.Note} {
		if n := open.Count(severity); n > 0 {
			counts = append(counts, units.Plural(n, string(severity)))
		}
	}
	text := "The checks leave nothing open."
	if counts != nil {
		text = "The checks leave " + explain.List(counts) + " open. An error breaks a design criterion; a warning calls for an engineer's judgement."
	}
	return joined(" ", text, r.source.Review.WaiversSentence(), r.source.Review.LapsesSentence(), r.inheritedInWords())
}

// findingTable lists findings, and of a kind with very many the worst.
func (r *report) findingTable(title string, from *schedules.Source, findings explain.Findings) {
	const most = 20
	t := onPaper(r.schedules.Findings(nil), 0)
	t.Title = title
	for _, kind := range byKind(findings) {
		shown := shortened(r, kind, most)
		t.Rows = append(t.Rows, onPaper(from.Findings(shown), len(shown)).Rows...)
		if rest := len(kind) - len(shown); rest > 0 {
			severity := schedules.SeverityName(kind[0].Severity)
			t.Stress(typeset.Chosen, severity, count(rest)+" more of this kind. "+whereTheRestIs)
		}
	}
	r.Table(t)
}

func (r *report) findings() {
	const mostWaivers = 300
	r.Section("Findings and waivers")
	r.Paragraph(r.tally())
	r.findingTable("Open findings", r.schedules, r.source.Review.Open())
	r.findingTable("There already in the existing system, and not counted", r.schedules, r.results.Inherited)
	t, waived := typeset.Table{Title: "Waivers", Columns: columns("Severity", "Finding", "Reason", "Waived by"), Shares: []float64{0.1, 0.42, 0.3, 0.18}}, r.source.Review.Waived()
	for _, w := range shortened(r, waived, mostWaivers) {
		finding := onPaper(r.schedules.Findings(explain.Findings{w.Finding}), 1).Rows[0].Cells
		t.Add(append(finding, w.Waiver.Text, w.Waiver.Who()+"\n"+date(w.Waiver.At))...)
	}
	r.Table(t)
	r.sayLeftOut(len(waived), mostWaivers, "waiver")
}

func (r *report) history(title string, revisions []projects.Revision) {
	t, trail := typeset.Table{Title: title, Columns: columns(">Revision", "Date", "By", "Change", "Review")}, r.source.Review.Trail
	for _, revision := range revisions {
		var reviewed string
		if state, step := trail.StateOf(revision.Number); state == review.Approved || state == review.ChangesRequested {
			reviewed = fmt.Sprintf("%s by %s, %s", state.Words(), step.Who(), date(step.At)) + when(step.Text != "", ": "+step.Text)
		} else if state != review.Draft {
			reviewed = state.Words()
		}
		t.Add(strconv.Itoa(revision.Number), strings.ReplaceAll(date(revision.CreatedAt), " ", "\u00a0"), revision.AuthorName,
			joined("\n", revision.Message, when(!revision.OnMain, "On the alternative “"+revision.LineName+"”")), joined("\n", trail.LabelOf(revision.Number), reviewed))
	}
	r.Table(dropEmpty(t))
	r.Note(when(len(revisions) == mostListed, "These are the newest "+count(mostListed)+". The project's history has any earlier ones."))
}
