package projects_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/gradeline-water/gradeline/internal/app/apptest"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/projects"
	"github.com/gradeline-water/gradeline/internal/tables"
)

// plainRevision is a revision as a person would think of it. Every save adds a node of its own, so nothing clashes.
type plainRevision struct {
	line   string
	parent int
	nodes  map[string]bool
	// has lists the revisions of alternatives whose work it contains.
	has map[int]bool
}

type plainHistory struct {
	*scheme
	revisions []plainRevision
	heads     map[string]int
	steps     []string
}

const mainLine = "Main"

// add makes the next revision of a line as a copy of another.
func (h *plainHistory) add(line string, parent, like int) *plainRevision {
	from, number := h.revisions[like], len(h.revisions)
	next := plainRevision{line, parent, maps.Clone(from.nodes), maps.Clone(from.has)}
	if line != mainLine {
		maps.Copy(next.has, h.revisions[parent].has)
		next.has[number] = true
	}
	h.revisions, h.heads[line] = append(h.revisions, next), number
	return &h.revisions[number]
}

func (h *plainHistory) adopt(source int) {
	main, base := h.heads[mainLine], source
	var brought []int
	for h.revisions[base].line != mainLine && !h.revisions[main].has[base] {
		brought = append(brought, base)
		base = h.revisions[base].parent
	}
	_, err := h.Adopt(h.t.Context(), projects.Adoption{ProjectID: h.id, Source: source})
	if brought == nil && fault.Is(err, fault.Conflict) {
		return
	} else if brought == nil || err != nil {
		h.t.Fatalf("after %s: it should bring %v, and gave %v", strings.Join(h.steps, "; "), brought, err)
	}
	next, before, after := h.add(mainLine, main, main), h.revisions[base].nodes, h.revisions[source].nodes
	for _, number := range brought {
		next.has[number] = true
	}
	maps.DeleteFunc(next.nodes, func(node string, _ bool) bool { return before[node] && !after[node] })
	for node := range after {
		if !before[node] {
			next.nodes[node] = true
		}
	}
}

func (h *plainHistory) step(random *rand.Rand) {
	lines := slices.Sorted(maps.Keys(h.heads))
	line, earlier := lines[random.IntN(len(lines))], 1+random.IntN(len(h.revisions)-1)
	head, main, node := h.heads[line], h.heads[mainLine], fmt.Sprint("N", len(h.revisions))
	say := func(words ...any) { h.steps = append(h.steps, strings.TrimSpace(fmt.Sprintln(words...))) }
	switch kind := random.IntN(12); {
	case kind < 2 && len(lines) < 4:
		say("branch", node, "from", earlier)
		h.branch(node, earlier, set("nodes", node))
		h.add(node, earlier, earlier).nodes[node] = true
	case kind < 4 && earlier != main:
		say("restore", earlier, "on the main line")
		must(h.Restore(h.t.Context(), h.id, main, earlier, projects.Author{}))
		h.add(mainLine, main, earlier)
	case kind < 6 && earlier != head && h.revisions[earlier].line == line:
		say("restore", earlier, "on", line)
		must(h.Restore(h.t.Context(), h.id, head, earlier, projects.Author{}))
		h.add(line, head, earlier)
	case kind == 6 && line != mainLine:
		say("replace with", head)
		must(h.Adopt(h.t.Context(), projects.Adoption{ProjectID: h.id, Source: head, Replacing: main}))
		h.add(mainLine, main, head)
	case kind > 7 && line != mainLine:
		say("adopt", head)
		h.adopt(head)
	default:
		say("save on", line)
		h.save(head, set("nodes", node))
		h.add(line, head, head).nodes[node] = true
	}
}

func (h *plainHistory) check() {
	main, got := h.revisions[h.heads[mainLine]], map[string]bool{}
	for _, n := range h.open(0).Design.Nodes[3:] {
		got[n.ID] = true
	}
	if !maps.Equal(got, main.nodes) {
		h.t.Fatalf("after %s: the main line has %v, want %v", strings.Join(h.steps, "; "), got, main.nodes)
	}
	for _, l := range must(h.reader.Lines(h.t.Context(), h.id))[1:] {
		want := 0
		for number := range main.has {
			if h.revisions[number].line == l.LineName {
				want = max(want, number)
			}
		}
		if l.Adopted != want || (l.AdoptedIn == 0) != (want == 0) {
			h.t.Fatalf("after %s: %s is adopted up to %d, in %d; want up to %d",
				strings.Join(h.steps, "; "), l.LineName, l.Adopted, l.AdoptedIn, want)
		}
	}
}

