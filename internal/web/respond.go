package web

import (
	"bytes"
	"net/http"
	"strconv"

	"github.com/a-h/templ"
	"github.com/labstack/echo/v4"

	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/projects"
	"github.com/gradeline-water/gradeline/templates"
)

func newPage(c echo.Context) *templates.Page {
	token, _ := c.Get("csrf").(string)
	return &templates.Page{
		User: user(c), CSRF: token, Path: c.Request().URL.Path, Query: c.QueryParams(),
		Merged: c.QueryParams().Has(templates.MergedQuery),
	}
}

// render sends a page only once all of it has been made, so that a fault never leaves half of one.
func render(c echo.Context, status int, page templ.Component) error {
	var html bytes.Buffer
	if err := page.Render(c.Request().Context(), &html); err != nil {
		return err
	}
	return c.HTMLBlob(status, html.Bytes())
}

func show(c echo.Context, page templ.Component) error { return render(c, http.StatusOK, page) }

func redirect(c echo.Context, address string) error { return c.Redirect(http.StatusSeeOther, address) }

func author(c echo.Context) projects.Author {
	return projects.Author{ID: user(c).ID, Name: user(c).Name}
}

// pathNumber reads a number from the address. Anything else there names nothing.
func pathNumber(c echo.Context, name string) (int64, error) {
	n, err := strconv.ParseInt(c.Param(name), 10, 64)
	if err != nil || n < 1 {
		return 0, fault.New(fault.NotFound, "There is no %s %q.", name, c.Param(name))
	}
	return n, nil
}

// wholeNumber reads a query or form value that may be missing, and is then zero.
func wholeNumber(c echo.Context, name string) (int, error) {
	return parseWhole(name, c.FormValue(name))
}

func parseWhole(name, text string) (int, error) {
	n, err := strconv.ParseInt(text, 10, 32)
	if text != "" && (err != nil || n < 0) {
		return 0, fault.InField(name, "%s must be a whole number, not %q.", name, text)
	}
	return int(n), nil
}

// paging reads the page number of a list.
func paging(c echo.Context, total int) templates.Paging {
	size := templates.UsualPage
	if c.QueryParam("size") == strconv.Itoa(templates.LongPage) {
		size = templates.LongPage
	}
	number, _ := strconv.Atoi(c.QueryParam("page")) // anything else is the first page
	return templates.NewPaging(number, size, total)
}
