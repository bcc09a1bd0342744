package web

import (
	"cmp"
	"encoding/json"
	"net/http"
	"path"

	"github.com/labstack/echo/v4"

	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/projects"
	"github.com/gradeline-water/gradeline/internal/schedules"
	"github.com/gradeline-water/gradeline/internal/tables"
)

type apiRow = map[string]any

func (s *Server) apiTable(c echo.Context) error {
	snapshot, err := s.apiPathSnapshot(c)
	if err != nil {
		return err
	}
	if path.Ext(c.Param("table")) != "" {
		return s.sendRevisionTable(c, snapshot, c.Param("table"))
	}
	view := snapshot.View()
	if !view.Show(c.QueryParam("case")) {
		return fault.New(fault.NotFound, "Revision %d has no results for a case called %q.", snapshot.Number, c.QueryParam("case"))
	}
	total, row, err := s.apiRows(c, snapshot, view)
	if err != nil {
		return err
	}
	first, end, err := askedRows(c, total)
	if err != nil {
		return err
	}
	// Each row is encoded at once, since as a map it takes ten times the memory.
	rows := []json.RawMessage{}
	for i := first; i < end; i++ {
		encoded, err := json.Marshal(row(i))
		if err != nil {
			return err
		}
		rows = append(rows, encoded)
	}
	answer := map[string]any{"rows": rows, "total": total, "state": snapshot.State}
	if view.Results != nil && view.Results.Network.Governing != "" {
		answer["case"] = cmp.Or(c.QueryParam("case"), view.Results.Network.Governing)
		cases := []string{}
		for i := range view.Results.Network.Cases {
			cases = append(cases, view.Results.Network.Cases[i].ID)
		}
		answer["cases"] = cases
	}
	return c.JSON(http.StatusOK, answer)
}

// askedRows is the stretch of so many rows that ?offset= and ?limit= ask for.
func askedRows(c echo.Context, total int) (first, end int, err error) {
	limit, limitErr := queryNumber(c, "limit")
	offset, offsetErr := queryNumber(c, "offset")
	if c.QueryParam("limit") == "" {
		limit = total
	}
	first = min(offset, total)
	return first, first + min(limit, total-first), cmp.Or(limitErr, offsetErr)
}

// apiRows returns the number of rows in the table that the address names, and a way to read each.
func (s *Server) apiRows(c echo.Context, of *projects.Snapshot, view *tables.View) (int, func(int) any, error) {
	if c.Param("table") == "findings" {
		if view.Results == nil {
			return 0, nil, fault.New(fault.Conflict, "This revision has not been calculated, so its findings are unknown.")
		}
		standing, err := s.reviews().Standing(c.Request().Context(), of)
		if err != nil {
			return 0, nil, err
		}
		found, _ := schedules.Of(view, "").Reviewed(standing).Table("findings").Records()
		return len(found), func(i int) any { return found[i] }, nil
	}
	t, err := pathTable(c, tables.Project)
	if err != nil {
		return 0, nil, err
	}
	fields, order := t.Fields(), view.Select(t, tables.Query{})
	return len(order), func(i int) any {
		row := apiRow{"id": view.ID(t, t.At(view.Design, order[i]))}
		for _, f := range fields {
			// An empty list is nil in a design just saved, and not in one read from the database.
			if row[f.Name], _ = view.Cell(t, f, order[i]); (f.Kind == tables.Numbers || f.Kind == tables.Names) && tables.IsEmpty(row[f.Name]) {
				row[f.Name] = []any{}
			}
		}
		return row
	}, nil
}
