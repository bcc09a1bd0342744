package web_test

import (
	"encoding/csv"
	"math"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/web/webtest"
)

// inBaseUnits has the size of each unit that working shows, from the definitions of the foot and the US gallon.
var inBaseUnits = map[string]float64{
	"m": 1, "km": 1e3, "mm": 1e-3, "ft": 0.3048, "in": 0.0254, "mi": 1609.344, "psi": 0.3048 / 0.4333,
	"m³/s": 1, "L/s": 1e-3, "m³/h": 1.0 / 3600, "ML/day": 1.0 / 86.4,
	"gpm": 3.785411784e-3 / 60, "MGD": 3.785411784 / 86.4,
	"m/s": 1, "ft/s": 0.3048, "m²": 1, "ft²": 0.3048 * 0.3048, "m³": 1, "gal": 3.785411784e-3, "kW": 1, "hp": 0.7457,
	"m/m": 1, "m/km": 1e-3, "ft/1000 ft": 1e-3, "L/person/day": 1, "gal/person/day": 3.785411784,
}

// printedFigure reads "1.792 ML/day" as its number, its unit and half of its last place.
func printedFigure(t *testing.T, text string) (value float64, unit string, rounding float64) {
	t.Helper()
	number, unit, _ := strings.Cut(text, " ")
	value, err := strconv.ParseFloat(strings.ReplaceAll(number, ",", ""), 64)
	if err != nil {
		t.Errorf("%q is no figure", text)
	}
	_, decimals, _ := strings.Cut(number, ".")
	return value, unit, math.Pow10(-len(decimals)) / 2
}

// followLine does what a checker does with a line of working, and reports whether it has a conversion.
func followLine(t *testing.T, line, shownIn string) bool {
	t.Helper()
	if arithmetic, taken, isTaken := strings.Cut(line, ", taken as "); isTaken {
		sum, result, _ := strings.Cut(arithmetic, " = ")
		worked, err := explain.Evaluate(sum)
		given, _, rounding := printedFigure(t, result)
		if err != nil || math.Abs(worked-given) > rounding || !strings.Contains(taken, " kW") {
			t.Errorf("%s is not a motor's power and its rating", line)
		}
		return strings.Contains(taken, " = ")
	}
	parts := strings.Split(line, " = ")
	if len(parts) < 3 {
		return false
	}
	worked, err := explain.Evaluate(parts[0])
	si, siUnit, siRounding := printedFigure(t, parts[1])
	shown, unit, rounding := printedFigure(t, parts[2])
	// A small difference of two levels keeps the rounding of their six figures.
	gives := math.Abs(worked-si) <= siRounding+1e-4*math.Abs(si)+1e-3*float64(strings.Count(parts[0], "−"))
	if err != nil || !gives && !strings.HasSuffix(parts[0], "rounded up") {
		t.Errorf("%s: the arithmetic gives %g (%v)", line, worked, err)
	}
	from, to := inBaseUnits[siUnit], inBaseUnits[unit]
	if unit != shownIn || from*to != 0 && math.Abs(si*from-shown*to) > siRounding*from+rounding*to {
		t.Errorf("%s is no conversion to %s", line, shownIn)
	}
	return true
}

func TestEachLineOfWorkingGivesItsSIResultAndThenConvertsIt(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := c.NewProject(true)
	for _, system := range []string{"si", "si-m3h", "si-mld", "us"} {
		p.Save(webtest.Set("settings", "", "units", system, "client", system))
		file := c.Get(p.Path("/export/working.csv")).Want(http.StatusOK).Body
		rows, err := csv.NewReader(strings.NewReader(file)).ReadAll()
		if err != nil {
			t.Fatal(err)
		}
		value, unit, converted := slices.Index(rows[0], "Value"), slices.Index(rows[0], "Unit"), 0
		for _, row := range rows[1:] {
			// A sheet guards a cell that starts with a minus.
			line := strings.TrimPrefix(row[len(row)-1], "'")
			if followLine(t, line, row[unit]) {
				converted++
				continue
			}
			shown, _, _ := printedFigure(t, row[value])
			worked, err := explain.Evaluate(line)
			if err == nil && !strings.Contains(line, " = ") && !strings.HasSuffix(line, "rounded up") &&
				math.Abs(worked-shown) > 1e-4*math.Abs(shown)+2e-3 {
				t.Errorf("in %s, %s is %g, and is shown as %g %s with no conversion",
					system, line, worked, shown, row[unit])
			}
		}
		if converted == 0 {
			t.Errorf("no line in %s has a conversion", system)
		}
	}
	const line = "13271.7 × 135 / 10⁶ = 1.792 ML/day = 0.473 MGD"
	c.Get(p.Path("/demand")).Want(http.StatusOK, line)
	c.Get(p.Path("/reports/export.pdf")).WantInPDF(line)
}
