package templates

import (
	"strings"

	"github.com/gradeline-water/gradeline/internal/tables"
)

// These are in the address after a save that was merged with another, or that left the project in other units.
const (
	MergedQuery     = "merged"
	OtherUnitsQuery = "other_units"
)

// SavedQuery is what the next address says of the save that returned the scope: names and values in turn.
func (s *Scope) SavedQuery() []string {
	query := []string{"saved", s.Saved}
	if s.Merged {
		query = append(query, MergedQuery, "yes")
	}
	if s.OtherUnits {
		query = append(query, OtherUnitsQuery, "yes")
	}
	return query
}

func (p *Page) noticeText() string {
	const merged = " Other changes were made after you opened the page, and they are kept too."
	return p.Notice + when(p.Merged, merged)
}

func (s *Scope) noticeText() string {
	if !s.OtherUnits {
		return s.Page.noticeText()
	}
	label := tables.Settings.Column("units").Display(string(s.Units.Choice()), s.Units)
	system, flows, _ := strings.Cut(label, ", ")
	return s.Page.noticeText() + " The project now shows " + system + " units" + when(flows != "", ", with "+flows) + "."
}
