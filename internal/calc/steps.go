package calc

import (
	"github.com/gradeline-water/gradeline/internal/calc/cost"
	"github.com/gradeline-water/gradeline/internal/calc/demand"
	"github.com/gradeline-water/gradeline/internal/calc/route"
	"github.com/gradeline-water/gradeline/internal/calc/storage"
)

var zonesStep = step[struct{}, []demand.Zone]{
	name:  "zones",
	reads: []part{displayUnits, baseYear, criteria, zoneTables},
	run: func(s *scope, _ struct{}) ([]demand.Zone, error) {
		return demand.Zones(s.design, s.findings), nil
	},
}

var sharesStep = step[[]demand.Zone, demand.Shares]{
	name:  "shares",
	reads: []part{displayUnits, zoneTables, networkTables},
	run: func(s *scope, zones []demand.Zone) (demand.Shares, error) {
		return demand.Share(s.design, zones, s.findings), nil
	},
}

type loadsInputs struct {
	Zones  []demand.Zone
	Shares demand.Shares
}

var loadsStep = step[loadsInputs, []storage.Load]{
	name:  "loads",
	reads: []part{displayUnits, criteria, zoneTables, networkTables, serviceReservoirs},
	run: func(s *scope, in loadsInputs) ([]storage.Load, error) {
		return storage.Loads(s.design, in.Zones, in.Shares, s.findings), nil
	},
}

type designedRoutes struct {
	Routes    []route.Result
	Transfers []storage.Transfer
}

var routesStep = step[[]storage.Load, designedRoutes]{
	name:  "routes",
	reads: []part{displayUnits, baseYear, criteria, serviceReservoirs, routeTables, routeChoices},
	run: func(s *scope, loads []storage.Load) (designedRoutes, error) {
		routes, transfers, err := route.Design(s.ctx, s.design, loads, s.findings)
		return designedRoutes{routes, transfers}, err
	},
}

type reservoirsInputs struct {
	Loads     []storage.Load
	Transfers []storage.Transfer
}

var reservoirsStep = step[reservoirsInputs, []storage.Result]{
	name:  "reservoirs",
	reads: []part{displayUnits, baseYear, criteria, networkTables, serviceReservoirs},
	run: func(s *scope, in reservoirsInputs) ([]storage.Result, error) {
		return storage.Design(s.design, in.Loads, in.Transfers, s.findings), nil
	},
}

var billStep = step[cost.Scheme, cost.Bill]{
	name: "bill",
	reads: []part{
		displayUnits, baseYear, criteria, zoneTables, networkTables, serviceReservoirs, routeTables, materials, rates,
	},
	run: func(s *scope, scheme cost.Scheme) (cost.Bill, error) {
		return cost.Price(s.design, scheme), nil
	},
}
