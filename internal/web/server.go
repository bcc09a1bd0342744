// Package web answers HTTP requests: the pages and the JSON API. It is the only package that knows Echo.
package web

import (
	"net/http"

	"github.com/labstack/echo/v4"
	"github.com/labstack/echo/v4/middleware"

	"github.com/gradeline-water/gradeline/internal/app"
)

// Server is the application's http.Handler.
type Server struct {
	*app.App
	echo *echo.Echo
	// uploads admits large bodies, and files the other requests that read or make a whole file.
	uploads, files *gate
	// held admits the large forms of those whose sign-in has expired, who must not take the places of uploads.
	held *gate
}

// Access says who may use a route.
type Access int

// The levels of access.
const (
	Anyone Access = iota
	Readers
	// Contributors are all but managers.
	Contributors
	Reviewers
	Editors
	Admins
)

// Route is one registered route.
type Route struct {
	Method, Path string
	Access       Access
}

// New returns the server for an open office.
func New(a *app.App) *Server {
	s := &Server{App: a, echo: echo.New(), uploads: newGate("large uploads", 2), files: newGate("imports and exports", 4)}
	s.held = newGate("large forms", 2)
	s.echo.HTTPErrorHandler, s.echo.IPExtractor = s.handleError, clientAddress(nil)
	s.echo.Use(
		observe,
		middleware.RecoverWithConfig(middleware.RecoverConfig{DisableErrorHandler: true, LogErrorFunc: withStack}),
		securityHeaders,
		middleware.GzipWithConfig(middleware.GzipConfig{Level: 1, MinLength: 2048}),
	)
	s.routeService()
	s.routeSessions()
	s.routeAccounts()
	s.routeProjectList()
	s.routeProjectPages()
	s.routeTables()
	s.routeCatalogue()
	s.routeNetwork()
	s.routeExisting()
	s.routeMap()
	s.routeCalculation()
	s.routeSizing()
	s.routeCalculators()
	s.routeImports()
	s.routeExports()
	s.routeSchedules()
	s.routeProjectFiles()
	s.routeReview()
	s.routeReports()
	s.routeAPI()
	return s
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) { s.echo.ServeHTTP(w, r) }

// add registers a route. identify says who is asking, and the rest of the chain runs once they are let in.
func (s *Server) add(route Route, handler echo.HandlerFunc, identify echo.MiddlewareFunc, rest ...echo.MiddlewareFunc) {
	admit := []echo.MiddlewareFunc{identify, require(route.Access), s.requireMember, s.limit(route)}
	s.echo.Add(route.Method, route.Path, s.once(route)(handler), append(admit, rest...)...)
}

// page registers a route for browsers. The form is parsed before the CSRF check, which would
// otherwise take a body that was too large for one without a token.
func (s *Server) page(method, path string, access Access, handler echo.HandlerFunc) {
	route := Route{method, path, access}
	identify := func(next echo.HandlerFunc) echo.HandlerFunc {
		return s.identifyBySession(s.holdForSignIn(route, next))
	}
	s.add(route, handler, identify, parseForm, checkCSRFOrHold, dropSignIn)
}

func (s *Server) get(path string, access Access, handler echo.HandlerFunc) {
	s.page(http.MethodGet, path, access, handler)
}

func (s *Server) post(path string, access Access, handler echo.HandlerFunc) {
	s.page(http.MethodPost, path, access, handler)
}

// api registers a route for scripts. It takes no cookies, so it needs no CSRF check.
func (s *Server) api(method, path string, access Access, handler echo.HandlerFunc) {
	s.add(Route{method, apiRoot + path, access}, handler, s.identifyByToken, refuseForms)
}
