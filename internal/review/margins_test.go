package review

import (
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/explain"
)

func TestAWaiverCoversWhatIsNotMateriallyWorse(t *testing.T) {
	breach := func(rule string, value, limit float64) *explain.Finding {
		return (&explain.Finding{Rule: rule, Severity: explain.Error}).Against(value, limit)
	}
	said := func(element, message string) *explain.Finding {
		return &explain.Finding{Subject: explain.Subject{Element: element}, Severity: explain.Error, Message: message}
	}
	warning := func(kind explain.Kind) *explain.Finding {
		return &explain.Finding{Severity: explain.Warning, Kind: kind}
	}
	// 100 gpm are 6.309 L/s.
	island := said("Island", "No source reaches Island, leaving 100.0 gpm unserved.")
	for name, c := range map[string]struct {
		waived, now       *explain.Finding
		today, inRelease1 bool
	}{
		"better":               {breach("low-pressure", 10, 14), breach("low-pressure", 13, 14), true, true},
		"within the margin":    {breach("low-pressure", 10, 14), breach("low-pressure", 9.76, 14), true, false},
		"past the margin":      {breach("low-pressure", 10, 14), breach("low-pressure", 9.74, 14), false, false},
		"a stricter limit":     {breach("low-pressure", 10, 14), breach("low-pressure", 10, 15), false, false},
		"worse, limit relaxed": {breach("low-pressure", 10, 14), breach("low-pressure", 9, 12), false, false},
		"a little faster":      {breach("high-velocity", 3, 2), breach("high-velocity", 3.04, 2), true, false},
		"faster":               {breach("high-velocity", 3, 2), breach("high-velocity", 3.06, 2), false, false},
		"a level, 4 % worse":   {breach("too-little-head", 1490, 1500), breach("too-little-head", 1489.6, 1500), true, false},
		"a level, 6 % worse":   {breach("too-little-head", 1490, 1500), breach("too-little-head", 1489.4, 1500), false, false},
		"the other limit":      {breach("doubt", 1, 50), breach("doubt", 161, 160), false, false},
		"renamed":              {island, said("Isle", "No source reaches Isle, leaving 100.0 gpm unserved."), true, false},
		"in other units":       {island, said("Island", "No source reaches Island, leaving 6.31 L/s unserved."), true, false},
		"more unserved":        {island, said("Island", "No source reaches Island, leaving 1,100.0 gpm unserved."), false, false},
		"more, in other units": {island, said("Island", "No source reaches Island, leaving 7.00 L/s unserved."), false, false},
		"a name like a figure": {said("1", "Pump 1 in the well fails."), said("9", "Pump 9 in the well fails."), true, false},
		"now with a figure":    {said("Z", "Zone Z has no junctions."), breach("zone-not-shared", 9, 0), false, false},
		"a volume that grew":   {breach("raw-water", 100, 0), breach("raw-water", 106, 0), false, false},
		"now a doubt":          {warning(""), warning(explain.Doubt), true, true},
		"now unchecked":        {warning(""), warning(explain.Unchecked), false, false},
		"now an error":         {warning(explain.Unchecked), said("", ""), false, false},
	} {
		if today, then := covers(c.waived, c.now), coveredInRelease1(c.waived, c.now); today != c.today || then != c.inRelease1 {
			t.Errorf("%s: covered today %t, and in release 1 %t", name, today, then)
		}
	}
}
