// Package design holds a project's inputs as plain typed rows. Package tables describes their
// columns, and package calc turns them into results. Each number's unit is in its field's name.
package design

import (
	"sort"

	"github.com/gradeline-water/gradeline/internal/units"
)

// Key identifies a row for good, across renames, revisions and lines. Keys are unique among all
// of a project's tables, so one reference can point into several. Zero refers to nothing.
type Key int64

// Row is the part that every row has.
type Row struct{ Key Key }

// Base gives generic code access to the key of any row.
func (r *Row) Base() *Row { return r }

// Design is every input of one revision. Rows are in the order of their keys. A design that has
// been saved is shared between readers and is never changed in place.
type Design struct {
	Settings Settings
	Criteria Criteria

	Zones     []Zone
	Censuses  []Census
	BulkUsers []BulkUser

	Network
	Studies
	Mapping

	Transmission

	Catalogue Catalogue

	Comparison *Comparison
}

// Settings are the project's name and the choices that apply throughout it.
type Settings struct {
	Row
	Name             string
	Client           string
	Description      string
	Units            units.System
	CatalogueVersion int
	// BaseYear is the year of commissioning, from which design periods run.
	BaseYear int
	// NetworkMaterials are those that auto pipes may use. The first stands in wherever a pipe names none.
	NetworkMaterials []string
	// AgedRoughness selects a material's design roughness over that of new pipe.
	AgedRoughness bool

	EnergyPricePerKWh float64
	DiscountPercent   float64

	// ExistingRevision is the revision that stands for what is built already, or 0.
	ExistingRevision int
	// The margins are by how much the design may worsen one of its failures: a pressure, and any other figure.
	ExistingMarginM, ExistingMarginPercent float64
}

// DesignYear is the year for which mains are sized.
func (d *Design) DesignYear() float64 {
	return float64(d.Settings.BaseYear + d.Criteria.MainsPeriodYears)
}

// PumpYear is the year for which pumps and service reservoirs are sized.
func (d *Design) PumpYear() float64 {
	return float64(d.Settings.BaseYear + d.Criteria.PumpPeriodYears)
}

// Index maps each row's key to its position.
func Index[T any, P interface {
	*T
	Base() *Row
}](rows []T) map[Key]int {
	index := make(map[Key]int, len(rows))
	for i := range rows {
		index[P(&rows[i]).Base().Key] = i
	}
	return index
}

// Where returns the rows that pass a test.
func Where[T any](rows []T, keep func(*T) bool) []T {
	var kept []T
	for i := range rows {
		if keep(&rows[i]) {
			kept = append(kept, rows[i])
		}
	}
	return kept
}

// Find returns the first row that passes a test, or nil.
func Find[T any](rows []T, match func(*T) bool) *T {
	for i := range rows {
		if match(&rows[i]) {
			return &rows[i]
		}
	}
	return nil
}

// ByKey returns the row that has a key, or nil.
func ByKey[T any, P interface {
	*T
	Base() *Row
}](rows []T, key Key) *T {
	i := sort.Search(len(rows), func(i int) bool { return P(&rows[i]).Base().Key >= key })
	if i == len(rows) || P(&rows[i]).Base().Key != key {
		return nil
	}
	return &rows[i]
}

// ShownIn gives a choice of units as it applies to the design.
func (d *Design) ShownIn(choice units.System) units.System {
	return choice.WithEmitterExponent(d.Options.EmitterExponent)
}

// OwnUnits are those that the design's settings choose.
func (d *Design) OwnUnits() units.System { return d.ShownIn(d.Settings.Units) }
