package webtest

import (
	"bytes"
	"compress/zlib"
	"io"
	"net/http"
	"regexp"
	"strconv"
	"strings"
)

var (
	pageStream = regexp.MustCompile(`/Contents \d+ 0 R>>\nendobj\n\d+ 0 obj\n<</Filter /FlateDecode /Length (\d+)>>\nstream\n`)
	unescape   = strings.NewReplacer(`\\`, `\`, `\(`, `(`, `\)`, `)`, `\r`, "\r")
)

// PDFPages reads the text of each page of a PDF that the server made, in the order in which it is painted.
func (r *Response) PDFPages() (pages []string) {
	r.client.t.Helper()
	if r.Status != http.StatusOK || r.Header.Get("Content-Type") != "application/pdf" {
		r.client.t.Fatalf("got %d and no PDF: %.300s", r.Status, r.Body)
	}
	for _, at := range pageStream.FindAllStringSubmatchIndex(r.Body, -1) {
		length, _ := strconv.Atoi(r.Body[at[2]:at[3]]) // it matched as digits
		inflater, err := zlib.NewReader(strings.NewReader(r.Body[at[1] : at[1]+length]))
		var content []byte
		if err == nil {
			content, err = io.ReadAll(inflater)
		}
		if err != nil {
			r.client.t.Fatal(err)
		}
		var text []rune
		for _, shown := range bytes.Split(content, []byte(" Td ("))[1:] {
			literal, _, _ := bytes.Cut(shown, []byte(") Tj ET"))
			pairs := unescape.Replace(string(literal))
			for i := 0; i+1 < len(pairs); i += 2 {
				text = append(text, rune(pairs[i])<<8|rune(pairs[i+1]))
			}
			text = append(text, ' ')
		}
		pages = append(pages, strings.Join(strings.Fields(string(text)), " "))
	}
	return pages
}

// WantInPDF fails the test unless the answer is a PDF with all the phrases, and returns its text.
func (r *Response) WantInPDF(phrases ...string) string {
	r.client.t.Helper()
	text := strings.Join(r.PDFPages(), "\n")
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			r.client.t.Errorf("the PDF lacks %q", phrase)
		}
	}
	for _, slip := range []string{"NaN", "Inf ", "%!"} {
		if strings.Contains(text, slip) {
			r.client.t.Errorf("the PDF has %q", slip)
		}
	}
	return text
}
