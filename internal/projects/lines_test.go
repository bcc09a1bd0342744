package projects_test

import (
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/gradeline-water/gradeline/internal/app/apptest"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/postgres/pgtest"
	"github.com/gradeline-water/gradeline/internal/projects"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

func set(table, id string, fields ...any) tables.Change {
	change := tables.Change{Table: table, ID: id, Set: map[string]any{}}
	for i := 0; i < len(fields); i += 2 {
		change.Set[fmt.Sprint(fields[i])] = fields[i+1]
	}
	return change
}

// twoServers share a database and no cache.
func twoServers(t testing.TB) [2]*projects.Store {
	url := pgtest.URL(t)
	return [2]*projects.Store{apptest.OpenAt(t, url).Projects, apptest.OpenAt(t, url).Projects}
}

// scheme is a reservoir that feeds two nodes in a row through auto pipes. It is read through another server than it is saved on.
type scheme struct {
	*projects.Store
	reader *projects.Store
	t      *testing.T
	id     int64
}

func newScheme(t *testing.T, stores [2]*projects.Store) *scheme {
	first := must(stores[0].Create(t.Context(), projects.NewProject{Name: "P", Author: projects.Author{Name: "First"}, Changes: []tables.Change{
		set("nodes", "R", "kind", "reservoir", "elevation_m", 50), set("nodes", "A", "demand_lps", 5), set("nodes", "B", "demand_lps", 7),
		set("pipes", "P1", "from", "R", "to", "A", "length_m", 1000), set("pipes", "P2", "from", "A", "to", "B", "length_m", 500),
		set("zones", "Z", "method", "typed", "population", 10), set("censuses", "Z/2011", "population", 5),
	}}))
	return &scheme{stores[0], stores[1], t, first.ProjectID}
}

func (s *scheme) save(base int, changes ...tables.Change) int {
	return must(s.Save(s.t.Context(), projects.Edit{ProjectID: s.id, Base: base, Author: projects.Author{Name: "Second"}, Changes: changes})).Number
}

func (s *scheme) branch(name string, base int, changes ...tables.Change) int {
	return must(s.Branch(s.t.Context(), name, projects.Edit{ProjectID: s.id, Base: base, Changes: changes})).Number
}

func (s *scheme) open(number int) *projects.Snapshot {
	return must(s.reader.Open(s.t.Context(), s.id, number))
}

// adopt takes one side in every clash, and returns those that it met.
func (s *scheme) adopt(source int, side tables.Side) (met []tables.Clash) {
	a := projects.Adoption{ProjectID: s.id, Source: source, Choices: map[string]tables.Side{}}
	for {
		_, err := s.Adopt(s.t.Context(), a)
		clashes, clashed := errors.AsType[tables.Conflict](err)
		if err == nil {
			return met
		} else if !clashed || len(clashes) == len(met) {
			s.t.Fatal(err)
		}
		for _, clash := range clashes {
			a.Choices[clash.Choice] = side
		}
		met = clashes
	}
}

func (s *scheme) wantLengths(want ...float64) {
	s.t.Helper()
	var got []float64
	for _, p := range s.open(0).Design.Pipes {
		got = append(got, p.LengthM)
	}
	if !reflect.DeepEqual(got, want) {
		s.t.Errorf("the main line's lengths are %v, want %v", got, want)
	}
}

func TestAdoptingTwiceAndAfterTheMainLineHasMoved(t *testing.T) {
	t.Parallel()
	s := newScheme(t, twoServers(t))
	b := s.branch("B", 1, set("pipes", "P1", "length_m", 1100))
	s.wantLengths(1000, 500)
	s.save(1, set("pipes", "P1", "length_m", 1200), set("pipes", "P2", "length_m", 600))
	if met := s.adopt(b, tables.Theirs); len(met) != 1 || met[0].Mine != 1100.0 || met[0].Theirs != 1200.0 {
		t.Errorf("the clashes were %+v", met)
	}
	s.wantLengths(1200, 600)
	if _, err := s.Adopt(t.Context(), projects.Adoption{ProjectID: s.id, Source: b}); !fault.Is(err, fault.Conflict) {
		t.Errorf("adopting the same revision again: %v", err)
	}
	// Neither the alternative nor a branch of it raises again what has been settled.
	c := s.branch("C", b, set("nodes", "C"), set("pipes", "P3", "from", "B", "to", "C", "length_m", 70))
	b = s.save(b, set("pipes", "P2", "length_m", 550))
	if met := append(s.adopt(c, tables.Mine), s.adopt(b, tables.Mine)...); len(met) != 1 || met[0].ID != "P2" {
		t.Errorf("the clashes were %+v", met)
	}
	s.wantLengths(1200, 550, 70)

	seen := s.open(0).Number
	head := s.save(seen, set("pipes", "P2", "length_m", 560))
	_, err := s.Adopt(t.Context(), projects.Adoption{ProjectID: s.id, Source: b, Replacing: seen})
	if !fault.Is(err, fault.Conflict) {
		t.Errorf("replacing a revision that is no longer the head: %v", err)
	}
	must(s.Adopt(t.Context(), projects.Adoption{ProjectID: s.id, Source: b, Replacing: head}))
	s.wantLengths(1100, 550)
}

func TestAChoiceDoesNotOutliveTheValuesThatItWasMadeOn(t *testing.T) {
	t.Parallel()
	s := newScheme(t, twoServers(t))
	b := s.branch("B", 1, set("pipes", "P1", "length_m", 1100))
	head := s.save(1, set("pipes", "P1", "length_m", 1200))
	a := projects.Adoption{ProjectID: s.id, Source: b}
	a.Choices = map[string]tables.Side{must(s.PreviewAdoption(t.Context(), a)).Clashes[0].Choice: tables.Mine}
	s.save(head, set("pipes", "P1", "length_m", 1300))
	if _, err := s.Adopt(t.Context(), a); err == nil {
		t.Error("a value that nobody had seen was overwritten")
	}
}

func TestClashesOverWholeRows(t *testing.T) {
	t.Parallel()
	stores := twoServers(t)
	for side, want := range map[tables.Side]string{tables.Mine: "0 zones, 0 censuses, C at 1", tables.Theirs: "1 zones, 1 censuses, C at 2"} {
		s := newScheme(t, stores)
		b := s.branch("B", 1, tables.Change{Table: "zones", ID: "Z", Delete: true}, set("nodes", "C", "elevation_m", 1))
		s.save(1, set("zones", "Z", "lpcd", 90), set("nodes", "C", "elevation_m", 2))
		s.adopt(b, side)
		d := s.open(0).Design
		if got := fmt.Sprintf("%d zones, %d censuses, C at %v", len(d.Zones), len(d.Censuses), d.Nodes[3].ElevationM); got != want || len(d.Nodes) != 4 {
			t.Errorf("taking %s left %d nodes, %s", side, len(d.Nodes), got)
		}
	}
}

func TestRestoringBringsBackTheInputsTheSizesAndTheDigest(t *testing.T) {
	t.Parallel()
	s := newScheme(t, twoServers(t))
	s.save(1, set("nodes", "A", "demand_lps", 90), tables.Change{Table: "pipes", ID: "P2", Delete: true})
	restored := must(s.Restore(t.Context(), s.id, 2, 1, projects.Author{}))
	first, second, third := s.open(1), s.open(2), s.open(3)
	if restored.Number != 3 || len(tables.Project.Diff(first.Design, third.Design)) > 0 || !reflect.DeepEqual(first.Results.Network.Sizes.Pipes, third.Results.Network.Sizes.Pipes) {
		t.Errorf("revision %d is not revision 1 again", restored.Number)
	}
	if must(first.Digest()) != must(third.Digest()) || must(first.Digest()) == must(second.Digest()) {
		t.Error("the digests do not follow the content")
	}
	s.save(3, set("pipes", "P1", "length_m", 800))
	if _, err := s.Restore(t.Context(), s.id, 3, 2, projects.Author{}); !fault.Is(err, fault.Conflict) {
		t.Errorf("restoring over a save that was not seen: %v", err)
	}
	must(s.Restore(t.Context(), s.id, 4, 2, projects.Author{}))
	s.wantLengths(1000)
}

func TestTheDigestDependsOnContentAlone(t *testing.T) {
	t.Parallel()
	stores := twoServers(t)
	a, b := newScheme(t, stores), newScheme(t, stores)
	fresh := must(a.Open(t.Context(), a.id, 1))
	want := must(fresh.Digest())
	altered := func(change func(*projects.Snapshot)) string {
		d, results := *fresh.Design, *fresh.StoredResults()
		other := projects.Snapshot{Design: &d, Results: &results}
		change(&other)
		return must(other.Digest())
	}
	if must(b.open(1).Digest()) != want || altered(func(s *projects.Snapshot) { s.Design.Settings.CatalogueVersion = 9 }) != want {
		t.Error("it depends on the project, on being read back or on the catalogue's number")
	}
	if altered(func(s *projects.Snapshot) { s.Results.Network.Sizes = distribution.Sizes{} }) == want ||
		altered(func(s *projects.Snapshot) { s.Design.Settings.AgedRoughness = false }) == want ||
		altered(func(s *projects.Snapshot) { s.Design.Catalogue.PipeSizes = s.Design.Catalogue.PipeSizes[1:] }) == want {
		t.Error("it misses a result, an unticked input or the catalogue")
	}
	inFeet := fresh.In(units.USCustomary)
	if must(inFeet.Digest()) != want {
		t.Error("it depends on the reader's units")
	}
	if altered(func(s *projects.Snapshot) { s.Results = inFeet.Results }) == want {
		t.Error("the results read the same in feet, so the reader's units were not tried")
	}
}

func TestAnElementsHistoryFollowsItAcrossRenamesAndLines(t *testing.T) {
	t.Parallel()
	s := newScheme(t, twoServers(t))
	s.save(1, set("zones", "Z", "id", "Y"))
	s.save(2, set("zones", "Y", "lpcd", 1))
	b := s.save(s.branch("B", 2), set("censuses", "Y/2011", "population", 6))
	at := s.open(s.save(b, tables.Change{Table: "censuses", ID: "Y/2011", Delete: true}))
	var got []string
	for _, edit := range must(s.ElementHistory(t.Context(), at, tables.Zones, at.Design.Zones[0].Key)) {
		row := edit.Groups[0].Rows[0]
		got = append(got, fmt.Sprint(edit.Number, " ", edit.AuthorName, " ", row.Fate, " ", row.ID))
	}
	if want := "6 Second removed Y/2011; 5 Second changed Y/2011; 2 Second renamed Y; 1 First added Z"; strings.Join(got, "; ") != want {
		t.Errorf("the history is %q", got)
	}
}

func TestAComparisonKeepsCausesApartFromEffects(t *testing.T) {
	t.Parallel()
	s := newScheme(t, twoServers(t))
	s.save(1, set("nodes", "A", "demand_lps", 60), set("nodes", "B", "id", "End", "min_pressure_m", 70))
	from, to := *s.open(1), s.open(2)
	from.Engine = "0"
	c := projects.Explain(&from, to, "")
	if want := "Changed the typed demand of node A from 5.00 L/s to 60.00 L/s; renamed node B to End; set the least pressure of node End to 70.0 m."; c.WhatChanged() != want {
		t.Errorf("it says %q", c.WhatChanged())
	}
	if len(c.Inputs) != 1 || len(c.Resized.Rows) == 0 || c.Resized.Rows[0].ID != "P1" || !strings.Contains(c.WhatFollowed(), "the cost rose") {
		t.Errorf("%d tables changed and %v were resized: %s", len(c.Inputs), c.Resized.Rows, c.WhatFollowed())
	}
	sum := 0.0
	for _, item := range c.Costs {
		sum += item.Difference()
	}
	if units.Fixed(sum, 2) != units.Fixed(to.Summary.Cost-from.Summary.Cost, 2) {
		t.Errorf("the items differ by %v, and the totals by %v", sum, to.Summary.Cost-from.Summary.Cost)
	}
	lowAtEnd := func(f *projects.FindingChange) bool { return f.Rule == "low-pressure" }
	back := projects.Explain(to, &from, "")
	if len(c.Findings.New) == 0 || len(c.Findings.New) != len(back.Findings.Resolved) || design.Find(c.Findings.Unchanged, lowAtEnd) != nil {
		t.Errorf("the findings are %+v", c.Findings)
	}
	if len(c.Caveats) != 1 || !strings.Contains(c.Caveats[0], "versions of the engine") {
		t.Errorf("the caveats are %q", c.Caveats)
	}
}

func TestCloseValuesAreShownApart(t *testing.T) {
	before, after := projects.FieldChange{Column: tables.Pipes.Column("length_m"), Before: 12.31, After: 12.34}.Texts(units.SI)
	if before != "12.31 m" || after != "12.34 m" {
		t.Errorf("they read %s and %s", before, after)
	}
}

func TestTheDatabaseRefusesToBackdateARow(t *testing.T) {
	t.Parallel()
	office := apptest.Open(t)
	s := newScheme(t, [2]*projects.Store{office.Projects, office.Projects})
	s.save(1, set("nodes", "C"))
	for _, sql := range []string{
		`UPDATE pipes SET valid_to = 2`,
		`INSERT INTO censuses (line_id, key, valid_from, zone, year, population) SELECT line_id, 999, 1, zone, 1901, 1 FROM censuses`,
	} {
		if _, err := office.Pool.Exec(t.Context(), sql); err == nil || !strings.Contains(err.Error(), "the revision is finished") {
			t.Errorf("%s: %v", sql, err)
		}
	}
}

func TestAnAdoptedDesignKeepsItsSizes(t *testing.T) {
	t.Parallel()
	s := newScheme(t, twoServers(t))
	b := s.branch("B", 1, set("nodes", "A", "demand_lps", 60))
	want := must(s.open(b).Digest())
	s.adopt(b, tables.Mine)
	head := s.save(s.open(0).Number, set("nodes", "C"), set("pipes", "P3", "from", "B", "to", "C", "length_m", 70))
	replaced := must(s.Adopt(t.Context(), projects.Adoption{ProjectID: s.id, Source: b, Replacing: head}))
	if must(s.open(b+1).Digest()) != want || must(s.open(replaced.Number).Digest()) != want {
		t.Error("the main line is not what the alternative was")
	}
}
