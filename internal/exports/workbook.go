package exports

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/cost"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/formats/sheet"
	"github.com/gradeline-water/gradeline/internal/schedules"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Workbook writes a summary, the results and every input table, each on a sheet of its own.
func (s *Source) Workbook(out io.Writer) error {
	results := book(s.Schedules().Workbook())
	summary, err := s.summary(results)
	if err != nil {
		return err
	}
	var filled, empty []*sheet.Table
	for _, t := range results {
		filled = append(filled, results.sheet(t))
	}
	for _, t := range tables.Project.Tables {
		table := Table(s.view, s.units, t, s.view.Select(t, tables.Query{}))
		if long := dropLongCells(table); long != nil {
			note := "Too long for a cell, and whole in the CSV: " + explain.List(long) + "."
			summary.Rows = append(summary.Rows, []any{"Left empty in " + t.Label, note})
		}
		// An empty table keeps its sheet, or importing it would read whichever other one fitted best.
		if len(table.Rows) == 0 {
			empty = append(empty, table)
		} else {
			filled = append(filled, table)
		}
	}
	return sheet.WriteXLSX(out, slices.Concat([]*sheet.Table{summary}, filled, empty)...)
}

// dropLongCells empties what a cell would cut short. An empty cell imports as no change, and a cut one as a wrong value.
func dropLongCells(t *sheet.Table) (places []string) {
	for i, row := range t.Rows {
		for j, value := range row {
			if text, _ := value.(string); !sheet.FitsCell(text) {
				row[j], places = nil, append(places, fmt.Sprintf("%s%d", sheet.Letter(j), firstRow+i))
			}
		}
	}
	return places
}

func (s *Source) summary(results book) (*sheet.Table, error) {
	t := &sheet.Table{Name: "Summary", Columns: []sheet.Column{
		{Heading: "Item", Format: sheet.Text}, {Heading: "Detail", Format: sheet.Text},
		{Heading: "Figure", Format: sheet.Decimals(2)}, {Heading: "Unit", Format: sheet.Text},
	}}
	add := func(cells ...any) { t.Rows = append(t.Rows, cells) }
	text := func(label, value string) {
		if value != "" {
			add(label, value)
		}
	}
	text("Project", s.Design.Settings.Name)
	text("Client", s.Design.Settings.Client)
	text("Revision", fmt.Sprintf("%d, on the line %s", s.Number, s.LineName))
	text("Saved by", s.AuthorName+", "+s.CreatedAt.UTC().Format("2 Jan 2006, 15:04 UTC"))
	text("Message", s.Message)
	text("Results", s.resultsNote())
	if s.Results == nil {
		text("Verdict", s.Review.Words())
		return t, nil
	}
	digest, err := s.Digest()
	text("Digest", digest)
	sum, bill := &s.Results.Summary, &s.Results.Bill
	text("Findings", units.Plural(sum.Errors, "error")+" and "+units.Plural(sum.Warnings, "warning")+", waived or not")
	text("Verdict", s.Review.Words())
	figure := func(label, note string, q units.Quantity, v design.Opt, unit string) {
		if v.Set {
			value := sheet.Formatted{Value: shown(s.units, q, v.Value), Format: numberFormat(s.units, q)}
			add(label, note, value, strings.TrimSpace(unit+" "+s.units.Unit(q).Symbol))
		}
	}
	year := "In " + s.units.Number(units.Year, sum.DesignYear)
	figure("Population", year, units.Count, sum.Population, "people")
	figure("Average demand", year, units.DailyFlow, sum.AverageMLD, "")
	figure("Peak demand", year, units.Flow, sum.PeakLPS, "")
	lowest := "At " + sum.LowestNode + ", in the first design case or the run over time" +
		when(sum.ShortAlready > 0, ", apart from the nodes that are short already")
	figure("Lowest pressure", lowest, units.Pressure, sum.LowestPressureM, "")
	if sum.ExistingRevision != 0 {
		text("Existing system", fmt.Sprintf("Revision %d", sum.ExistingRevision))
	}
	figure(sum.Words().Length, "Network and routes", units.LongLength, design.Some(sum.PipeLengthM), "")
	figure(sum.Words().Energy, when(sum.GenericPumps, "With generic pumps, not a maker's"), units.Energy, bill.Running.YearlyKWh, "")
	if len(bill.Items) > 0 {
		total := results.live(nil, schedules.BillTotal(bill), bill.Total)
		t.Bold = map[int]bool{len(t.Rows): true}
		caveat := when(sum.Placeholders, "At placeholder rates, which are not quotations. ") + bill.Caveat()
		add("Capital cost", strings.TrimSpace(caveat), total, bill.Currency)
		figure("Capital cost for each person", "", units.Money, bill.Running.PerPerson, bill.Currency)
		figure("Cost of the "+strings.ToLower(sum.Words().Water), "Capital, maintenance and energy", units.PricePerVolume, bill.Running.PerM3, bill.Currency)
		for i, line := range cost.Basis(&s.Design.Catalogue.Office, s.units) {
			text(when(i == 0, "Basis of the bill"), line)
		}
	}
	return t, err
}
