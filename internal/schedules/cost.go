package schedules

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/cost"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/units"
)

const genericPump = "generic, not a maker's"

// bill has one row in a sheet for each item, and no subtotals, so that a checker can sort, filter and reprice it.
func bill(s *Source) *Table {
	b := &s.Results.Bill
	t := s.newTable(
		text("number", "Item").only(Print|API),
		text("component", "Component").only(data),
		prose("description", "Description").inSheetsAs("Item"),
		number("quantity", "Quantity", units.Plain).rounded(Cents),
		text("unit", "Unit"),
		number("rate", "Rate", units.Plain).rounded(Rate).priced(),
		amount("amount", "Amount").live(),
		text("note", "Note").only(Sheets),
		flag("generic", "Generic pump").only(API),
		flag("placeholder", "Placeholder rate").only(API),
	)
	row, marked := 0, hasOwnRates(b)
	for i, component := range b.Components() {
		t.heading(fmt.Sprintf("%d  %s", i+1, component.Name))
		for k := range component.Items {
			item := &component.Items[k]
			quantity, rate, product := s.pricing(item, row)
			marks := badges(caveat(item.Generic, genericPump), caveat(item.Placeholder && marked, "placeholder rate"))
			note := joined(" ", when(item.Generic, "Generic pump."), when(item.Placeholder, "Placeholder rate."))
			t.add(fmt.Sprintf("%d.%d", i+1, k+1), item.Component, with(item.Description, Look{Badges: marks}),
				quantity, item.Unit(s.Units), rate, product, note, item.Generic, item.Placeholder)
			row++
		}
		subtotal := values{"component": component.Name, "description": "Subtotal", "amount": component.Amount}
		sum := t.addSparse(Subtotal, subtotal)
		sum.In = API
		if len(component.Items) > 1 {
			sum.In |= Print
		}
	}
	if row > 0 {
		total := with(b.Total, Look{Formula: formula("SUM(%s)", Ref{Column: "amount", Last: row - 1})})
		t.addSparse(Total, values{
			"component": "Total", "description": with(nil, Look{Wording: "Total"}), "amount": total, "note": b.Caveat(),
		})
	}
	t.note(b.Caveat())
	t.note(PlaceholderCaveat(b))
	return t
}

// BillTotal is a formula for the bill's total, in another sheet of the workbook.
func BillTotal(b *cost.Bill) *Formula {
	return formula("%s", Ref{Schedule: "bill", Column: "amount", First: len(b.Items), Last: len(b.Items)})
}

// pricing gives the quantity, rate and amount of the item in a row of the bill's sheet.
func (s *Source) pricing(item *cost.Item, row int) (quantity, rate, product Cell) {
	scale := s.Units.Unit(item.Measure).Scale
	measured := Look{Converted: design.Some(item.Quantity * scale), Wording: item.QuantityText(s.Units)}
	if item.Allowance() {
		measured.Formula = formula("SUM(%s)", Ref{Column: "amount", First: item.Of[0], Last: item.Of[1] - 1})
	}
	pattern := "ROUND(%s*%s,2)"
	if scale != 1 || item.Allowance() {
		pattern = "ROUND(ROUND(%s*%s,6),2)" // or the dust of a conversion or a sum could tip half a cent the other way
	}
	beside := func(column string) Ref { return Ref{Column: column, First: row, Last: row} }
	return with(item.Quantity, measured),
		with(item.Rate, Look{Converted: design.Some(item.Rate / scale), Wording: item.RateText(s.Units)}),
		with(item.Amount, Look{Formula: formula(pattern, beside("quantity"), beside("rate"))})
}

// hasOwnRates says whether placeholders need marking one by one.
func hasOwnRates(b *cost.Bill) bool {
	return slices.ContainsFunc(b.Items, func(item cost.Item) bool { return !item.Placeholder })
}

// PlaceholderCaveat says which of a bill's rates are placeholders, or is empty.
func PlaceholderCaveat(b *cost.Bill) string {
	if hasOwnRates(b) {
		return when(b.HasPlaceholders(), "Marked rates are placeholders, not quotations.")
	}
	return when(b.HasPlaceholders(), "All rates are placeholders, not quotations.")
}

func components(s *Source) *Table { return s.componentTable(s.Results.Bill.Components()) }

// MainComponents is the cost by component in at most so many rows, for which it joins the smallest.
func (s *Source) MainComponents(most int) *Table {
	parts := s.Results.Bill.Components()
	if len(parts) > most {
		slices.SortStableFunc(parts, func(a, b cost.Component) int { return cmp.Compare(b.Amount, a.Amount) })
		rest := cost.Component{Name: units.Plural(len(parts)-most+1, "smaller component")}
		for _, part := range parts[most-1:] {
			rest.Amount += part.Amount
		}
		parts = append(parts[:most-1], rest)
	}
	t := s.componentTable(parts)
	t.Title = named("cost_by_component").Title
	return t
}

func (s *Source) componentTable(parts []cost.Component) *Table {
	t := s.newTable(
		prose("component", "Component"),
		amount("amount", "Amount").live(),
		number("share_percent", "Share", units.Percent).sinceRelease2(),
	)
	total, first := s.Results.Bill.Total, 0
	add := func(name string, sum float64, of Ref) *Row {
		return t.add(name, with(sum, Look{Formula: formula("SUM(%s)", of)}), 100*sum/total)
	}
	for _, part := range parts {
		next := first + len(part.Items)
		add(part.Name, part.Amount, Ref{Schedule: "bill", Column: "amount", First: first, Last: next - 1})
		first = next
	}
	if len(parts) > 0 {
		add("Total", total, Ref{Column: "amount", Last: len(parts) - 1}).Role = Total
	}
	return t
}

func trenches(s *Source) *Table {
	all := s.Results.Bill.Trenches
	shared := slices.ContainsFunc(all, func(trench cost.Trench) bool { return trench.Pipes > 1 })
	t := s.newTable(
		text("component", "Component"),
		number("pipes", "Pipes in the trench", units.Count).printedIf(shared),
	)
	names := []string{"outside_mm", "length_m", "width_m", "depth_m", "excavation_m3", "bedding_m3", "backfill_m3"}
	for i, measure := range (&cost.Trench{}).Measures() {
		t.Columns = append(t.Columns, number(names[i], measure.Label, measure.Quantity))
	}
	for _, trench := range all {
		row := []any{trench.Component, trench.Pipes}
		for _, measure := range trench.Measures() {
			row = append(row, measure.Value)
		}
		t.add(row...)
	}
	return t
}

// runningCosts has one row, where there is anything to run or to repay.
func runningCosts(s *Source) *Table {
	words := s.Results.Summary.Words()
	t := s.newTable(
		number("yearly_kwh", words.Energy, units.Energy),
		number("energy_cost", "Its cost", units.Money).priced(),
		number("upkeep_cost", "Maintenance a year", units.Money).priced(),
		number("capital_charge", "Capital charge a year", units.Money).priced(),
		number("yearly_m3", words.Water+" a year", units.Volume),
		number("cost_per_m3", "Cost of "+strings.ToLower(words.Water), units.PricePerVolume).priced(),
		amount("capital_per_person", "Capital for each person"),
	)
	b := &s.Results.Bill
	if r := &b.Running; b.Total > 0 || r.YearlyKWh.Value != 0 {
		t.add(r.YearlyKWh, r.EnergyCost, r.UpkeepCost, r.CapitalCharge, r.YearlyM3, r.PerM3, r.PerPerson)
	}
	t.note(b.Caveat())
	return t
}
