package web

import (
	"cmp"
	"errors"
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/forms"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/templates"
)

// scopes are the places that have tables, by the root of their addresses.
func (s *Server) scopes() map[string]opener {
	return map[string]opener{projectRoot: s.openProject, catalogueRoot: s.openCatalogue}
}

// routeTables gives every table, of a project or of the catalogue, a list and a form.
func (s *Server) routeTables() {
	for root, open := range s.scopes() {
		s.get(root+"/tables/:table", Readers, open.in(listRows))
		s.post(root+"/tables/:table", Editors, open.in(s.saveList))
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
	list, err := queryList(c, scope, t)
	if err != nil {
		return err
	}
	return show(c, templates.TablePage(scope, list))
}

// queryList filters, sorts and pages a table as the address asks.
func queryList(c echo.Context, scope *templates.Scope, t *tables.Table) (templates.List, error) {
	owner, err := parseWhole("owner", c.QueryParam("owner"))
	query := tables.Query{
		Search: c.QueryParam("q"), Units: scope.Units, Owner: design.Key(owner), Sort: c.QueryParam("sort"), Descending: c.QueryParam("order") == "desc",
	}
	rows := scope.View.Select(t, query)
	return templates.List{Table: t, Rows: rows, Paging: paging(c, len(rows)), Query: query, AllColumns: c.QueryParam("columns") == "all"}, err
}

func needBase(c echo.Context) error {
	if c.Request().PostForm.Get("base") == "" {
		return fault.InField("base", "The form does not say which revision it was made from.")
	}
	return nil
}

// saveList saves the cells edited in a list, and sets or deletes its ticked rows.
func (s *Server) saveList(c echo.Context, scope *templates.Scope) error {
	t, err := pathTable(c, scope.View.Schema())
	if err = cmp.Or(err, needBase(c)); err != nil {
		return err
	}
	list, err := queryList(c, scope, t)
	if err != nil {
		return err
	}
	sheet, changes, err := forms.ReadSheet(scope.View, scope.Units, t, list.Rows, c.Request().PostForm)
	if err != nil {
		return err
	}
	if list.Sheet = sheet; sheet.Failed {
		return render(c, http.StatusUnprocessableEntity, templates.TablePage(scope, list))
	}
	after, err := s.save(c, scope, "", changes)
	if invalid, ok := errors.AsType[tables.Invalid](err); ok {
		sheet.Refuse(invalid)
		return render(c, http.StatusUnprocessableEntity, templates.TablePage(scope, list))
	} else if scope.Overtaken != nil {
		return render(c, http.StatusConflict, templates.TablePage(scope, list))
	} else if err != nil {
		return err
	}
	return redirectSaved(c, after, listAddress(after, list))
}

// listAddress is that of a list as it is now filtered and sorted, in another scope.
func listAddress(scope *templates.Scope, list templates.List) string {
	var query []string
	for _, name := range templates.ListParameters {
		query = append(query, name, scope.Query.Get(name))
	}
	return scope.TableURL(list.Table, query...)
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
	if err = cmp.Or(err, needBase(c)); err != nil {
		return err
	}
	changes := form.Read(c.Request().PostForm)
	if form.Failed {
		return render(c, http.StatusUnprocessableEntity, templates.RowPage(scope, form))
	}
	after, err := s.save(c, scope, "", changes)
	if invalid, ok := errors.AsType[tables.Invalid](err); ok {
		form.Refuse(invalid)
		return render(c, http.StatusUnprocessableEntity, templates.RowPage(scope, form))
	} else if scope.Overtaken != nil {
		return render(c, http.StatusConflict, templates.RowPage(scope, form))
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
