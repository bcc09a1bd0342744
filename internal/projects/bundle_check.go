package projects

import (
	"cmp"
	"errors"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/calc/packing"
)

var errMisfit = errors.New("they do not fit its inputs")

// Checker reads the results of revisions from another server, and checks that they have a place for each of
// their design's rows. It unpacks a stretch of a run only once, however many revisions have it.
type Checker struct {
	// Load gives the data of a part that has none.
	Load func(digest []byte) ([]byte, error)
	// stretches has the times in each stretch that has been found to fit.
	stretches map[stretchIn][]int
}

type stretchIn struct {
	digest       string
	nodes, links int
}

// Check returns a revision's results, or nil for one that has not finished. It fills in the data of the parts
// that it reads, which are all but those that an earlier revision had.
func (c *Checker) Check(stored *Stored, state State, d *design.Design) (*calc.Results, error) {
	parts := map[PartKind][]*Part{}
	for i := range stored.Parts {
		p := &stored.Parts[i]
		ofResults := p.Kind == DocumentPart || p.Kind == CasePart || p.Kind == RunPart
		allowed := p.Kind == SizesPart || ofResults && state == Finished
		if !allowed {
			return nil, errMisfit
		}
		parts[p.Kind] = append(parts[p.Kind], p)
	}
	// In the order in which they will be read back, so that what is checked is what will be shown.
	slices.SortFunc(parts[DocumentPart], func(a, b *Part) int {
		return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.TimeS, b.TimeS))
	})
	var a assembly
	for _, p := range slices.Concat(parts[SizesPart], parts[DocumentPart], parts[CasePart]) {
		if err := c.read(p, &a); err != nil {
			return nil, err
		}
	}
	if state != Finished {
		return nil, nil
	}
	if !resultsFit(&a.Results, d) || !casesFit(a.Network.Cases, parts[CasePart], d) {
		return nil, errMisfit
	}
	return &a.Results, c.checkRun(parts[RunPart], a.Network.Timeline.TimesS, d)
}

func (c *Checker) load(p *Part) (err error) {
	if p.Data == nil {
		p.Data, err = c.Load(p.Digest)
	}
	return err
}

func (c *Checker) read(p *Part, into *assembly) error {
	if err := c.load(p); err != nil {
		return err
	}
	if p.Kind == SizesPart {
		_, err := decodeJSON(p.Data, &distribution.Sizes{})
		return err
	}
	return into.add(*p)
}

func (c *Checker) checkRun(parts []*Part, timesS []int, d *design.Design) error {
	for _, p := range parts {
		times, err := c.timesIn(p, d)
		if err != nil {
			return err
		}
		follows := len(times) <= len(timesS) && slices.Equal(times, timesS[:len(times)])
		if !follows || p.Name != "" || int(p.TimeS) != times[0] {
			return errMisfit
		}
		timesS = timesS[len(times):]
	}
	if len(timesS) > 0 {
		return errMisfit
	}
	return nil
}

func (c *Checker) timesIn(p *Part, d *design.Design) (times []int, err error) {
	key := stretchIn{string(p.Digest), len(d.Nodes), linkCount(d)}
	if times, known := c.stretches[key]; known {
		return times, nil
	}
	if err := c.load(p); err != nil {
		return nil, err
	}
	states, err := packing.Unpack(p.Data)
	if err != nil {
		return nil, err
	}
	for _, state := range states {
		if !stateFits(state, d) {
			return nil, errMisfit
		}
		times = append(times, state.TimeS)
	}
	if c.stretches == nil {
		c.stretches = map[stretchIn][]int{}
	}
	c.stretches[key] = times
	return times, nil
}

func linkCount(d *design.Design) int { return len(d.Pipes) + len(d.Pumps) + len(d.Valves) }

// stateFits requires of a state that converged every series of the balance. Any other it may lack.
func stateFits(s *network.State, d *design.Design) bool {
	if !s.Converged {
		return stateBytes(s) == 0
	}
	for _, variable := range network.Variables {
		length := len(variable.Series(s))
		lacked := length == 0 && !variable.OfEveryBalance()
		if length != variable.Count(len(d.Nodes), linkCount(d)) && !lacked {
			return false
		}
	}
	return true
}

func casesFit(cases []distribution.CaseResult, parts []*Part, d *design.Design) bool {
	for _, c := range cases {
		hasPart := slices.ContainsFunc(parts, func(p *Part) bool { return p.Name == c.ID && p.TimeS == 0 })
		if !hasPart || c.State == nil || !stateFits(c.State, d) {
			return false
		}
	}
	return len(cases) == len(parts) && (len(cases) > 0) == (len(d.Nodes) > 0)
}

func resultsFit(r *calc.Results, d *design.Design) bool {
	unsized := func(p design.Pipe) bool {
		return p.Sizing == design.Auto && len(r.Network.Sizes.Pipes[p.Key].Segments) == 0
	}
	storage := r.Network.Storage
	if proof := r.Network.Sizes.Proof; proof != nil {
		storage = slices.Concat(storage, proof.Storage)
	}
	if slices.ContainsFunc(storage, func(s distribution.Storage) bool { return !s.Fits(d) }) {
		return false
	}
	shares := len(r.Network.Shares.Fraction)
	return len(r.Zones) == len(d.Zones) && len(r.Routes) == len(d.Routes) && len(r.Reservoirs) == len(d.Reservoirs) &&
		(shares == 0 || shares == len(d.Nodes)) && !slices.ContainsFunc(d.Pipes, unsized)
}
