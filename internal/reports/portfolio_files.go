package reports

import (
	"fmt"
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/formats/sheet"
	"github.com/gradeline-water/gradeline/internal/reports/typeset"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Figures are the portfolio's totals, as its page and its PDF head it.
func (p *Portfolio) Figures() []typeset.Tile {
	lengthNote := either(p.hasExtension(), "of extensions, only the new", "new and existing")
	tiles := []typeset.Tile{
		{Label: "Projects", Value: count(len(p.Entries)), Note: when(p.Uncalculated > 0, count(p.Uncalculated)+" without results, not added in")},
		{Label: "People served", Value: p.Units.Number(units.Count, p.Population), Note: "each in its design year"},
		{Label: "Pipe length", Value: p.Units.Format(units.LongLength, p.LengthM), Note: lengthNote},
	}
	for _, total := range p.Costs {
		tiles = append(tiles, typeset.Tile{Label: "Cost in " + total.Currency, Value: units.Fixed(total.Amount, 0), Note: total.Caveat()})
	}
	return append(tiles,
		typeset.Tile{Label: "Open errors", Value: count(p.OpenErrors)},
		typeset.Tile{Label: "Waiting for review", Value: count(p.InReview), Note: when(p.InReview > 0, "longest "+WaitWords(p.LongestWait))})
}

func (p *Portfolio) hasExtension() bool {
	return slices.ContainsFunc(p.Entries, func(e Entry) bool { return e.IsExtension() })
}

// Document is the portfolio for printing.
func (p *Portfolio) Document(office Letterhead, o Options) (*typeset.Document, error) {
	paper, err := o.paper(p.Units)
	if err != nil {
		return nil, err
	}
	d := typeset.New(typeset.Frame{
		Paper: paper, Title: joined(": ", "Portfolio", office.Name), Author: office.Name, Date: p.At, Status: p.At.UTC().Format("2 Jan 2006, 15:04 UTC"),
		Footer: "Each project is at the newest revision of its main line. * At placeholder prices. † Leaves out a part that could not be designed.",
	})
	d.Sideways()
	d.Letterhead(office.Name, office.Logo, 34)
	d.Headline("Portfolio", p.Words())
	d.Tiles(p.Figures())
	t := typeset.Table{Columns: columns("Project", "Client", ">Revision", "Saved", "State", ">Waiting", "Verdict", ">People", ">"+p.Units.Heading("Pipe length", units.LongLength), ">Cost", "")}
	for i := range p.Entries {
		e := &p.Entries[i]
		figures := []string{e.Verdict().Words(), "–", "–", "–", ""}
		if s := e.Summary; s != nil {
			figures = []string{
				e.Verdict().Words(), when(s.Population.Set, p.Units.Number(units.Count, s.Population.Value)), p.Units.Number(units.LongLength, s.PipeLengthM),
				units.Fixed(s.Cost, 0), joined("\u00a0", s.Currency, when(s.Placeholders, "*"), when(s.CostIncomplete, "†")),
			}
		}
		name := e.Name + when(e.IsExtension(), " (extension)") + when(e.Archived, " (archived)")
		cells := []string{name, e.Client, count(e.Number), date(e.CreatedAt), e.Review.Words(), WaitWords(p.Wait(e))}
		t.Add(append(cells, figures...)...)
	}
	d.Table(t)
	d.Paragraph(when(p.hasExtension(), "An extension's pipe length and cost are those of its new works."))
	d.Paragraph(when(len(p.Entries) == 0, "No project matches."))
	return d, nil
}

// Sheet is the portfolio for a spreadsheet. Each currency has a column of its own, so that no sum can mix two.
func (p *Portfolio) Sheet() *sheet.Table {
	whole := sheet.Decimals(0)
	t := &sheet.Table{Name: "Portfolio", Columns: []sheet.Column{
		{Heading: "Project", Format: sheet.Text}, {Heading: "Client", Format: sheet.Text}, {Heading: "Revision"}, {Heading: "Saved (UTC)"}, {Heading: "State"},
		{Heading: "Waiting (days)", Format: sheet.Decimals(1)}, {Heading: "Open errors", Format: whole}, {Heading: "People", Format: whole},
		{Heading: p.Units.Heading("Pipe length", units.LongLength), Format: sheet.Decimals(2)},
	}}
	const firstSummed = 6
	sums := []float64{float64(p.OpenErrors), p.Population, p.Units.Show(units.LongLength, p.LengthM)}
	for _, total := range p.Costs {
		t.Columns, sums = append(t.Columns, sheet.Column{Heading: "Cost (" + total.Currency + ")", Format: sheet.Decimals(2)}), append(sums, total.Amount)
	}
	t.Columns = append(t.Columns, sheet.Column{Heading: "Note"}, sheet.Column{Heading: "Verdict"})
	for i := range p.Entries {
		e, row := &p.Entries[i], make([]any, len(t.Columns))
		if copy(row, []any{e.Name, e.Client, e.Number, e.CreatedAt.UTC(), e.Review.Words()}); p.Wait(e) > 0 {
			row[firstSummed-1] = math.Round(p.Wait(e).Hours()/24*10) / 10
		}
		if s := e.Summary; s != nil {
			figures := []any{e.Review.Open.Errors, e.people().Any(), p.Units.Show(units.LongLength, s.PipeLengthM)}
			for _, total := range p.Costs {
				figures = append(figures, map[string]any{s.Currency: s.Cost}[total.Currency])
			}
			copy(row[firstSummed:], figures)
		}
		row[len(row)-1] = e.Verdict().Words()
		row[len(row)-2] = joined(", ", when(e.Archived, "archived"), when(e.Summary == nil, "no results"),
			when(e.IsExtension(), "length and cost of the extension"), e.Cost().Caveat())
		t.Rows = append(t.Rows, row)
	}
	if last := len(t.Rows); last > 0 {
		row := append([]any{"Total"}, make([]any, firstSummed-1)...)
		for i, sum := range sums {
			row = append(row, sheet.Formula{Text: fmt.Sprintf("SUM(%[1]s2:%[1]s%d)", sheet.Letter(firstSummed+i), last+1), Value: sum})
		}
		t.Rows, t.Bold = append(t.Rows, append(row, nil, nil)), map[int]bool{last: true}
	}
	return t
}
