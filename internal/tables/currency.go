package tables

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/units"
)

// The answers to a change of currency. They are given among a change's fields, and are not stored.
var (
	ExchangeRate = &Column{
		Name: "exchange_rate", Label: "Exchange rate", Kind: Number, Quantity: units.Plain, Nullable: true,
		Help: "So many of the new currency for one of the old.", max: widest, aboveMin: true,
	}
	AlreadyInCurrency = &Column{
		Name: "already_in_currency", Label: "The prices are in the new currency already", Kind: Flag,
	}
	CurrencyAnswers = []*Column{ExchangeRate, AlreadyInCurrency}
)

// CurrencyColumn is the column of a table that can change the currency, or nil.
func (t *Table) CurrencyColumn() *Column {
	switch t {
	case Office:
		return t.Column("currency")
	case Settings:
		return t.Column("catalogue_version")
	}
	return nil
}

// IsPrice reports whether a column holds money, in the currency of the catalogue.
func (c *Column) IsPrice() bool {
	named := strings.Contains(c.Name, "price") || strings.Contains(c.Name, "_charge")
	return c.Kind == Number && (named || c.Quantity == units.Money || c.Quantity == units.PricePerLength)
}

func sameCurrency(a, b *design.Design) bool {
	return strings.EqualFold(a.Catalogue.Office.Currency, b.Catalogue.Office.Currency)
}

// exchange is what a change set has said of a change of currency.
type exchange struct {
	rate    float64
	already bool
	// index and change are the last change to a table that can change the currency.
	index  int
	change Change
}

// takeAnswers notes what a change says of the currency, and returns how many of its fields that accounts for.
func (e *editor) takeAnswers(t *Table, index int, change Change, given map[string]any) (taken int) {
	if t.CurrencyColumn() == nil {
		return 0
	}
	e.exchange.index, e.exchange.change = index, change
	for _, c := range CurrencyAnswers {
		typed, ok := given[c.Name]
		if !ok {
			continue
		}
		taken++
		value, err := c.accept(typed, e.units)
		switch {
		case err != nil:
			e.fail(index, change, c.Name, "%s %v.", c.Label, err)
		case c == ExchangeRate:
			e.exchange.rate = unboxed[float64](value)
		default:
			e.exchange.already = unboxed[bool](value)
		}
	}
	return taken
}

func isAnswer(t *Table, name string) bool {
	return t.CurrencyColumn() != nil && (name == ExchangeRate.Name || name == AlreadyInCurrency.Name)
}

// price is one cell of money.
type price struct {
	table  *Table
	column *Column
	at     int
}

// keptPrices lists the prices that are as they were in base. One that a change has set is in the new currency.
func (e *editor) keptPrices(base *design.Design) (kept []price) {
	for _, t := range e.schema.Tables {
		for _, c := range t.Columns {
			if !c.IsPrice() {
				continue
			}
			t.Pair(base, e.design, func(i, j int) {
				if i < 0 || j < 0 {
					return
				}
				if row := t.At(e.design, j); unboxed[float64](c.get(row)) != 0 && c.Same(t.At(base, i), row) {
					kept = append(kept, price{t, c, j})
				}
			})
		}
	}
	return kept
}

// settleCurrency converts the prices where the currency has changed, or asks how to.
func (e *editor) settleCurrency(base *design.Design) {
	x, from, to := e.exchange, base.Catalogue.Office.Currency, e.design.Catalogue.Office.Currency
	refuse := func(format string, args ...any) { e.fail(x.index, x.change, ExchangeRate.Name, format, args...) }
	switch {
	case x.rate > 0 && x.already:
		refuse("Give an exchange rate, or say that the prices are in %s already, but not both.", to)
	case sameCurrency(base, e.design) && x.rate > 0:
		refuse("The currency stays %s, so there is nothing to convert. Leave out the exchange rate.", to)
	case sameCurrency(base, e.design) || x.already:
	case x.rate > 0:
		e.convert(e.keptPrices(base))
	default:
		if kept := e.keptPrices(base); len(kept) > 0 {
			refuse("The currency changes from %s to %s, which leaves %s in %[1]s. Give the %[2]s for one %[1]s "+
				"(%[4]s), or say that the prices are in %[2]s already (%[5]s).",
				from, to, units.Plural(len(kept), "price"), ExchangeRate.Name, AlreadyInCurrency.Name)
		}
	}
}

func (e *editor) convert(prices []price) {
	const digits = 12 // which sheds the binary dust of the product
	for _, p := range prices {
		if !e.detached[p.table] {
			e.detached[p.table] = true
			p.table.rows.detach(e.design)
		}
		row := p.table.At(e.design, p.at)
		product := unboxed[float64](p.column.get(row)) * e.exchange.rate
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(product, 'g', digits, 64), 64) // it was just a number
		value, err := p.column.accept(rounded, e.units)
		if err != nil {
			e.fail(e.exchange.index, e.exchange.change, ExchangeRate.Name,
				"At this rate, “%s” in %s %v.", p.column.Label, strings.ToLower(p.table.Label), err)
			return
		}
		p.column.set(row, value)
	}
}

// MixedCurrencies lists the prices that one side of a merge has set in a currency which the other side has left.
// Merging them would put them under the wrong currency.
func (s *Schema) MixedCurrencies(base, mine, theirs *design.Design) (clashes Conflict) {
	for _, sides := range [][2]*design.Design{{mine, theirs}, {theirs, mine}} {
		side, other := sides[0], sides[1]
		if sameCurrency(other, base) || sameCurrency(other, side) {
			continue
		}
		message := fmt.Sprintf(
			"Its price was set in %s while the currency was changed to %s. The figure that you keep is taken as %[2]s.",
			side.Catalogue.Office.Currency, other.Catalogue.Office.Currency)
		for _, delta := range s.Diff(base, side) {
			for _, clash := range s.priceClashes(delta, side, mine, theirs) {
				clash.Message = message
				clashes = append(clashes, clash)
			}
		}
	}
	return clashes
}

// priceClashes has a clash for each price that one side sets in a row, or one for a row that only it has.
func (s *Schema) priceClashes(delta RowDelta, side, mine, theirs *design.Design) (clashes []Clash) {
	t, prices := delta.Table, delta.pricesSet()
	if len(prices) == 0 {
		return nil
	}
	clash := Clash{Table: t.Name, ID: newDirectory(s, side).ID(t, delta.After), Key: delta.Key}
	i, inMine := t.Find(mine, delta.Key)
	j, inTheirs := t.Find(theirs, delta.Key)
	if !inMine || !inTheirs {
		return []Clash{clash}
	}
	for _, c := range prices {
		clash.Field, clash.Mine, clash.Theirs = c.Name, c.get(t.At(mine, i)), c.get(t.At(theirs, j))
		clashes = append(clashes, clash)
	}
	return clashes
}

func (d RowDelta) pricesSet() []*Column {
	columns := d.Columns
	if d.Before == nil {
		columns = d.Table.Columns
	}
	return slices.DeleteFunc(slices.Clone(columns), func(c *Column) bool {
		return !c.IsPrice() || unboxed[float64](c.get(d.After)) == 0
	})
}
