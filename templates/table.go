package templates

import (
	"cmp"
	"slices"
	"strings"

	"github.com/a-h/templ"

	"github.com/gradeline-water/gradeline/internal/forms"
	"github.com/gradeline-water/gradeline/internal/tables"
)

// List is the rows of a table that a page shows.
type List struct {
	Table *tables.Table
	// Rows are positions in the design, after filtering and sorting but before paging.
	Rows   []int
	Paging Paging
	Query  tables.Query
	// AllColumns includes the minor ones.
	AllColumns bool
	// Sheet is what was typed in the list, when a save of it was refused.
	Sheet *forms.Sheet
}

// The numbers of rows on a page.
const (
	UsualPage = 100
	LongPage  = 1000
)

// ListParameters are the parts of an address that say how a list is shown.
var ListParameters = []string{"q", "owner", "sort", "order", "columns", "size", "page"}

// sheet is what was typed in the list, which at first is nothing.
func (l *List) sheet() *forms.Sheet { return cmp.Or(l.Sheet, &forms.Sheet{}) }

// editsInPlace reports whether a field fits in a cell. Lists and long text are edited on the row's own page.
func editsInPlace(c *tables.Column) bool {
	return c != nil && c.Kind != tables.LongText && c.Kind != tables.Numbers && c.Kind != tables.Names
}

// cellChoices lists what a cell may hold, or is nil where that is anything, or too much to list.
func cellChoices(s *Scope, c *tables.Column) (choices []string) {
	if c.Kind == tables.Flag {
		return []string{"yes", "no"}
	}
	for _, o := range c.Options {
		choices = append(choices, o.Label)
	}
	if choices = append(choices, s.View.Choices(c)...); len(choices) > longestSelect {
		return nil
	}
	return choices
}

// emptyingAttributes tell the page's script what emptying a cell does: nothing, or bring back a default.
func emptyingAttributes(s *Scope, c *tables.Column) templ.Attributes {
	switch {
	case c.Required || c.NeverBlank:
		return nil
	case c.Kind == tables.Flag:
		return templ.Attributes{"data-default": c.Editable(false, s.Units)}
	case c.Kind == tables.Choice:
		return templ.Attributes{"data-default": c.Display(c.Default, s.Units)}
	}
	return templ.Attributes{"data-default": c.Editable(c.Default, s.Units)}
}

// isPipeSize tells the columns that are calculated while a pipe's sizing is Auto.
func isPipeSize(c *tables.Column) bool {
	return c == tables.Pipes.Column("size") || c == tables.Pipes.Column("diameter_mm")
}

// cellView gives a cell's text, and the attributes by which the page's script edits it.
func cellView(s *Scope, l *List, f tables.Field, row int, editing bool) (string, templ.Attributes) {
	value, calculated := s.View.Cell(l.Table, f, row)
	text, attributes := cellText(s, f, value), templ.Attributes{}
	var classes []string
	if isNumeric(f.Column) {
		classes = append(classes, "number")
	}
	if calculated {
		classes = append(classes, "calculated")
	}
	if record := l.Table.At(s.View.Design, row); editing && editsInPlace(f.Input) {
		if saved := f.Editable(s.View.Value(f.Input, record), s.Units); saved != text && f.Kind != tables.Choice {
			attributes["data-saved"] = saved
		}
		if typed := l.sheet().Cells[forms.CellID{Key: record.Base().Key, Field: f.Name}]; typed != nil {
			if attributes["data-typed"] = typed.Text; typed.Error != "" {
				attributes["title"], classes = typed.Error, append(classes, "refused")
			}
		}
	}
	if classes != nil {
		attributes["class"] = strings.Join(classes, " ")
	}
	return text, attributes
}

func bulkChoices(s *Scope, t *tables.Table) []tables.Option {
	options := []tables.Option{{Label: "Choose a column"}}
	for _, c := range t.Columns {
		if editsInPlace(c) && c.Name != "id" {
			options = append(options, tables.Option{Value: c.Name, Label: s.Units.Heading(c.Label, c.Quantity)})
		}
	}
	return options
}

// filterHint shows a condition on one of the table's own numbers.
func filterHint(l *List) string {
	for _, f := range slices.Backward(l.fields()) {
		if isNumeric(f.Column) {
			return "Filter: text, or " + strings.ToLower(f.Label) + " > 10"
		}
	}
	return "Filter"
}

func isOnTheMap(t *tables.Table) bool {
	return t == tables.Nodes || t == tables.Pipes || t == tables.Pumps || t == tables.Valves
}

func capitalised(text string) string { return strings.ToUpper(text[:1]) + text[1:] }

// wholeList is every row, for a table that is short by nature.
func wholeList(s *Scope, t *tables.Table) List {
	rows := s.View.Select(t, tables.Query{})
	return List{Table: t, Rows: rows, Paging: NewPaging(1, max(len(rows), 1), len(rows))}
}

func (l *List) fields() []tables.Field {
	return slices.DeleteFunc(l.Table.Fields(), func(f tables.Field) bool {
		return f.Kind == tables.LongText || f.Kind == tables.Numbers && f.Minor || f.Minor && !l.AllColumns
	})
}

func (l *List) hasMinorFields() bool {
	return slices.ContainsFunc(l.Table.Fields(), func(f tables.Field) bool { return f.Minor && f.Kind != tables.LongText })
}

// sortOrder is the value of aria-sort for a column.
func (l *List) sortOrder(f tables.Field) string {
	switch {
	case l.Query.Sort != f.Name:
		return "none"
	case l.Query.Descending:
		return "descending"
	}
	return "ascending"
}

func (l *List) sortURL(s *Scope, f tables.Field) string {
	order := ""
	if l.sortOrder(f) == "ascending" {
		order = "desc"
	}
	return s.With("sort", f.Name, "order", order, "page", "")
}

var sortMarks = map[string]string{"ascending": " ▲", "descending": " ▼"}

func isNumeric(c *tables.Column) bool { return c.IsNumeric() }

// cellText shortens a long value, such as a pattern, to what fits a cell.
func cellText(s *Scope, f tables.Field, value any) string {
	const longest = 60
	text := []rune(f.Display(value, s.Units))
	if len(text) > longest {
		return string(text[:longest]) + "…"
	}
	return string(text)
}
