package web

import (
	"github.com/a-h/templ"
	"github.com/labstack/echo/v4"
)

func (s *Server) routeReview() {}

// waiting is the part of the home page that lists what is waiting for the user.
func (s *Server) waiting(_ echo.Context) (templ.Component, error) { return templ.NopComponent, nil }
