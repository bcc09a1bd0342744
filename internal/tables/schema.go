package tables

import "slices"

// Schema is a set of tables that are versioned together. Owners come before the rows that they own.
type Schema struct{ Tables []*Table }

// Project has every table of a project.
var Project = &Schema{Tables: slices.Concat(
	[]*Table{Settings, Criteria},
	zoneTables,
	NetworkTables,
	CaseTables,
	MapTables,
	StorageTables,
	RouteTables,
)}

// Catalogue has the office's tables.
var Catalogue = &Schema{Tables: catalogueTables}

// Table returns the table of that name, or nil.
func (s *Schema) Table(name string) *Table {
	for _, t := range s.Tables {
		if t.Name == name {
			return t
		}
	}
	return nil
}

// Owned returns the tables whose rows belong to rows of t.
func (s *Schema) Owned(t *Table) []*Table {
	var owned []*Table
	for _, other := range s.Tables {
		if other.Owner != nil && slices.Contains(other.Owner.Targets, t.Name) {
			owned = append(owned, other)
		}
	}
	return owned
}
