package webtest

import (
	"bytes"
	"cmp"
	"errors"
	"mime/multipart"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"golang.org/x/net/html"
)

func (r *Response) document() *html.Node {
	document, err := html.Parse(strings.NewReader(r.Body))
	if err != nil {
		r.client.t.Fatal(err)
	}
	return document
}

func attribute(n *html.Node, name string) (string, bool) {
	at := slices.IndexFunc(n.Attr, func(a html.Attribute) bool { return a.Key == name })
	if at < 0 {
		return "", false
	}
	return n.Attr[at].Val, true
}

func rawText(n *html.Node) string {
	var text strings.Builder
	for d := range n.Descendants() {
		if d.Type == html.TextNode {
			text.WriteString(d.Data)
		}
	}
	return text.String()
}

func words(n *html.Node) string { return strings.Join(strings.Fields(rawText(n)), " ") }

// Text is what a reader sees of a page, or the body of any other answer.
func (r *Response) Text() string {
	if !strings.HasPrefix(r.Header.Get("Content-Type"), "text/html") {
		return r.Body
	}
	return words(r.document())
}

// Links lists the address of every link on the page.
func (r *Response) Links() []string {
	var links []string
	for n := range r.document().Descendants() {
		if href, ok := attribute(n, "href"); ok && n.Data == "a" {
			links = append(links, href)
		}
	}
	return links
}

func (r *Response) element(tag, text string) *html.Node {
	r.client.t.Helper()
	for n := range r.document().Descendants() {
		if n.Type == html.ElementNode && n.Data == tag && words(n) == text {
			return n
		}
	}
	r.client.t.Fatalf("%s has no %s that says %q", r.Path, tag, text)
	return nil
}

// Follow opens the first link with a text.
func (r *Response) Follow(text string) *Response {
	r.client.t.Helper()
	href, _ := attribute(r.element("a", text), "href")
	return r.client.Get(href)
}

// Form returns where the form with a button posts, and what a browser would send from it.
func (r *Response) Form(button string) (action string, values url.Values) {
	r.client.t.Helper()
	form := r.element("button", button)
	values = url.Values{}
	if name, ok := attribute(form, "name"); ok {
		value, _ := attribute(form, "value")
		values.Set(name, value)
	}
	for form.Data != "form" {
		form = form.Parent
	}
	for n := range form.Descendants() {
		name, named := attribute(n, "name")
		if value, sent := controlValue(n); named && sent {
			values.Add(name, value)
		}
	}
	action, _ = attribute(form, "action")
	return cmp.Or(action, r.Path), values
}

func controlValue(n *html.Node) (value string, sent bool) {
	switch n.Data {
	case "input":
		kind, _ := attribute(n, "type")
		_, checked := attribute(n, "checked")
		value, _ = attribute(n, "value")
		return value, checked || kind != "checkbox" && kind != "radio"
	case "textarea":
		return strings.ReplaceAll(rawText(n), "\n", "\r\n"), true
	case "select":
		for option := range n.Descendants() {
			if _, selected := attribute(option, "selected"); option.Data == "option" && (selected || !sent) {
				value, _ = attribute(option, "value")
				sent = true
			}
		}
	}
	return value, sent
}

// Submit presses a form's button after typing in it. typed is names and values in turn. A name
// stands for the first control that is called that or ends in "." and that.
func (r *Response) Submit(button string, typed ...string) *Response {
	r.client.t.Helper()
	action, values := r.Form(button)
	for pair := range slices.Chunk(typed, 2) {
		values.Set(r.controlName(pair[0]), pair[1])
	}
	return r.client.Do(http.MethodPost, action, strings.NewReader(values.Encode()), "Content-Type", "application/x-www-form-urlencoded")
}

// Clashes lists the names of the controls by which the page asks for a side to be chosen.
func (r *Response) Clashes() (names []string) {
	for n := range r.document().Descendants() {
		name, _ := attribute(n, "name")
		isOne := strings.HasPrefix(name, "choice.") && !strings.HasPrefix(name, "choice.all.")
		if isOne && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// Choose presses a form's button after choosing a side for each clash, in order.
func (r *Response) Choose(button string, sides ...string) *Response {
	r.client.t.Helper()
	names := r.Clashes()
	if len(names) != len(sides) {
		r.client.t.Fatalf("%s has %d clashes, want %d: %.1500s", r.Path, len(names), len(sides), r.Text())
	}
	var typed []string
	for i, name := range names {
		typed = append(typed, name, sides[i])
	}
	return r.Submit(button, typed...)
}

// Upload is Submit with a file chosen in the control called "file".
func (r *Response) Upload(button, filename string, data []byte, typed ...string) *Response {
	r.client.t.Helper()
	action, values := r.Form(button)
	for pair := range slices.Chunk(typed, 2) {
		values.Set(r.controlName(pair[0]), pair[1])
	}
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	file, err := form.CreateFormFile("file", filename)
	if err == nil {
		_, err = file.Write(data)
	}
	for name := range values {
		err = errors.Join(err, form.WriteField(name, values.Get(name)))
	}
	if err = errors.Join(err, form.Close()); err != nil {
		r.client.t.Fatal(err)
	}
	return r.client.Do(http.MethodPost, action, &body, "Content-Type", form.FormDataContentType())
}

// Value is what a control holds, by a name as for Submit.
func (r *Response) Value(button, name string) string {
	r.client.t.Helper()
	_, values := r.Form(button)
	return values.Get(r.controlName(name))
}

func (r *Response) controlName(short string) string {
	r.client.t.Helper()
	for n := range r.document().Descendants() {
		if name, _ := attribute(n, "name"); n.Data != "meta" && (name == short || strings.HasSuffix(name, "."+short)) {
			return name
		}
	}
	r.client.t.Fatalf("%s has no control called %q", r.Path, short)
	return ""
}
