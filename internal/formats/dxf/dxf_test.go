package dxf

import (
	"strings"
	"testing"
)

func TestWordsCannotBecomeCodes(t *testing.T) {
	for words, want := range map[string]string{
		"J1 50 % a\\b":          `J1 50 % a\b`,
		"a\n  0\nEOF":           "a   0 EOF",
		"%%u %<field>%":         `%\U+200B%u %\U+200B<field>%`,
		"x^J":                   "x^ J",
		`\U+0041`:               `\U+005CU+0041`,
		"Ψж é":                  `\U+03A8\U+0436 \U+00E9`,
		strings.Repeat("ж", 99): strings.Repeat(`\U+0436`, 35) + "...",
	} {
		if got := escape(words); got != want {
			t.Errorf("%q is written %q, want %q", words, got, want)
		}
	}
}
