package web

// Registered lists the routes as the router has them, however they came to be there.
func (s *Server) Registered() (routes []string) {
	for _, route := range s.echo.Routes() {
		routes = append(routes, route.Method+" "+route.Path)
	}
	return routes
}
