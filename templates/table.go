package templates

import (
	"slices"

	"gradeline/internal/tables"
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
}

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

func isNumeric(c *tables.Column) bool { return c.Kind == tables.Number || c.Kind == tables.Integer }

// cellText shortens a long value, such as a pattern, to what fits a cell.
func cellText(s *Scope, f tables.Field, value any) string {
	const longest = 60
	text := []rune(f.Display(value, s.Units))
	if len(text) > longest {
		return string(text[:longest]) + "…"
	}
	return string(text)
}
