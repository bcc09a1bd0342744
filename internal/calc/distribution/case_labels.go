package distribution

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
)

// standardNames are what pages and reports call the standard cases, whether or not a design has them.
var standardNames = []string{
	BaseCase, TimelineCase, string(design.PeakHour), string(design.LeastDemand), "Demands as typed", "Other cases",
}

// labelApart marks each added case that a reader could take for another case. They follow the standard ones.
func labelApart(d *design.Design, cases []*designCase) {
	added := cases[len(cases)-len(d.Cases):]
	taken := map[string]bool{}
	for _, name := range standardNames {
		taken[asRead(name)] = true
	}
	for _, c := range cases[:len(cases)-len(added)] {
		taken[asRead(c.id)] = true
		taken[asRead(c.label)] = true
		if node, isFire := strings.CutPrefix(c.id, "fire-"); isFire {
			taken[asRead("Fire at "+node)] = true
		}
	}
	for _, c := range added {
		name := c.label
		for n := 1; taken[asRead(c.label)]; n++ {
			c.label = name + " (added case)"
			if n > 1 {
				c.label = fmt.Sprintf("%s (added case %d)", name, n)
			}
		}
		taken[asRead(c.label)] = true
	}
}

// asRead leaves out what a reader passes over: letter case, spacing and the hyphens that join words.
func asRead(name string) string {
	words := strings.FieldsFunc(strings.ToLower(name), func(r rune) bool {
		return unicode.IsSpace(r) || unicode.In(r, unicode.Dash, unicode.Pc, unicode.Cf)
	})
	return strings.Join(words, "")
}

// ShortName names a case where there is little room: a standard one by its ID, and an added one by its label.
func (c *CaseResult) ShortName() string {
	if strings.HasPrefix(c.Label, c.ID) {
		return c.Label
	}
	return c.ID
}

// CaseOfFinding returns the design case in which a finding was made, or nil. A route's findings are told apart by
// events and stations, whose names an added case may also have.
func (r *Result) CaseOfFinding(f *explain.Finding) *CaseResult {
	if f.Case == "" || f.Table == "routes" {
		return nil
	}
	return r.Case(f.Case)
}
