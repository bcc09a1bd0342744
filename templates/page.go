// Package templates renders the pages. It formats what it is given, and decides nothing.
package templates

import (
	"net/url"
	"slices"
	"strconv"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/projects"
	"github.com/gradeline-water/gradeline/internal/review"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Page is what every page needs.
type Page struct {
	// User is nil for a stranger.
	User *accounts.User
	CSRF string
	// Path and Query are those of the request.
	Path  string
	Query url.Values
	// Notice confirms what was just done.
	Notice string
	// Merged is true if that was merged with what others did meanwhile.
	Merged bool
}

// Scope is a page of one revision of a project, or of one version of the catalogue.
type Scope struct {
	Page
	View  *tables.View
	Units units.System
	// Root is the address below which the scope's pages lie.
	Root string
	// Base is the number of the revision or version shown, and Head that of the newest on its line.
	Base, Head int
	// Editable is true for the newest revision, seen by someone who may edit.
	Editable bool
	// Project is nil for the catalogue.
	Project *projects.Snapshot
	// Review is the revision's approval state, comments and waivers. It is nil for the catalogue.
	Review *review.Standing
	// Membership says who may see the project.
	Membership accounts.Membership
	// Kept is the query that every link within the scope carries: the revision and the case.
	Kept url.Values
	// Saved is set on the scope that a save returns, and names that save in the next address.
	Saved string
	// OtherUnits is true after a save that has left the project in other units than its author was reading.
	OtherUnits bool
	// Overtaken is set on the scope of a form whose save has clashed.
	Overtaken *Overtaken
}

// URL is the address of a page in the scope. query is names and values in turn; an empty value drops the name.
func (s *Scope) URL(path string, query ...string) string { return address(s.Root+path, s.Kept, query) }

// With is the address of this page with part of its query changed.
func (p *Page) With(query ...string) string {
	return address(p.Path, p.Query, append([]string{"saved", "", MergedQuery, "", OtherUnitsQuery, ""}, query...))
}

func address(path string, start url.Values, query []string) string {
	values := url.Values{}
	for name := range start {
		values.Set(name, start.Get(name))
	}
	for pair := range slices.Chunk(query, 2) {
		if values.Set(pair[0], pair[1]); pair[1] == "" {
			values.Del(pair[0])
		}
	}
	if len(values) == 0 {
		return path
	}
	return path + "?" + values.Encode()
}

// TableURL is the address of a table's list.
func (s *Scope) TableURL(t *tables.Table, query ...string) string {
	return s.URL("/tables/"+t.Name, query...)
}

// RowURL is the address of a row's page, or for key 0 of the form that adds one.
func (s *Scope) RowURL(t *tables.Table, key design.Key) string {
	if key == 0 {
		return s.URL("/tables/" + t.Name + "/new")
	}
	return s.URL("/tables/" + t.Name + "/" + itoa(key))
}

// Figure formats a value with its unit, and an absent one as a dash.
func (s *Scope) Figure(q units.Quantity, v design.Opt) string { return figure(s.Units, q, v) }

func figure(u units.System, q units.Quantity, v design.Opt) string {
	if !v.Set {
		return "–"
	}
	return u.Format(q, v.Value)
}

func itoa[N ~int | ~int64](n N) string { return strconv.FormatInt(int64(n), 10) }

func money(amount float64, currency string) string { return units.Fixed(amount, 0) + " " + currency }

// ProjectURL is the address of a project.
func ProjectURL(id int64) string { return "/projects/" + itoa(id) }

// Paging is one page of a long list.
type Paging struct{ Number, Size, Total int }

// NewPaging clamps a page number, counted from 1, to a list.
func NewPaging(number, size, total int) Paging {
	return Paging{Number: max(1, min(number, (total+size-1)/size)), Size: size, Total: total}
}

// Start is the position of the page's first item.
func (p Paging) Start() int { return (p.Number - 1) * p.Size }

// End is the position after its last.
func (p Paging) End() int { return min(p.Start()+p.Size, p.Total) }
