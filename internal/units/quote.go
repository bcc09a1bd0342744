package units

import (
	"strconv"
	"strings"
)

// A sentence that is stored quotes its figures as quantity and stored value, and Word puts them into a reader's
// units. The marks around a quotation are control characters, which no name can hold, so a name is never taken for
// one. Stored results hold quotations, so their form must not change.
const (
	opens  = "\x02"
	closes = "\x03"
	// nextWording parts the wordings that ByUnits quotes.
	nextWording = "\x1f"
)

// The first letter of a quotation says how it is worded. Lower case survives a sentence being put into it.
const (
	withUnit     = 'f'
	numberOnly   = 'n'
	fineWithUnit = 's'
	fineNumber   = 't'
	bySystem     = 'u'
)

// Quote stands for Format in a sentence whose reader is not known yet.
func Quote(q Quantity, stored float64) string { return quote(withUnit, q, stored) }

// QuoteNumber stands for Number.
func QuoteNumber(q Quantity, stored float64) string { return quote(numberOnly, q, stored) }

// QuoteFine is Quote for a figure that must keep its leading digits however small it is.
func QuoteFine(q Quantity, stored float64) string { return quote(fineWithUnit, q, stored) }

// QuoteFineNumber is QuoteFine without the unit.
func QuoteFineNumber(q Quantity, stored float64) string { return quote(fineNumber, q, stored) }

func quote(style rune, q Quantity, stored float64) string {
	return opens + string(style) + string(q) + "=" + strconv.FormatFloat(stored, 'g', -1, 64) + closes
}

// ByUnits quotes a phrase whose very words depend on the reader's units.
func ByUnits(phrase func(System) string) string {
	usual, others := SI.Word(phrase(SI)), ""
	for _, s := range Systems[1:] {
		if own := s.Word(phrase(s)); own != usual {
			others += nextWording + string(s) + "=" + own
		}
	}
	if others == "" {
		return usual
	}
	return opens + string(bySystem) + usual + others + closes
}

// Word puts a text's quotations into the system's units.
func (s System) Word(text string) string {
	var worded strings.Builder
	for {
		before, quotation, after := cutQuotation(text)
		if quotation == "" && worded.Len() == 0 {
			return text
		}
		worded.WriteString(before)
		if quotation == "" {
			return worded.String()
		}
		worded.WriteString(s.wordQuotation(quotation))
		text = after
	}
}

func cutQuotation(text string) (before, quotation, after string) {
	before, rest, _ := strings.Cut(text, opens)
	quotation, after, closed := strings.Cut(rest, closes)
	if !closed || quotation == "" {
		return text, "", ""
	}
	return before, quotation, after
}

func (s System) wordQuotation(quotation string) string {
	if quotation[0] == bySystem {
		wordings := strings.Split(quotation[1:], nextWording)
		for _, wording := range wordings[1:] {
			if own, isOwn := strings.CutPrefix(wording, string(s.Choice())+"="); isOwn {
				return own
			}
		}
		return wordings[0]
	}
	f, readable := readFigure(quotation)
	switch {
	case !readable:
		return "?"
	case quotation[0] == numberOnly:
		return s.Number(f.Quantity, f.Value)
	case quotation[0] == fineNumber:
		return s.fine(f)
	case quotation[0] == fineWithUnit:
		return strings.TrimSpace(s.fine(f) + " " + s.Unit(f.Quantity).Symbol)
	}
	return s.Format(f.Quantity, f.Value)
}

func (s System) fine(f Figure) string {
	shown := s.Show(f.Quantity, f.Value)
	if f.Quantity == Year || shown > -1000 && shown < 1000 {
		return Significant(shown, 4)
	}
	return Fixed(shown, 0)
}

// Figure is a stored value with its quantity.
type Figure struct {
	Quantity Quantity
	Value    float64
}

func readFigure(quotation string) (Figure, bool) {
	q, number, _ := strings.Cut(quotation[1:], "=")
	value, err := strconv.ParseFloat(number, 64)
	return Figure{Quantity(q), value}, err == nil && quotation[0] != bySystem
}

// Quoted lists the figures that a text quotes, in their order.
func Quoted(text string) (figures []Figure) {
	for {
		_, quotation, after := cutQuotation(text)
		if quotation == "" {
			return figures
		}
		if f, readable := readFigure(quotation); readable {
			figures = append(figures, f)
		}
		text = after
	}
}