func TestAdoptingRestoringAndReplacingFollowAPlainModel(t *testing.T) {
	t.Parallel()
	stores := twoServers(t)
	for seed := range uint64(8) {
		first := plainRevision{line: mainLine, nodes: map[string]bool{}, has: map[int]bool{}}
		h := plainHistory{scheme: newScheme(t, stores), revisions: []plainRevision{{}, first}}
		h.heads = map[string]int{mainLine: 1}
		random := rand.New(rand.NewPCG(seed, 14))
		for range 30 {
			h.step(random)
			h.check()
		}
	}
}

func TestAnAlternativeThatGoesBackBeforeAnAdoptionUndoesItWhenAdopted(t *testing.T) {
	t.Parallel()
	s := newScheme(t, twoServers(t))
	b := s.branch("B", 1, set("pipes", "P1", "length_m", 1100))
	s.adopt(b, tables.Mine)
	c := s.branch("C", s.open(0).Number)
	s.adopt(must(s.Restore(t.Context(), s.id, c, 1, projects.Author{})).Number, tables.Mine)
	s.wantLengths(1000, 500)
	s.adopt(b, tables.Mine)
	s.wantLengths(1100, 500)
}

// Release 1 stored an adoption as its source alone, and merged from whatever it had adopted before.
func TestTheAdoptionsOfRelease1AreReadByWhatTheyStored(t *testing.T) {
	t.Parallel()
	office := apptest.Open(t)
	stores := [2]*projects.Store{office.Projects, office.Projects}
	adoptAsThen := func(s *scheme, source int, changes ...tables.Change) {
		must(office.Pool.Exec(t.Context(), `INSERT INTO adoptions (project_id, revision, source) VALUES ($1, $2, $3)`,
			s.id, s.save(s.open(0).Number, changes...), source))
	}
	p1, p2 := set("pipes", "P1", "length_m", 1100), set("pipes", "P2", "length_m", 600)

	leftOut := newScheme(t, stores)
	b := leftOut.branch("B", 1, p1)
	adoptAsThen(leftOut, b, p1)
	must(leftOut.Restore(t.Context(), leftOut.id, 3, 1, projects.Author{}))
	b = leftOut.save(b, p2)
	adoptAsThen(leftOut, b, p2)
	leftOut.adopt(b, tables.Mine)
	leftOut.wantLengths(1100, 600)

	replaced := newScheme(t, stores)
	b, c := replaced.branch("B", 1, p1), replaced.branch("C", 1, p2)
	adoptAsThen(replaced, b, p1)
	adoptAsThen(replaced, c, p2, set("pipes", "P1", "length_m", 1000))
	replaced.adopt(b, tables.Mine)
	replaced.wantLengths(1100, 600)

	merged := newScheme(t, stores)
	adoptAsThen(merged, merged.branch("B", 1, p1), p1)
	adoptAsThen(merged, merged.branch("C", 1, p2), p2)
	if lines := must(merged.Lines(t.Context(), merged.id)); lines[1].AdoptedIn != 3 || lines[2].AdoptedIn != 5 {
		t.Errorf("they were adopted in %d and %d", lines[1].AdoptedIn, lines[2].AdoptedIn)
	}
}

func TestAMessageThatWasTypedIsNotTakenForARestoreOfRelease1(t *testing.T) {
	t.Parallel()
	office := apptest.Open(t)
	s := newScheme(t, [2]*projects.Store{office.Projects, office.Projects})
	s.adopt(s.branch("B", 1, set("pipes", "P1", "length_m", 1100)), tables.Mine)
	must(s.Save(t.Context(), projects.Edit{
		ProjectID: s.id, Base: 3, Message: "Restored revision 1", Changes: []tables.Change{set("nodes", "C")},
	}))
	must(office.Pool.Exec(t.Context(), `CALL recognise_restores(NULL)`))
	if b := must(s.Lines(t.Context(), s.id))[1]; b.AdoptedIn != 3 {
		t.Errorf("it is adopted in %d, and undone in %d", b.AdoptedIn, b.UndoneIn)
	}
}

func TestAnAdoptionSaysThatItTurnedChangesDown(t *testing.T) {
	t.Parallel()
	s := newScheme(t, twoServers(t))
	b := s.branch("B", 1, set("pipes", "P1", "length_m", 1100))
	s.save(1, set("pipes", "P1", "length_m", 1200))
	s.adopt(b, tables.Theirs)
	if got := s.open(0).Message; got != "Adopted B (revision 2), but kept the main line's side in 1 place" {
		t.Errorf("it says %q", got)
	}
}
