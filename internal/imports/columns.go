package imports

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/formats/sheet"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Part is the rows that a file has for one table.
type Part struct {
	Table   *tables.Table
	Columns []*Column

	rows []sheet.Row
	// unit is what a row of the file is called: a row, a line or a point.
	unit string
}

// Column is how one column of a file was understood.
type Column struct {
	// Key names the column in Options: its letter, or for a GIS attribute its table and its name.
	Key, Heading string
	Samples      []string
	// Field is nil for a column that is not read, and Reason then says why.
	Field  *tables.Column
	Reason string
	// Unit has a zero Scale while it is unknown. Assumed is true if the file does not give it.
	Unit    units.Unit
	Assumed bool
	// Year is that of a column which holds one year's census.
	Year float64

	index int
	// result is the calculated field that an unread column holds, whose numbers still show the decimal mark.
	result *tables.Column
}

const (
	unknownHeading = "not recognised"
	calculated     = "calculated, and not an input"
	leftOut        = "left out as asked"
	noHeading      = "without a heading"
)

func (part *Part) column(field string) *Column {
	for _, c := range part.Columns {
		if c.Field != nil && c.Field.Name == field {
			return c
		}
	}
	return nil
}

// newPart gives each column of the file its field and unit. keyOf names a column for Options.
func (p *Plan) newPart(m *matcher, headings []string, rows []sheet.Row, unit string, keyOf func(int) string) *Part {
	part := &Part{Table: m.table, rows: rows, unit: unit}
	p.Parts = append(p.Parts, part)
	columns := make([]*Column, len(headings))
	for _, row := range rows {
		columns = append(columns, make([]*Column, max(0, len(row.Cells)-len(columns)))...)
	}
	meanings := map[*Column][]match{}
	for i := range columns {
		c := &Column{Key: keyOf(i), index: i, Reason: noHeading}
		if i < len(headings) && headings[i] != "" {
			c.Heading, c.Reason = headings[i], unknownHeading
		}
		for j := 0; j < len(rows) && len(c.Samples) < 3; j++ {
			if cell := rows[j].At(i); !cell.Blank() {
				c.Samples = append(c.Samples, shorten(strings.TrimSpace(cell.Text)))
			}
		}
		if c.Heading != "" || c.Samples != nil {
			part.Columns, meanings[c] = append(part.Columns, c), p.meaningsAsAsked(m, c)
		}
	}
	p.assign(part, meanings)
	return part
}

// meaningsAsAsked lets the user's choice of field replace what the heading suggests.
func (p *Plan) meaningsAsAsked(m *matcher, c *Column) []match {
	const byChoice = byName + 1
	found, asked := m.meanings(c.Heading), p.options.Fields[c.Key]
	if asked == "" {
		return found
	}
	field := m.table.Column(asked)
	if field == nil {
		if c.Reason = leftOut; asked != Ignore {
			p.ask("column."+c.Key, "%s have no input called %q.", m.table.Label, asked)
		}
		return nil
	}
	meaning := match{field: tables.Field{Column: field, Input: field}}
	if at := slices.IndexFunc(found, func(f match) bool { return f.field.Input == field }); at >= 0 {
		meaning = found[at]
	} else if at := strings.LastIndexAny(c.Heading, "([_ "); at >= 0 {
		unit, known := units.FindUnit(field.Quantity, c.Heading[at:])
		if known || strings.ContainsAny(c.Heading, "([") {
			meaning.unit, meaning.written = unit, strings.Trim(c.Heading[at:], "()[]_ ")
		}
	}
	meaning.rank = byChoice
	return []match{meaning}
}

// assign hands out fields, the firmest matches first. Two columns with an equal claim are a question.
func (p *Plan) assign(part *Part, meanings map[*Column][]match) {
	type slot struct {
		field *tables.Column
		year  float64
	}
	firmness := func(c *Column) int {
		if len(meanings[c]) == 0 || c.Samples == nil && len(part.rows) > 0 {
			return 0
		}
		return meanings[c][0].rank
	}
	holders := map[slot]*Column{}
	for _, c := range slices.SortedStableFunc(slices.Values(part.Columns), func(a, b *Column) int { return cmp.Compare(firmness(b), firmness(a)) }) {
		found := meanings[c]
		if len(found) == 0 {
			continue
		}
		at := slices.IndexFunc(found, func(m match) bool { return m.rank == found[0].rank && holders[slot{m.field.Column, m.year}] == nil })
		switch first := found[0]; {
		case at >= 0 && found[at].field.Input != nil:
			holders[slot{found[at].field.Column, found[at].year}] = c
			c.Field, c.Year, c.Reason = found[at].field.Input, found[at].year, ""
			p.giveUnit(part, c, found[at])
		case at >= 0 || first.field.Input == nil:
			c.Reason, c.result = calculated, found[max(at, 0)].field.Column
		default:
			other := holders[slot{first.field.Column, first.year}]
			if c.Reason = "a second column for " + first.field.Label; firmness(c) > 0 && firmness(other) == firmness(c) {
				p.ask("column."+c.Key, "Both %s and %s could be %s. Leave one out, as with column.%s=%s.", part.name(other), part.name(c), first.field.Label, c.Key, Ignore)
			}
		}
	}
}

