package review

import (
	"fmt"

	"github.com/gradeline-water/gradeline/internal/calc"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/projects"
	"github.com/gradeline-water/gradeline/internal/units"
)

// counted lists errors, doubts and unchecked parts, leaving out those of which there are none.
func counted(errors, doubts, unchecked int) string {
	var parts []string
	add := func(n int, noun string) {
		if n > 0 {
			parts = append(parts, units.Plural(n, noun))
		}
	}
	add(errors, "error")
	add(doubts, "doubt")
	add(unchecked, "unchecked item")
	return explain.List(parts)
}

// OpenWords counts all that stands between the revision and a pass, or is "".
func (v Verdict) OpenWords() string { return counted(v.OpenErrors, v.OpenDoubts, v.OpenUnchecked) }

func (v Verdict) waivedWords() string {
	return counted(v.WaivedErrors, v.WaivedDoubts, v.WaivedUnchecked)
}

// Words is the verdict as a badge or a table's cell gives it.
func (v Verdict) Words() string {
	if v.OlderEngine {
		return v.outcomeWords() + " (older engine)"
	}
	if old := v.existingWords(); old != "" {
		return v.outcomeWords() + "; the existing system has " + old
	}
	return v.outcomeWords()
}

func (v Verdict) existingWords() string { return counted(v.ExistingErrors, v.ExistingDoubts, 0) }

func (v Verdict) outcomeWords() string {
	errors, waived := units.Plural(v.OpenErrors, "error"), v.waivedWords()
	switch {
	case v.Outcome == Passes && waived != "":
		return "Passes with " + waived + " waived"
	case v.Outcome == Passes:
		return "Passes"
	case v.Outcome == Fails && v.WaivedErrors > 0:
		return fmt.Sprintf("Fails: %s, %d more waived", errors, v.WaivedErrors)
	case v.Outcome == Fails:
		return "Fails: " + errors
	case v.Outcome == NotFullyChecked:
		return "Not fully checked"
	case v.Outcome == NothingDesigned:
		return "Nothing designed yet"
	case v.Calculating:
		return "Calculating"
	}
	return "Not calculated"
}

// Sentence is the verdict on a revision as prose gives it.
func (v Verdict) Sentence(revision int) string {
	errors, waived := units.Plural(v.OpenErrors, "error"), v.waivedWords()
	says := "has no results, so it cannot be said to pass"
	switch {
	case v.Outcome == Passes && waived != "":
		says = "passes: it meets the design criteria, apart from " + waived + " waived"
	case v.Outcome == Passes:
		says = "passes: it meets the design criteria"
	case v.Outcome == Fails && v.WaivedErrors > 0:
		says = fmt.Sprintf("fails the design criteria, with %s open and %d waived", errors, v.WaivedErrors)
	case v.Outcome == Fails:
		says = "fails the design criteria, with " + errors
	case v.Outcome == NotFullyChecked:
		says = "is not fully checked: with " + v.OpenWords() + " open, it cannot be said to pass"
	case v.Outcome == NothingDesigned:
		says = "has nothing designed yet, so it cannot be said to pass"
	}
	text := fmt.Sprintf("Revision %d %s.", revision, says)
	if old := v.existingWords(); old != "" {
		text += " The existing system has " + old + " of its own, which the verdict does not count."
	}
	if v.OlderEngine {
		text += " " + EngineNotice(v.Engine)
	}
	return text
}

// EngineNotice is what goes with the verdict of an older engine.
func EngineNotice(engine string) string {
	return fmt.Sprintf("It was calculated by an older engine (%s), and today's (%s) checks more and may say otherwise.",
		engine, calc.Engine)
}

// DoesItPass gives the verdict, and what became of the findings in changes that end at this revision.
func (s *Standing) DoesItPass(changes *projects.Changes) string {
	text, f := s.Sentence(s.snapshot.Number), &changes.Findings
	switch {
	case !changes.Calculated():
	case len(f.New)+len(f.Resolved) == 0:
		text += " No finding is new or resolved."
	default:
		text += fmt.Sprintf(" Findings: %d new, %d resolved, %d unchanged.", len(f.New), len(f.Resolved), len(f.Unchanged))
	}
	if f.SetApart > 0 {
		text += " Set apart as the existing system's: " + units.Plural(f.SetApart, "finding") + "."
	}
	if waivers := s.WaiversSentence(); waivers != "" {
		text += " " + waivers
	}
	if lapses := s.LapsesSentence(); lapses != "" {
		text += " " + lapses
	}
	return text
}

// LapsesSentence counts the waivers that have lapsed, or is "".
func (s *Standing) LapsesSentence() string {
	switch n := len(s.Lapses()); n {
	case 0:
		return ""
	case 1:
		return "1 waiver has lapsed."
	default:
		return units.Plural(n, "waiver") + " have lapsed."
	}
}
