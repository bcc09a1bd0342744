package templates

import (
	"strings"

	"github.com/a-h/templ"

	"github.com/gradeline-water/gradeline/internal/schedules"
)

// Schedules makes the tables of results of a project's scope.
func (s *Scope) Schedules() *schedules.Source {
	return schedules.Of(s.View, s.Query.Get("case")).Reviewed(s.Review)
}

func (s *Scope) scheduleURL(name string) string { return s.URL("/schedules/" + name) }

// linkURL keeps the page's design case, unless the link names one.
func (s *Scope) linkURL(l schedules.Link) string {
	if l.Case == "" {
		return s.URL(l.Path)
	}
	return s.URL(l.Path, "case", l.Case)
}

var roleClasses = map[schedules.Role]string{
	schedules.Chosen: "chosen", schedules.Heading: "heading", schedules.Subtotal: "total", schedules.Total: "total",
}

// classes sets the class attribute, or leaves it out where there is none.
func classes(names ...string) templ.Attributes {
	if all := strings.TrimSpace(strings.Join(names, " ")); all != "" {
		return templ.Attributes{"class": all}
	}
	return nil
}

func columnClass(c schedules.PrintedColumn) templ.Attributes {
	return classes(when(c.Numeric, "number"), when(c.Prose, "prose"))
}

func allRows(p *schedules.Printout) Paging { return Paging{Number: 1, Size: p.Len(), Total: p.Len()} }
