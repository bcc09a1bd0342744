package web

import (
	"errors"
	"net/http"

	"github.com/labstack/echo/v4"

	"gradeline/internal/calc/design"
	"gradeline/internal/fault"
	"gradeline/internal/forms"
	"gradeline/internal/tables"
	"gradeline/templates"
)

// routeTables gives every table, of a project or of the catalogue, a list and a form.
func (s *Server) routeTables() {
	for root, open := range map[string]opener{projectRoot: s.openProject, catalogueRoot: s.openCatalogue} {
		s.get(root+"/tables/:table", Readers, open.in(listRows))
		s.get(root+"/tables/:table/:row", Readers, open.in(showRow))
		s.post(root+"/tables/:table/:row", Editors, open.in(s.saveRow))
	}
}

func pathTable(c echo.Context, schema *tables.Schema) (*tables.Table, error) {
	if t := schema.Table(c.Param("table")); t != nil {
		return t, nil
	}
	return nil, fault.New(fault.NotFound, "There is no table called %q.", c.Param("table"))
}

func listRows(c echo.Context, scope *templates.Scope) error {
	t, err := pathTable(c, scope.View.Schema())
	if err != nil {
		return err
	}
	if t.Single {
		return show(c, templates.RowPage(scope, forms.New(scope.View, scope.Units, t, 0)))
	}
	owner, err := wholeNumber(c, "owner")
	if err != nil {
		return err
	}
	query := tables.Query{Search: c.QueryParam("q"), Owner: design.Key(owner), Sort: c.QueryParam("sort"), Descending: c.QueryParam("order") == "desc"}
	rows := scope.View.Select(t, query)
	return show(c, templates.TablePage(scope, templates.List{
		Table: t, Rows: rows, Paging: paging(c, len(rows)), Query: query, AllColumns: c.QueryParam("columns") == "all",
	}))
}

// pathForm makes the form for the row that the address names, or for "new" an empty one.
func pathForm(c echo.Context, scope *templates.Scope) (*forms.Form, error) {
	t, err := pathTable(c, scope.View.Schema())
	if err != nil {
		return nil, err
	}
	if c.Param("row") == "new" && !t.Single {
		return forms.New(scope.View, scope.Units, t, -1), nil
	}
	key, err := pathNumber(c, "row")
	if position, ok := t.Find(scope.View.Design, design.Key(key)); ok && err == nil {
		return forms.New(scope.View, scope.Units, t, position), nil
	}
	return nil, fault.New(fault.NotFound, "There is no such %s in this revision.", t.Noun)
}

func showRow(c echo.Context, scope *templates.Scope) error {
	form, err := pathForm(c, scope)
	if err != nil {
		return err
	}
	return show(c, templates.RowPage(scope, form))
}

func (s *Server) saveRow(c echo.Context, scope *templates.Scope) error {
	form, err := pathForm(c, scope)
	if err != nil {
		return err
	}
	if !c.Request().PostForm.Has("base") {
		return fault.InField("base", "The form does not say which revision it was made from.")
	}
	changes := form.Read(c.Request().PostForm)
	if form.Failed {
		return render(c, http.StatusUnprocessableEntity, templates.RowPage(scope, form))
	}
	after, err := s.save(c, scope, "", changes)
	if invalid, ok := errors.AsType[tables.Invalid](err); ok {
		form.Refuse(invalid)
		return render(c, http.StatusUnprocessableEntity, templates.RowPage(scope, form))
	} else if conflict, ok := errors.AsType[tables.Conflict](err); ok {
		return s.showOvertaken(c, scope, form, conflict)
	} else if err != nil {
		return err
	}
	return redirectSaved(c, after, addressAfterSave(after, form))
}

func addressAfterSave(after *templates.Scope, form *forms.Form) string {
	t, key := form.Main.Table, form.Main.Key
	if key == 0 && t.Owner == nil {
		if position, ok := after.View.Position(t, form.Main.Field("id").Trimmed()); ok {
			key = t.At(after.View.Design, position).Base().Key
		}
	}
	if _, exists := t.Find(after.View.Design, key); exists {
		return after.RowURL(t, key)
	}
	return after.TableURL(t)
}

// showOvertaken shows the form again on the newest revision, with what was typed laid over it.
func (s *Server) showOvertaken(c echo.Context, scope *templates.Scope, typed *forms.Form, conflict tables.Conflict) error {
	newest, err := s.newest(c, scope)
	if err != nil {
		return err
	}
	position, exists := typed.Main.Table.Find(newest.View.Design, typed.Main.Key)
	if !exists {
		position = -1
	}
	form := forms.New(newest.View, newest.Units, typed.Main.Table, position)
	form.Adopt(typed, conflict)
	return render(c, http.StatusConflict, templates.RowPage(newest, form))
}
