package units

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// ParseNumber reads a number as a person types it. Its error says what is wrong, without naming a place.
func ParseNumber(text string) (float64, error) {
	text = strings.TrimSpace(text)
	if strings.Contains(text, ",") {
		return 0, fmt.Errorf("%q has a comma; use a point for decimals and no thousands separator", text)
	}
	v, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(v) || math.IsInf(v, 0) || strings.ContainsAny(text, "xX_") {
		return 0, fmt.Errorf("%q is not a number", text)
	}
	return v, nil
}
