package web

import (
	"cmp"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"path"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/imports"
	"github.com/gradeline-water/gradeline/internal/projects"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
	"github.com/gradeline-water/gradeline/templates"
)

func (s *Server) routeImports() {
	for root, open := range s.scopes() {
		s.get(root+"/import/:table", Editors, open.in(showImport))
		s.post(root+"/import/:table", Editors, open.in(s.importFile))
		s.get(root+"/templates/:file", Readers, open.in(sendTemplate))
	}
	s.api(http.MethodPost, projectRoot+"/imports/:table", Editors, s.apiImport)
	s.api(http.MethodPost, catalogueRoot+"/imports/:table", Editors, s.apiImportCatalogue)
}

// importTarget is the table that the address names, or nil for a GIS network.
func importTarget(c echo.Context, schema *tables.Schema) (*tables.Table, error) {
	if c.Param("table") == templates.GIS && schema == tables.Project {
		return nil, nil
	}
	return pathTable(c, schema)
}

func planImport(
	view *tables.View, u units.System, t *tables.Table, data []byte, options imports.Options,
) (*imports.Plan, error) {
	if t == nil {
		return imports.Network(view, u, data, options)
	}
	return imports.Table(view, u, t, data, options)
}

func showImport(c echo.Context, scope *templates.Scope) error {
	t, err := importTarget(c, scope.View.Schema())
	if err != nil {
		return err
	}
	return show(c, templates.ImportPage(scope, &templates.Import{Table: t, Typed: templates.Typed{Values: c.QueryParams()}}))
}

// upload is a file that a form has sent.
type upload struct {
	name string
	data []byte
}

// chosenFile reads up to one byte more than a limit of the form's file. It is nil if none was chosen.
func chosenFile(c echo.Context, limit int64) (*upload, error) {
	form := c.Request().MultipartForm
	if form == nil || len(form.File["file"]) == 0 {
		return nil, nil
	}
	file, err := form.File["file"][0].Open()
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, limit+1))
	return &upload{strings.ToValidUTF8(form.File["file"][0].Filename, "?"), data}, err
}

// formFile is the file just chosen, or the rows pasted, or the file that a preview carries. The
// preview carries it so that no server has to keep it in between.
func formFile(c echo.Context) (*upload, error) {
	form := c.Request().PostForm
	if file, err := chosenFile(c, imports.SizeLimit); file != nil || err != nil {
		return file, err
	} else if pasted := form.Get("pasted"); strings.TrimSpace(pasted) != "" {
		return &upload{"pasted rows", []byte(pasted)}, nil
	}
	data, err := base64.StdEncoding.DecodeString(form.Get("data"))
	if err != nil || len(data) == 0 {
		return nil, fault.InField("file", "Choose a file.")
	}
	return &upload{form.Get("filename"), data}, nil
}

func (s *Server) importFile(c echo.Context, scope *templates.Scope) error {
	t, err := importTarget(c, scope.View.Schema())
	if err != nil {
		return err
	}
	form, page := c.Request().PostForm, &templates.Import{Table: t}
	again := formPage(func(c echo.Context, status int, typed templates.Typed) error {
		page.Typed = typed
		return render(c, status, templates.ImportPage(scope, page))
	})
	file, err := formFile(c)
	if err == nil {
		err = preview(scope, page, file, form)
	}
	if err != nil {
		return again.again(c, err)
	}
	// Only what was on the page is saved. If a correction has changed that, it is shown first.
	if !form.Has("save") || form.Get("previewed") != page.Digest || page.Plan.Err() != nil {
		page.Revised = form.Has("save")
		return again(c, http.StatusOK, templates.Typed{Values: form})
	}
	after, err := s.save(c, scope, "Imported "+file.name, page.Plan.Changes)
	if err != nil {
		return again.again(c, err)
	}
	if t == nil {
		return redirectSaved(c, after, after.URL("/network"))
	}
	return redirectSaved(c, after, after.TableURL(t))
}

