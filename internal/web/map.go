package web

import "gradeline/templates"

func (s *Server) routeMap() {
	s.get(projectRoot+"/network", Readers, s.inProject(plain(templates.NetworkPage)))
}
