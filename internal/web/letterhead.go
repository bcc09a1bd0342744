package web

import (
	"crypto/sha256"
	"fmt"
	"net/http"
	"net/url"

	"github.com/labstack/echo/v4"

	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/reports"
	"github.com/gradeline-water/gradeline/templates"
)

func (s *Server) routeLetterhead() {
	s.get("/letterhead", Admins, formPage(s.letterheadPage).blank)
	s.post("/letterhead", Admins, s.setLetterhead)
	s.get("/letterhead/logo.png", Admins, s.showLogo)
}

func (s *Server) letterheadPage(c echo.Context, status int, typed templates.Typed) error {
	office, err := s.reports().Letterhead(c.Request().Context())
	if err != nil {
		return err
	}
	page := newPage(c)
	if typed.Values == nil {
		typed.Values = showing(letterheadValues(office))
		if c.QueryParam("saved") != "" {
			page.Notice = "The letterhead is saved."
		}
	}
	return render(c, status, templates.LetterheadPage(page, typed, len(office.Logo) > 0))
}

func letterheadValues(l reports.Letterhead) url.Values {
	return url.Values{"name": {l.Name}, "logo": {fmt.Sprintf("%x", sha256.Sum256(l.Logo))}}
}

func (s *Server) setLetterhead(c echo.Context) error {
	var logo []byte
	file, err := chosenFile(c, reports.LogoBytes)
	if file != nil && err == nil {
		logo, err = reports.PrepareLogo(file.data)
	}
	if err == nil {
		ctx := c.Request().Context()
		err = s.reports().ChangeLetterhead(ctx, func(now reports.Letterhead) (reports.Letterhead, error) {
			settings := []setting{{label: "The name of the office", names: []string{"name"}}}
			next := now
			if file != nil || c.FormValue("remove_logo") != "" {
				next.Logo = logo
				setField(c, "logo", letterheadValues(next).Get("logo"))
				settings = append(settings, setting{label: "The logo", names: []string{"logo"}, hidden: true})
			}
			err := catchUp(c, letterheadValues(now), settings...)
			next.Name = c.FormValue("name")
			return next, err
		})
	}
	if err != nil {
		return formPage(s.letterheadPage).again(c, err)
	}
	return redirectMerged(c, "/letterhead?saved=yes")
}

func (s *Server) showLogo(c echo.Context) error {
	office, err := s.reports().Letterhead(c.Request().Context())
	if err != nil {
		return err
	}
	if len(office.Logo) == 0 {
		return fault.New(fault.NotFound, "The office has no logo.")
	}
	return c.Blob(http.StatusOK, "image/png", office.Logo)
}