// preview puts a file, and what importing it would do, on the page.
func preview(scope *templates.Scope, page *templates.Import, file *upload, form url.Values) error {
	if len(file.data) <= imports.SizeLimit {
		page.Name, page.Data = file.name, base64.StdEncoding.EncodeToString(file.data)
	}
	// What was chosen for the columns of one sheet, or under one row of headings, says nothing of another.
	if page.Layout = form.Get("sheet") + "/" + form.Get("header"); form.Get("layout") != page.Layout {
		for name := range form {
			if strings.HasPrefix(name, "column.") || strings.HasPrefix(name, "unit.") {
				form.Del(name)
			}
		}
	}
	options, err := imports.ParseOptions(form, scope.Units)
	if err != nil {
		return err
	}
	options.RefuseEmptyLevels = true
	if page.Plan, err = planImport(scope.View, scope.Units, page.Table, file.data, options); err != nil {
		return err
	}
	changes, err := json.Marshal(page.Plan.Changes)
	page.Digest = fmt.Sprintf("%x", sha256.Sum256(changes))
	return err
}

func sendTemplate(c echo.Context, scope *templates.Scope) error {
	name := c.Param("file")
	t := scope.View.Schema().Table(strings.TrimSuffix(name, path.Ext(name)))
	if t == nil {
		return fault.New(fault.NotFound, "There is no template called %q.", name)
	}
	return sendTable(c, name, imports.Template(t, scope.Units, c.QueryParam("sample") == "yes"))
}

// apiImportPlan reads the body as a file. A number whose heading has no unit is in the units u.
func apiImportPlan(c echo.Context, view *tables.View, u units.System) (*imports.Plan, error) {
	t, err := importTarget(c, view.Schema())
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(io.LimitReader(c.Request().Body, imports.SizeLimit+1))
	if err != nil {
		return nil, err
	}
	query := c.QueryParams()
	if query.Has("tolerance_m") {
		query.Set("tolerance", query.Get("tolerance_m")+" m")
	}
	options, err := imports.ParseOptions(query, u)
	if err != nil {
		return nil, err
	}
	plan, err := planImport(view, u, t, data, options)
	if err != nil {
		return nil, err
	}
	return plan, plan.Err()
}

func answerPreview(c echo.Context, plan *imports.Plan) error {
	return c.JSON(http.StatusOK, map[string]any{
		"added": plan.Added, "changed": plan.Changed, "deleted": plan.Deleted,
		"changes": append([]tables.Change{}, plan.Changes...), "notes": append([]string{}, plan.AllNotes()...),
	})
}

func (s *Server) apiImport(c echo.Context) error {
	base, err := s.apiSnapshot(c, "base")
	if err != nil {
		return err
	}
	base = base.InOwnUnits()
	plan, err := apiImportPlan(c, base.View(), base.Units())
	if err != nil {
		return err
	} else if c.QueryParams().Has("preview") {
		return answerPreview(c, plan)
	}
	return s.apiSaveEdit(c, projects.Edit{
		ProjectID: base.ProjectID, Base: base.Number, Changes: plan.Changes, Message: c.QueryParam("message"),
		Action: "Imported a file into " + strings.ToLower(plan.Parts[len(plan.Parts)-1].Table.Label),
	}, plan.AllNotes())
}

func (s *Server) apiImportCatalogue(c echo.Context) error {
	number, err := queryNumber(c, "base")
	if err != nil {
		return err
	}
	scope, err := s.openCatalogue(c, number)
	if err != nil {
		return err
	}
	plan, err := apiImportPlan(c, scope.View, units.SI)
	if err != nil {
		return err
	} else if c.QueryParams().Has("preview") {
		return answerPreview(c, plan)
	}
	message := cmp.Or(c.QueryParam("message"), "Imported a file into "+strings.ToLower(plan.Parts[0].Table.Label))
	version, err := s.Catalogue.Save(c.Request().Context(), scope.Base, user(c).Name, message, plan.Changes, nil)
	if err != nil {
		return err
	}
	return c.JSON(http.StatusCreated, map[string]any{"version": version, "unchanged": version == scope.Head, "notes": append([]string{}, plan.AllNotes()...)})
}
