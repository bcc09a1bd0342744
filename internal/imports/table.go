package imports

import (
	"slices"
	"strings"

	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/formats/gis"
	"github.com/gradeline-water/gradeline/internal/formats/sheet"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Table plans the import of a file into a table: CSV or XLSX, or for a profile also KML or GPX.
// Numbers with no unit are in the units u. Its error is for a file that cannot be read at all.
func Table(view *tables.View, u units.System, t *tables.Table, data []byte, options Options) (*Plan, error) {
	if err := checkSize(data); err != nil {
		return nil, err
	}
	p, m := newPlan(view, u, options), newMatcher(t)
	book, err := p.open(data, m)
	if err != nil {
		return nil, err
	}
	p.Notes = append(p.Notes, book.Notes...)
	chosen, err := p.chooseSheet(book, m)
	if err != nil {
		return nil, err
	}
	rows, err := chosen.Rows(0)
	if err != nil {
		return nil, err
	}
	h := m.findHeader(rows, options.HeaderRow)
	if len(rows) == 0 {
		return nil, fault.InField("file", "The file is empty.")
	} else if h.score < 0 {
		return nil, fault.InField("header", "Row %d is empty, or is not among the first %d.", options.HeaderRow, sheet.HeadRows)
	}
	p.HeaderRow = rows[h.first].Number
	part := p.newPart(m, h.headings, p.body(rows, h, m), aRow, sheet.Letter)
	p.noteColumns(part)
	p.needIdentity(part)
	p.decideMark(chosen.Separator)
	if len(p.Questions) > 0 {
		return p.finish(), nil
	}
	if chosen.Separator != 0 {
		p.refuseSpills(part, len(h.headings))
	}
	records := p.records(part)
	if len(records) == 0 && len(p.Refused) == 0 {
		p.note("The file has headings, but no rows below them.")
		p.options.Replace = false
	}
	p.reconcile(t, records)
	if t == tables.Demands && len(p.Changes) > 0 {
		p.note("These demands are drawn on top of each node's own. To set that one, import the file into the nodes.")
	}
	if t == tables.Settings && p.options.Answers[tables.ExchangeRate.Name] != nil {
		p.note("Saving also converts the project's energy prices at the exchange rate.")
	}
	return p.finish(), nil
}

func (p *Plan) open(data []byte, m *matcher) (*sheet.Book, error) {
	switch format := gis.Detect(data); {
	case format == gis.Track && m.table == tables.Stations:
		return p.openTracks(data)
	case format == gis.Track:
		return nil, fault.InField("file", "This is not CSV or XLSX. If it is a KML or GPX track, import it into the profile stations.")
	case format == gis.Layers:
		return nil, fault.InField("file", "This is not CSV or XLSX. If it is GeoJSON or a shapefile, import it as a GIS network.")
	}
	return sheet.Read(data, sheet.Options{Encoding: p.options.Encoding, Score: func(head []sheet.Row) int { return m.findHeader(head, 0).score }})
}

// needIdentity asks for whatever tells the rows apart, if no column does.
func (p *Plan) needIdentity(part *Part) {
	t := part.Table
	need := func(c *tables.Column) {
		var headings []string
		for _, column := range part.Columns[:min(len(part.Columns), 12)] {
			headings = append(headings, shorten(column.Heading))
		}
		p.ask("column", "No column was recognised as %s (%s). Give one that heading, or choose one, as with column.A=%s. The headings in row %d are: %s.",
			c.Label, c.Name, c.Name, p.HeaderRow, strings.Join(headings, ", "))
	}
	switch {
	case t.Single && !slices.ContainsFunc(part.Columns, func(c *Column) bool { return c.Field != nil }):
		need(t.Columns[0])
	case t.Single:
	case t.Owner == nil && part.column("id") == nil:
		need(t.Column("id"))
	case t.Owner != nil:
		hasYears := slices.ContainsFunc(part.Columns, func(c *Column) bool { return c.Year != 0 })
		hasIDs := part.column(ownedID.Name) != nil && slices.ContainsFunc(part.column(ownedID.Name).Samples, func(id string) bool { return strings.Contains(id, "/") })
		if part.column(t.Ordinal.Name) == nil && t.Ordinal.Kind != tables.Integer && !hasYears && !hasIDs {
			need(t.Ordinal)
		}
		if part.column(t.Owner.Name) == nil && !hasIDs {
			p.needOwner(part)
		}
	}
}

func (p *Plan) needOwner(part *Part) {
	owner := part.Table.Owner
	// In a list of demands, a bare ID is the node's.
	if c := part.column(ownedID.Name); c != nil && p.options.Owner == "" && len(c.Samples) > 0 && slices.Contains(p.view.Choices(owner), c.Samples[0]) {
		c.Field = owner
		return
	}
	p.Ownerless, p.Owner = true, p.options.Owner
	if choices := p.view.Choices(owner); p.Owner == "" && len(choices) == 1 {
		p.Owner = choices[0]
		p.note("The file names no %s, so its rows go to %s, the only one.", strings.ToLower(owner.Label), p.Owner)
	} else if p.Owner == "" {
		p.ask("owner", "The file does not say which %s its rows belong to. Name one, as with owner=NAME, or add a column headed %s.", strings.ToLower(owner.Label), owner.Label)
	}
}

// refuseSpills catches a row that is longer than its headings, as when 1,250 is not in quotes: its cells have all moved along.
func (p *Plan) refuseSpills(part *Part, width int) {
	part.rows = slices.DeleteFunc(part.rows, func(row sheet.Row) bool {
		last := sheet.Letter(len(row.Cells) - 1)
		spills := len(row.Cells) > width && p.options.Fields[last] == ""
		if spills {
			p.refuse(record{part: part, row: row.Number}, "", "Column %s has %q but no heading. If a value holds the separator, put it in quotes.",
				last, shorten(row.Cells[len(row.Cells)-1].Text))
		}
		return spills
	})
}
