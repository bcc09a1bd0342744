package tables

import (
	"errors"
	"fmt"
	"strings"

	"github.com/gradeline-water/gradeline/internal/units"
)

// Parse reads what a person typed, in a project's units, as a value for a change.
func (c *Column) Parse(typed string, u units.System) (any, error) {
	if c.Kind == Numbers {
		if err := checkNoGap(typed); err != nil {
			return nil, err
		}
	}
	return c.ParseIn(typed, u.Unit(c.Quantity), units.NoMark)
}

// ParseIn is Parse for text whose unit, and perhaps whose decimal mark, a file has told.
func (c *Column) ParseIn(typed string, unit units.Unit, mark units.Mark) (any, error) {
	if c.Kind == LongText {
		return strings.ReplaceAll(typed, "\r\n", "\n"), nil
	}
	typed = strings.TrimSpace(typed)
	switch {
	case c.Kind == Flag:
		return parseFlag(typed)
	case c.Kind == Choice:
		return c.parseChoice(typed), nil
	case c.Kind == Names:
		return strings.FieldsFunc(typed, func(r rune) bool { return r == '\n' || r == '\r' }), nil
	case c.Kind == Numbers:
		var list []float64
		for _, word := range ListWords(typed) {
			v, err := mark.Parse(word)
			if err != nil {
				return nil, err
			}
			list = append(list, unit.Store(v))
		}
		return list, nil
	case typed == "" && c.NeverBlank:
		return nil, errors.New("an empty level is not taken as 0, so type it")
	case typed == "" || !c.IsNumeric():
		return typed, nil
	}
	// A length typed as 100+250 is more likely a sum than a chainage.
	if c.Quantity == units.Length && !strings.Contains(c.Name, "length") {
		if v, ok, err := units.ParseChainage(typed, unit); ok {
			return v, err
		}
	}
	return mark.ParseMeasure(typed, c.Quantity, unit)
}

// IsNumeric reports whether the column holds one number.
func (c *Column) IsNumeric() bool { return c.Kind == Number || c.Kind == Integer }

// ListWords divides a typed list of numbers.
func ListWords(typed string) (words []string) {
	for word := range strings.FieldsSeq(strings.ReplaceAll(typed, ";", " ")) {
		if word = strings.TrimRight(word, ","); word != "" {
			words = append(words, word)
		}
	}
	return words
}

// checkNoGap refuses a list with an empty cell between its values, since the later ones would move up.
func checkNoGap(typed string) error {
	words, rest := ListWords(typed), strings.ReplaceAll(typed, "\r\n", "\n")
	for i, word := range words {
		var between string
		between, rest, _ = strings.Cut(rest, word)
		cellEnds := strings.Count(between, "\t") + strings.Count(between, "\n") + strings.Count(between, "\r")
		marks := strings.Count(between, ";") + strings.Count(between, ",")
		if i > 0 && max(cellEnds, marks) > 1 {
			return fmt.Errorf("the list has an empty cell after value %d (%s), so fill it or remove it", i, words[i-1])
		}
	}
	return nil
}

// parseChoice takes an option's value or label in any case. Anything else is left for Apply to refuse.
func (c *Column) parseChoice(typed string) string {
	bare := strings.NewReplacer("-", " ", "_", " ", ".", "").Replace
	for _, o := range c.Options {
		if strings.EqualFold(bare(typed), bare(o.Value)) || strings.EqualFold(bare(typed), bare(o.Label)) {
			return o.Value
		}
	}
	return typed
}

func parseFlag(typed string) (bool, error) {
	switch strings.ToLower(typed) {
	case "yes", "true", "1", "y":
		return true, nil
	case "no", "false", "0", "n", "":
		return false, nil
	}
	return false, fmt.Errorf("%q is not yes or no", typed)
}

// Editable writes a value, as a View gives it, in the form that Parse reads.
func (c *Column) Editable(value any, u units.System) string {
	switch v := value.(type) {
	case float64:
		return u.Editable(c.Quantity, v)
	case []float64:
		words := make([]string, len(v))
		for i, each := range v {
			words[i] = u.Editable(c.Quantity, each)
		}
		return strings.Join(words, " ")
	case []string:
		return strings.Join(v, "\n")
	case bool:
		if v {
			return "yes"
		}
		return "no"
	}
	return unboxed[string](value)
}

// Display writes a value, as a View gives it, for reading. The unit is left to the heading.
func (c *Column) Display(value any, u units.System) string {
	switch v := value.(type) {
	case float64:
		shown := u.Number(c.Quantity, v)
		if v != 0 && strings.Trim(shown, "0.") == "" {
			return units.Significant(u.Show(c.Quantity, v), 2) // a tiny input must not look like none
		}
		return shown
	case []string:
		return strings.Join(v, ", ")
	case string:
		for _, o := range c.Options {
			if o.Value == v {
				return o.Label
			}
		}
	}
	return c.Editable(value, u)
}
