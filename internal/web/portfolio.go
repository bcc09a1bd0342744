package web

import (
	"net/http"
	"time"

	"github.com/labstack/echo/v4"

	"github.com/gradeline-water/gradeline/internal/reports"
	"github.com/gradeline-water/gradeline/templates"
)

func (s *Server) routePortfolio() {
	s.get("/portfolio", Readers, s.withPortfolio(showPortfolio))
	s.api(http.MethodGet, "/portfolio", Readers, s.withPortfolio(apiPortfolio))
	for _, extension := range []string{".pdf", ".xlsx", ".csv"} {
		send := s.withPortfolio(func(c echo.Context, p *reports.Portfolio) error { return s.sendPortfolio(c, p, extension) })
		s.get("/portfolio"+extension, Readers, send)
		s.api(http.MethodGet, "/portfolio"+extension, Readers, send)
	}
}

func (s *Server) withPortfolio(handler func(echo.Context, *reports.Portfolio) error) echo.HandlerFunc {
	return func(c echo.Context) error {
		withErrors, err := queryFlag(c, "errors")
		if err != nil {
			return err
		}
		all, err := s.visibleProjects(c)
		if err != nil {
			return err
		}
		p, err := reports.NewPortfolio(all, reports.Filter{
			Search: c.QueryParam("q"), Client: c.QueryParam("client"), State: c.QueryParam("state"),
			Archive: c.QueryParam("archived"), Order: c.QueryParam("sort"), WithErrors: withErrors,
		}, time.Now())
		if err != nil {
			return err
		}
		return handler(c, p)
	}
}

func showPortfolio(c echo.Context, p *reports.Portfolio) error {
	return show(c, templates.PortfolioPage(newPage(c), p, paging(c, len(p.Entries))))
}

func (s *Server) sendPortfolio(c echo.Context, p *reports.Portfolio, extension string) error {
	name := fileName(extension, "portfolio", p.At.UTC().Format(time.DateOnly))
	if extension != ".pdf" {
		return sendTable(c, name, p.Sheet())
	}
	office, err := s.reports().Letterhead(c.Request().Context())
	if err != nil {
		return err
	}
	document, err := p.Document(office, reports.Options{Paper: c.QueryParam("paper")})
	if err != nil {
		return err
	}
	return sendPDF(c, name, document)
}

func apiPortfolio(c echo.Context, p *reports.Portfolio) error {
	rows, costs := []map[string]any{}, map[string]float64{}
	for i := range p.Entries {
		e := &p.Entries[i]
		row := map[string]any{
			"id": e.ProjectID, "name": e.Name, "client": e.Client, "revision": e.Number, "archived": e.Archived,
			"review": e.Review.Progress, "open_errors": e.Review.Open.Errors, "waiting_since": nil, "summary": e.Summary,
			"verdict": e.Verdict(),
		}
		if p.Wait(e) > 0 {
			row["waiting_since"] = e.Review.WaitingSince.UTC()
		}
		rows = append(rows, row)
	}
	for _, total := range p.Costs {
		costs[total.Currency] = total.Amount
	}
	return c.JSON(http.StatusOK, map[string]any{"projects": rows, "population": p.Population, "pipe_length_m": p.LengthM, "cost": costs, "open_errors": p.OpenErrors})
}
