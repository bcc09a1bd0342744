package explain

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// Evaluate works out arithmetic as a working prints it, such as "2 × √(1 + 0.5²) / 10⁶". A comma starts a remark.
func Evaluate(text string) (float64, error) {
	c := &calculator{rest: text}
	value := c.sum()
	if c.rest != "" && !c.take(",") {
		c.failed = true
	}
	if c.failed {
		return 0, fmt.Errorf("%q cannot be worked out", text)
	}
	return value, nil
}

// A calculator reads by recursive descent, with a method for each level of precedence.
type calculator struct {
	rest   string
	failed bool
}

func (c *calculator) take(symbol string) bool {
	rest, found := strings.CutPrefix(strings.TrimLeft(c.rest, " "), symbol)
	if found {
		c.rest = rest
	}
	return found
}

func (c *calculator) sum() float64 {
	for value := c.product(); ; {
		switch {
		case c.take("+"):
			value += c.product()
		case c.take("−"):
			value -= c.product()
		default:
			return value
		}
	}
}

// juxtaposed matches a factor that has no × before it, as in "2 log(".
var juxtaposed = regexp.MustCompile(`^ *[(√πa-z]`)

func (c *calculator) product() float64 {
	for value := c.power(); ; {
		switch {
		case c.take("/"):
			value /= c.power()
		case c.take("×"), !c.failed && juxtaposed.MatchString(c.rest):
			value *= c.power()
		default:
			return value
		}
	}
}

var superscripts = map[string]float64{"²": 2, "³": 3, "⁴": 4, "⁵": 5, "⁶": 6, "⁹": 9, "⁻²": -2}

func (c *calculator) power() float64 {
	if c.take("−") || c.take("-") {
		return -c.power()
	}
	base := c.operand()
	if c.take("^") {
		return math.Pow(base, c.power())
	}
	for symbol, exponent := range superscripts {
		if c.take(symbol) {
			return math.Pow(base, exponent)
		}
	}
	return base
}

var (
	functions = map[string]func(float64) float64{
		"√": math.Sqrt, "ln": math.Log, "log": math.Log10, "sin": math.Sin, "cos": math.Cos, "acos": math.Acos,
	}
	number = regexp.MustCompile(`^ *(\d+(?:\.\d+)?(?:e[-+]\d+)?)`)
)

func (c *calculator) operand() float64 {
	for name, function := range functions {
		if c.take(name) {
			return function(c.operand())
		}
	}
	switch {
	case c.take("("):
		return c.arguments(nil)
	case c.take("max("):
		return c.arguments(math.Max)
	case c.take("min("):
		return c.arguments(math.Min)
	case c.take("π"):
		return math.Pi
	case c.take("e"):
		return math.E
	}
	match := number.FindStringSubmatch(c.rest)
	if match == nil {
		c.failed = true
		return 0
	}
	c.rest = c.rest[len(match[0]):]
	value, err := strconv.ParseFloat(match[1], 64)
	c.failed = c.failed || err != nil
	return value
}

// arguments reads up to a closing bracket, and combines the values that commas part.
func (c *calculator) arguments(combine func(a, b float64) float64) float64 {
	value := c.sum()
	for combine != nil && c.take(",") {
		value = combine(value, c.sum())
	}
	c.failed = c.failed || !c.take(")")
	return value
}
