package schedules_test

import (
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/schedules"
)

func TestAFindingOfTheRunNamesItInWords(t *testing.T) {
	s := schedules.Source{Results: &calc.Results{}}
	if name := s.CaseOf(&explain.Finding{Case: distribution.TimelineCase}); name != "Run over time" {
		t.Errorf("its case is %q", name)
	}
}
