package balance

import (
	"cmp"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
)

// Kind is a kind of place.
type Kind string

// The kinds of place inside a project.
const (
	Zone         Kind = "zone"
	TypedDemands Kind = "typed-demands"
	Offtake      Kind = "off-take"
	Reservoir    Kind = "service-reservoir"
	Route        Kind = "route"
)

// The kinds of place at its edge.
const (
	// NetworkSource is a reservoir node that no service reservoir stands for, or several sources of a network.
	NetworkSource Kind = "network-source"
	// Boundary is where water enters or leaves the project. Nothing beyond it is checked.
	Boundary Kind = "boundary"
	// Missing stands for water that is needed and that nothing brings, and Surplus for water that nothing takes.
	Missing Kind = "missing"
	Surplus Kind = "surplus"
)

// Place is where water comes from or goes to. It has a Key if it is a row of the design.
type Place struct {
	Kind Kind       `json:"kind"`
	Key  design.Key `json:"key,omitempty"`
	Name string     `json:"name"`
}

// IsBoundary reports whether the balance takes the place on trust.
func (p Place) IsBoundary() bool { return p.Kind == Boundary || p.Kind == NetworkSource }

var (
	outside   = Place{Kind: Boundary, Name: "Outside the project"}
	elsewhere = Place{Kind: Boundary, Name: "Elsewhere, as marked"}
	missing   = Place{Kind: Missing, Name: "Nothing"}
	surplus   = Place{Kind: Surplus, Name: "Surplus"}
	typed     = Place{Kind: TypedDemands, Name: "Typed demands"}
)

// Link is water that passes from one place to another.
type Link struct {
	From Place `json:"from"`
	To   Place `json:"to"`
	// Period has no hours where the flow follows a pattern.
	Period Period `json:"period,omitzero"`
	Demand Demand `json:"demand"`
	// Unknown says that the volumes could not be worked out, and AverageOnly that the maximum days were not.
	Unknown     bool `json:"unknown,omitempty"`
	AverageOnly bool `json:"average_only,omitempty"`
	Raw         bool `json:"raw,omitempty"`
	// Note says what the balance assumes.
	Note string `json:"note,omitempty"`
}

func (s *scheme) link(l Link) { s.links = append(s.links, l) }

// downstream orders links as the water flows, with all that enters a place before anything that leaves it.
func downstream(links []Link) []Link {
	into := map[Place][]Place{}
	for _, l := range links {
		into[l.To] = append(into[l.To], l.From)
	}
	depths := map[Place]int{}
	var depth func(Place) int
	depth = func(p Place) int {
		if _, seen := depths[p]; !seen && (p.Kind == Route || p.Kind == Reservoir) {
			depths[p] = 0 // which ends a loop
			for _, from := range into[p] {
				depths[p] = max(depths[p], depth(from)+1)
			}
		}
		return depths[p]
	}
	// What enters from outside stands just before what leaves the place that it enters.
	rank := func(l Link) int { return max(2*depth(l.From), 2*depth(l.To)-2) }
	for _, l := range links {
		rank(l)
	}
	slices.SortStableFunc(links, func(a, b Link) int { return cmp.Compare(rank(a), rank(b)) })
	return links
}
