package reports

import (
	"fmt"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/figures"
	"github.com/gradeline-water/gradeline/internal/reports/typeset"
	"github.com/gradeline-water/gradeline/internal/schedules"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Design is the design report: every input, its working and its result, for a checker.
func Design(s *Source, o Options) (*typeset.Document, error) {
	r, err := begin("Design report", s, o)
	if err != nil {
		return nil, err
	}
	r.cover()
	r.Upright()
	r.Section("The scheme")
	r.Paragraph(r.design.Settings.Description)
	r.Paragraph(r.scheme())
	r.Tiles(r.keyFigures())
	r.criteria()
	r.forecasts()
	r.demand()
	r.following(schedules.Demand)
	r.storage()
	r.following(schedules.Storage)
	for i := range r.design.Routes {
		r.route(i)
	}
	r.Section("All routes")
	r.following(schedules.Routes)
	r.Section("Distribution network")
	if err := r.network(); err != nil {
		return nil, err
	}
	r.following(schedules.Network)
	r.existingCustomers()
	r.Section("Pumping")
	r.following(schedules.Pumps)
	r.hardyCross()
	r.quantities()
	r.findings()
	r.following(schedules.Checks)
	r.Section("Revision history")
	r.history("", s.history)
	r.Contents()
	return r.Document, nil
}

func (r *report) cover() {
	s := r.source
	r.Space(20)
	r.Letterhead(s.Office.Name, s.Office.Logo, 60)
	r.Space(90)
	r.Headline(r.design.Settings.Name, joined(" ", "Design report", r.forClient()))
	r.Space(50)
	t := typeset.Table{Columns: []typeset.Column{{Muted: true}, {}}, Shares: []float64{0.2, 0.8}, Size: 9.5}
	for _, row := range [][]string{
		{"Client", r.design.Settings.Client}, {"Revision", strings.TrimPrefix(r.revisionName(), "Revision ")}, {"Date", date(s.CreatedAt)}, {"Digest", s.digest},
		{"Units", tables.Settings.Column("units").Display(string(r.units.Choice()), "")},
		{"Calculated by", fmt.Sprintf("Gradeline, engine %s, with catalogue version %d", s.Engine, r.design.Settings.CatalogueVersion)},
	} {
		if row[1] != "" {
			t.Add(row[0], clipped(row[1], 200))
		}
	}
	r.Table(t)
	r.Note("The digest is a SHA-256 fingerprint of the revision's inputs and results. An approval is of that digest and no other.")
	r.Space(10)
	r.standing()
	r.caveats()
	r.Space(10)
	r.signatures()
}

func (r *report) criteria() {
	d := r.design
	r.Section("Criteria and assumptions")
	note := when(d.Criteria.Note != "", "The note on them reads: “"+d.Criteria.Note+"”")
	r.Paragraph(joined(" ", r.schedules.PresetStatement(), note))
	r.schedule(r.schedules.Table("preset_departures"))
	in := func(group string) func(*tables.Column) bool {
		return func(c *tables.Column) bool { return c.Group == tables.Criteria.Column(group).Group }
	}
	if len(d.Zones) > 0 {
		r.fields("Demand", tables.Criteria, 0, in("lpcd"))
	}
	if len(d.Nodes) > 0 {
		r.fields("Limits in the network", tables.Criteria, 0, in("min_pressure_m"))
	}
	r.fields(either(len(d.Routes) > 0, "Limits on routes, and design periods", "Design periods"), tables.Criteria, 0, func(c *tables.Column) bool {
		return in("mains_period_years")(c) && (len(d.Routes) > 0 || c.Quantity == units.Years)
	})
	r.fields("Pipes and prices", tables.Settings, 0, func(c *tables.Column) bool {
		return named("base_year", "aged_roughness", "energy_price_per_kwh", "discount_percent")(c) || c.Name == "network_materials" && len(r.results.Network.Sizes.Pipes) > 0
	})
	r.Note(fmt.Sprintf("Mains are sized for %s, and pumps and reservoirs for %s. Prices are in %s. ", r.year(d.DesignYear()), r.year(d.PumpYear()), r.results.Bill.Currency) +
		"Each step of the working gives its formula, the figures put into it, and the result. The figures are in SI units" +
		when(r.units != units.SI, ", so a result shown in another unit has its SI value below it") + ". In tables of inputs and results, columns that are only results are blue.")
}

func (r *report) forecasts() {
	r.Section("Population forecast")
	for i := range r.design.Zones {
		z, result := &r.design.Zones[i], &r.results.Zones[i]
		r.Subsection(z.ID)
		if design.Find(r.design.Censuses, func(c *design.Census) bool { return c.Zone == z.Key }) != nil {
			r.Figure(figures.Forecasts(r.design, z, result))
			r.censuses(z)
		}
		r.untitled(r.schedules.At(z.Key).Table("forecasts"))
		for _, f := range result.Forecasts {
			if f.Method == z.Method {
				r.working("Working of the chosen method", f.Working)
			}
		}
	}
}

func (r *report) censuses(z *design.Zone) {
	var counts []string
	for _, row := range r.view.OwnedBy(tables.Censuses, z.Key) {
		c := &r.design.Censuses[row]
		counts = append(counts, r.units.Number(units.Count, c.Population)+" in "+r.year(c.Year))
	}
	r.Paragraph("Censuses: " + strings.Join(counts, "; ") + ".")
}

func (r *report) demand() {
	r.Section("Demand")
	r.list("Zones in "+r.year(r.design.DesignYear()), tables.Zones, r.allRows(tables.Zones),
		"id", "reservoir", "sharing", "lpcd", "losses_percent", "design_population", "average_mld", "max_day_mld", "peak_flow_lps", "fire_flow_lps")
	r.list("Bulk users", tables.BulkUsers, r.allRows(tables.BulkUsers))
	for i, z := range r.results.Zones {
		if name := r.design.Zones[i].ID; z.Design != nil {
			r.working(name+" in "+r.year(z.Design.Year)+", for mains", z.Design.Working)
			r.working(name+" in "+r.year(z.PumpYear.Year)+", for pumps and storage ("+r.units.Number(units.Count, z.PumpYear.Population)+" people)", z.PumpYear.Working)
		}
	}
}

func (r *report) storage() {
	r.Section("Storage")
	for i := range r.results.Reservoirs {
		result := &r.results.Reservoirs[i]
		r.Subsection(r.design.Reservoirs[i].ID)
		if result.CapacityM3.Set {
			r.Paragraph("The capacity is " + r.units.Format(units.Volume, result.CapacityM3.Value) +
				when(result.NeededM3.Set, ", against "+r.units.Format(units.Volume, result.NeededM3.Value)+" needed") + ".")
		}
		r.fields("Inputs", tables.ServiceReservoirs, i, everyColumn)
		if result.Curve != nil {
			r.Heading("Mass curve of the maximum day")
			r.Figure(figures.MassCurve(result.Curve, r.units))
		}
		r.working("Volume and level", result.Working)
	}
}
