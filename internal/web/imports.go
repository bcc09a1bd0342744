package web

func (s *Server) routeImports() {}
