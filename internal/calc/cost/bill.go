// Package cost turns a designed scheme into a bill of quantities.
package cost

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"gradeline/internal/calc/design"
	"gradeline/internal/calc/distribution"
	"gradeline/internal/calc/route"
	"gradeline/internal/calc/storage"
	"gradeline/internal/units"
)

// Item is a line of the bill.
type Item struct {
	// Component is the part of the scheme: the network, or a route.
	Component   string  `json:"component"`
	Description string  `json:"description"`
	Quantity    float64 `json:"quantity"`
	// Measure is what Quantity measures.
	Measure units.Quantity `json:"measure"`
	Rate    float64        `json:"rate"`
	Amount  float64        `json:"amount"`
	// Placeholder marks a rate that the office has not replaced with its own.
	Placeholder bool `json:"placeholder,omitempty"`
	// Generic marks a pump that no maker sells.
	Generic bool `json:"generic,omitempty"`
}

// Bill is the capital cost of a scheme.
type Bill struct {
	Currency string  `json:"currency"`
	Items    []Item  `json:"items,omitempty"`
	Total    float64 `json:"total"`
}

// HasPlaceholders reports whether any rate in the bill is a placeholder.
func (b *Bill) HasPlaceholders() bool {
	return slices.ContainsFunc(b.Items, func(item Item) bool { return item.Placeholder })
}

// NetworkComponent is the component of the distribution pipes.
const NetworkComponent = "Distribution network"

// StorageComponent is the component of the service reservoirs.
const StorageComponent = "Storage"

// Price bills the routes, the new service reservoirs and the network's new pipes.
func Price(d *design.Design, routes []route.Result, reservoirs []storage.Result, sizes distribution.Sizes) Bill {
	office := &d.Catalogue.Office
	b := Bill{Currency: office.Currency}
	for i := range routes {
		for _, item := range routes[i].Items {
			b.add(Item{
				Component: "Route " + d.Routes[i].ID, Description: item.Description, Quantity: item.Quantity, Measure: item.Measure,
				Rate: item.Rate, Placeholder: item.Placeholder, Generic: item.Generic,
			})
		}
	}
	for i, r := range reservoirs {
		if r.CapacityM3.Set && !d.Reservoirs[i].Existing {
			b.add(Item{
				Component: StorageComponent, Description: "Service reservoir " + d.Reservoirs[i].ID, Quantity: r.CapacityM3.Value, Measure: units.Volume,
				Rate: office.ReservoirPricePerM3, Placeholder: office.PlaceholderRates,
			})
		}
	}
	var segments []design.Segment
	for i := range d.Pipes {
		sized := sizes.Pipes[d.Pipes[i].Key]
		segments = append(segments, sized.Segments...)
		if sized.Parallel != nil {
			segments = append(segments, *sized.Parallel)
		}
	}
	b.addPipes(NetworkComponent, segments)
	return b
}

func (b *Bill) add(item Item) {
	item.Amount = cents(item.Quantity * item.Rate)
	b.Items, b.Total = append(b.Items, item), cents(b.Total+item.Amount)
}

func cents(amount float64) float64 { return math.Round(amount*100) / 100 }

func (b *Bill) addPipes(component string, segments []design.Segment) {
	bySize := map[string]design.Segment{}
	for _, s := range segments {
		s.LengthM += bySize[s.Size].LengthM
		bySize[s.Size] = s
	}
	for _, s := range slices.SortedFunc(maps.Values(bySize), func(a, b design.Segment) int {
		return cmp.Or(cmp.Compare(a.Material, b.Material), cmp.Compare(a.BoreMM, b.BoreMM), cmp.Compare(a.Size, b.Size))
	}) {
		b.add(Item{Component: component, Description: "Pipe " + s.Size, Quantity: s.LengthM, Measure: units.Length, Rate: s.PricePerM, Placeholder: s.Placeholder})
	}
}
