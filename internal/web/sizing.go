package web

func (s *Server) routeSizing() {}
