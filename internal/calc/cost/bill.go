// Package cost turns a designed scheme into a bill of quantities and what it costs to run.
package cost

import (
	"slices"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/demand"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/route"
	"github.com/gradeline-water/gradeline/internal/calc/storage"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Item is a line of the bill. Its amount is always its quantity times its rate, to the cent.
type Item struct {
	// ID is the same in every revision that has the item, whatever its names and units. Engine 1 kept none.
	ID string `json:"id,omitempty"`
	// Component is the part of the scheme. A component's items stand together.
	Component   string  `json:"component"`
	Description string  `json:"description"`
	Quantity    float64 `json:"quantity"`
	// Measure is what Quantity measures.
	Measure units.Quantity `json:"measure"`
	Rate    float64        `json:"rate"`
	Amount  float64        `json:"amount"`
	// Of is set on an allowance. Its quantity is then the sum of the amounts of Items[Of[0]:Of[1]], and its rate a fraction.
	Of [2]int `json:"of,omitzero"`
	// Placeholder marks a rate that the office has not replaced with its own.
	Placeholder bool `json:"placeholder,omitempty"`
	// Generic marks a pump that no maker sells.
	Generic bool `json:"generic,omitempty"`
}

// Allowance reports whether the item is a percentage of others.
func (i *Item) Allowance() bool { return i.Of[1] > 0 }

// Bill is what a scheme costs to build and to run.
type Bill struct {
	Currency string  `json:"currency"`
	Items    []Item  `json:"items,omitempty"`
	Total    float64 `json:"total"`
	// Missing names the parts that could not be designed, and so are not in the total.
	Missing []string `json:"missing,omitempty"`
	// Trenches is the working of the earthworks.
	Trenches []Trench `json:"trenches,omitempty"`
	Running  Running  `json:"running"`
}

// HasPlaceholders reports whether any rate in the bill is a placeholder.
func (b *Bill) HasPlaceholders() bool {
	return slices.ContainsFunc(b.Items, func(item Item) bool { return item.Placeholder })
}

// Component is the part of a bill for one part of the scheme.
type Component struct {
	Name   string
	Items  []Item
	Amount float64
}

// Components divides the bill, in its order.
func (b *Bill) Components() (components []Component) {
	for _, item := range b.Items {
		if len(components) == 0 || components[len(components)-1].Name != item.Component {
			components = append(components, Component{Name: item.Component})
		}
		c := &components[len(components)-1]
		c.Items, c.Amount = append(c.Items, item), units.Cents(c.Amount+item.Amount)
	}
	return components
}

// The components other than routes.
const (
	NetworkComponent     = "Distribution network"
	StorageComponent     = "Storage"
	ContingencyComponent = "Contingency"
)

// Scheme is what has been designed.
type Scheme struct {
	Zones      []demand.Zone
	Network    *distribution.Result
	Routes     []route.Result
	Reservoirs []storage.Result
	// Existing is nil unless the project names an existing system.
	Existing *Existing
}

type biller struct {
	Bill
	Scheme
	design *design.Design
	office *design.Office
	// component is the one being billed, and part begins the IDs of its items.
	component, part string
	// pipes and pumps are the amounts that are maintained at their own rates.
	pipes, pumps float64
}

// Price bills all that is new.
func Price(d *design.Design, s Scheme) Bill {
	b := &biller{Scheme: s, design: d, office: &d.Catalogue.Office}
	b.Currency = b.office.Currency
	for i := range s.Routes {
		b.route(&d.Routes[i], &s.Routes[i])
	}
	b.storage()
	b.network()
	b.component, b.part = ContingencyComponent, contingencyPart
	b.allow("contingency", "Contingency on all the above", b.office.ContingencyPercent, 0)
	b.running()
	return b.Bill
}

// add rounds the quantity to what is printed, so that the amount can be checked from the page.
func (b *biller) add(item Item) (amount float64) {
	item.ID = b.part + "/" + item.ID
	item.Component, item.Quantity = b.component, units.Cents(item.Quantity)
	item.Amount = units.Cents(item.Quantity * item.Rate)
	b.Items, b.Total = append(b.Items, item), units.Cents(b.Total+item.Amount)
	return item.Amount
}

func (b *biller) atOfficeRate(id, description string, quantity float64, measure units.Quantity, rate float64) float64 {
	if quantity <= 0 {
		return 0
	}
	return b.add(Item{
		ID: id, Description: description, Quantity: quantity, Measure: measure, Rate: rate,
		Placeholder: b.office.PlaceholderRates,
	})
}

// allow adds a percentage of the items from first onwards.
func (b *biller) allow(id, description string, percent float64, first int) {
	sum := 0.0
	for _, item := range b.Items[first:] {
		sum += item.Amount
	}
	if percent > 0 && first < len(b.Items) {
		b.add(Item{
			ID: id, Description: description, Quantity: sum, Measure: units.Money, Rate: percent / 100,
			Of: [2]int{first, len(b.Items)}, Placeholder: b.office.PlaceholderRates,
		})
	}
}

const fittings = "Fittings and specials, on the pipes above"

func (b *biller) route(input *design.Route, r *route.Result) {
	b.component, b.part = routeComponent(input), ofRow("route", input.Key)
	if r.Items == nil {
		b.Missing = append(b.Missing, "route "+input.ID)
		return
	}
	if b.Existing.HasRoute(input.Key, r) {
		return
	}
	first := len(b.Items)
	add := func(item route.Item) float64 {
		return b.add(Item{
			ID: item.ID, Description: item.Description, Quantity: item.Quantity, Measure: item.Measure, Rate: item.Rate,
			Placeholder: item.Placeholder, Generic: item.Generic,
		})
	}
	for _, item := range r.Items {
		if item.Measure == units.Length {
			b.pipes += add(item)
		}
	}
	b.allow("fittings", fittings, b.office.FittingsPercent, first)
	b.earthworks(b.routeTrenches(r))
	for _, item := range r.Items {
		if item.Measure == units.Power {
			b.pumps += add(item)
		} else if item.Measure != units.Length {
			add(item)
		}
	}
	for _, station := range r.Stations() {
		b.pumps += station.Cost()
	}
}

func routeComponent(input *design.Route) string { return "Route " + input.ID }

// AsBilled returns copies of the routes whose items are their lines in the bill, trench and fittings included,
// so that a route's cost is its subtotal here. One that is built already has no lines, and keeps its own.
func (b *Bill) AsBilled(d *design.Design, routes []route.Result) []route.Result {
	lines := map[string][]route.Item{}
	for _, item := range b.Items {
		_, id, _ := strings.Cut(item.ID, "/")
		lines[item.Component] = append(lines[item.Component], route.Item{
			ID: id, Description: item.Description, Quantity: item.Quantity, Measure: item.Measure, Rate: item.Rate,
			Placeholder: item.Placeholder, Generic: item.Generic,
		})
	}
	billed := slices.Clone(routes)
	for i := range billed {
		if items, isBilled := lines[routeComponent(&d.Routes[i])]; isBilled {
			billed[i].Items = items
		}
	}
	return billed
}

func (b *biller) storage() {
	b.component, b.part = StorageComponent, storagePart
	for i, r := range b.Reservoirs {
		switch input := &b.design.Reservoirs[i]; {
		case input.Existing || b.Existing.hasReservoir(input.Key, r.CapacityM3):
		case r.CapacityM3.Set:
			b.atOfficeRate(ofRow("reservoir", input.Key), "Service reservoir "+input.ID,
				r.CapacityM3.Value, units.Volume, b.office.ReservoirPricePerM3)
		default:
			b.Missing = append(b.Missing, "service reservoir "+input.ID)
		}
	}
}

// Caveat says what the total leaves out for want of a design, or is empty.
func (b *Bill) Caveat() string {
	if len(b.Missing) == 0 {
		return ""
	}
	return "The total leaves out " + explain.List(b.Missing) + ", which could not be designed."
}
