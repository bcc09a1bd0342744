package web

func (s *Server) routeCalculators() {}