func (p *Plan) giveUnit(part *Part, c *Column, m match) {
	q := c.Field.Quantity
	asked, isKnown := units.FindUnit(q, p.options.Units[c.Key])
	switch {
	case !measures(c.Field):
		c.Unit = units.Unit{Scale: 1}
	case p.options.Units[c.Key] != "":
		if c.Unit = asked; !isKnown {
			p.ask("unit."+c.Key, "%q is not a unit of %s.", p.options.Units[c.Key], c.Field.Label)
		}
	case m.unit.Scale != 0 && m.written != "":
		c.Unit = m.unit
	case m.written != "" && (q != units.PricePerLength || !units.IsCurrency(m.written)):
		p.ask("unit."+c.Key, "The unit %q of %s is not known. Say which it is, as with unit.%s=%s, or leave the column out.",
			m.written, part.name(c), c.Key, cmp.Or(units.Stored(q).Symbol, Ignore))
	case m.apiName:
		c.Unit = units.Stored(q)
	default:
		c.Unit, c.Assumed = p.units.Unit(q), p.units.Unit(q).Symbol != ""
	}
	if q == units.Emitter {
		c.Unit = p.emitterUnit(c, m)
	}
	office := p.view.Design.Catalogue.Office.Currency
	if sign, _ := units.SplitCurrency(m.written); sign != "" && (q == units.Money || q == units.PricePerLength) && !strings.EqualFold(sign, office) {
		p.note("The prices in %s are in %s, and the office's currency is %s. They were not converted.", part.name(c), sign, office)
	}
	if c.Assumed && q == units.Percent && part.holdsFractions(c) {
		p.ask("unit."+c.Key, "Every value in %s is below 1, so it may hold fractions or per cent. Say which, as with unit.%s=fraction.", part.name(c), c.Key)
	}
}

// emitterUnit settles at what pressure an emitter's flow is given, and brings in the project's emitter exponent.
func (p *Plan) emitterUnit(c *Column, m match) units.Unit {
	atOnePSI := p.view.Design.ShownIn(units.USCustomary).Unit(units.Emitter)
	isBareGPM := strings.EqualFold(m.written, "gpm") && p.options.Units[c.Key] == ""
	switch {
	case c.Assumed && strings.Contains(c.Heading, "1 m"):
		atOneMetre, _ := units.FindUnit(units.Emitter, p.units.Unit(units.Flow).Symbol)
		return atOneMetre
	case c.Unit.Symbol == atOnePSI.Symbol, isBareGPM && m.rank == byName && !m.apiName:
		return atOnePSI
	}
	return c.Unit
}

func (part *Part) holdsFractions(c *Column) bool {
	largest := 0.0
	for _, row := range part.rows {
		if cell := row.At(c.index); !cell.Blank() {
			r := units.ReadBothWays(cell.Text)
			if !r.PointFits && !r.CommaFits {
				return false
			}
			largest = max(largest, math.Abs(r.WithPoint), math.Abs(r.WithComma))
		}
	}
	return largest > 0 && largest < 1
}

// name is a column in a sentence.
func (part *Part) name(c *Column) string {
	switch {
	case part.unit != aRow:
		return "attribute " + strconv.Quote(shorten(c.Heading))
	case c.Heading == "":
		return "column " + c.Key
	}
	return "column " + c.Key + " (" + shorten(c.Heading) + ")"
}

// noteColumns tells of every column that is not read, and every unit that was assumed.
func (p *Plan) noteColumns(part *Part) {
	var reasons, assumed []string
	unread := map[string][]string{}
	for _, c := range part.Columns {
		if c.Field == nil && c.Samples != nil {
			if unread[c.Reason] == nil {
				reasons = append(reasons, c.Reason)
			}
			unread[c.Reason] = append(unread[c.Reason], part.name(c))
		} else if c.Assumed && c.Samples != nil {
			assumed = append(assumed, part.name(c)+" in "+c.Unit.Symbol)
		}
	}
	for _, reason := range reasons {
		p.note("Not read, being %s: %s.", reason, strings.Join(unread[reason], ", "))
	}
	if assumed != nil {
		p.note("With no unit in the heading, read %s.", explain.List(assumed))
	}
}
