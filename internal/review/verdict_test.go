package review_test

import (
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/projects"
	"github.com/gradeline-water/gradeline/internal/review"
)

func TestOnlyACheckedDesignWithNothingOpenPasses(t *testing.T) {
	finished := func(s calc.Summary) projects.Revision {
		return projects.Revision{State: projects.Finished, Summary: &s}
	}
	type open = explain.Tally
	for _, c := range []struct {
		revision projects.Revision
		open     open
		outcome  review.Outcome
		words    string
	}{
		{projects.Revision{State: projects.Pending}, open{}, review.NoResults, "Calculating"},
		{projects.Revision{State: projects.Failed}, open{}, review.NoResults, "Not calculated"},
		{finished(calc.Summary{}), open{}, review.NothingDesigned, "Nothing designed yet"},
		{finished(calc.Summary{Cost: 9000}), open{}, review.NothingDesigned, "Nothing designed yet"},
		{finished(calc.Summary{Errors: 1}), open{}, review.NothingDesigned, "Nothing designed yet"},
		{finished(calc.Summary{Errors: 1}), open{Errors: 1}, review.Fails, "Fails: 1 error"},
		{finished(calc.Summary{Population: design.Some(800)}), open{}, review.Passes, "Passes"},
		{finished(calc.Summary{LowestPressureM: design.Some(20)}), open{}, review.Passes, "Passes"},
		{finished(calc.Summary{PipeLengthM: 5, Warnings: 3}), open{}, review.Passes, "Passes"},
		{finished(calc.Summary{PipeLengthM: 5, Errors: 3}), open{Errors: 2}, review.Fails, "Fails: 2 errors, 1 more waived"},
		{finished(calc.Summary{PipeLengthM: 5, Errors: 3}), open{}, review.Passes, "Passes with 3 errors waived"},
		{finished(calc.Summary{Population: design.Some(800), ForecastOnly: true}), open{}, review.NothingDesigned, "Nothing designed yet"},
		{finished(calc.Summary{PipeLengthM: 5, Doubts: 1}), open{Doubts: 1}, review.NotFullyChecked, "Not fully checked"},
		{finished(calc.Summary{PipeLengthM: 5, Errors: 1, Unchecked: 1}), open{Unchecked: 1}, review.NotFullyChecked, "Not fully checked"},
		{finished(calc.Summary{PipeLengthM: 5, Errors: 1, Doubts: 1}), open{Errors: 1, Doubts: 1}, review.Fails, "Fails: 1 error"},
		{
			finished(calc.Summary{PipeLengthM: 5, Errors: 1, Doubts: 2, Unchecked: 1}), open{}, review.Passes,
			"Passes with 1 error, 2 doubts and 1 unchecked item waived",
		},
	} {
		v := review.Judge(&c.revision, c.open)
		if v.Outcome != c.outcome || v.Words() != c.words || v.Passes() != (c.outcome == review.Passes) {
			t.Errorf("%+v with %+v open: got %s, %q", c.revision.Summary, c.open, v.Outcome, v.Words())
		}
	}
}
