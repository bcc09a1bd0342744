package calc

import (
	"github.com/gradeline-water/gradeline/internal/calc/balance"
	"github.com/gradeline-water/gradeline/internal/calc/cost"
	"github.com/gradeline-water/gradeline/internal/calc/demand"
	"github.com/gradeline-water/gradeline/internal/calc/route"
	"github.com/gradeline-water/gradeline/internal/calc/storage"
)

var zonesStep = step[struct{}, []demand.Zone]{
	name:  "zones",
	reads: []part{baseYear, criteria, zoneTables, zonePatterns},
	run: func(s *scope, _ struct{}) ([]demand.Zone, error) {
		return demand.Zones(s.design, s.findings), nil
	},
}

var sharesStep = step[[]demand.Zone, demand.Shares]{
	name:  "shares",
	reads: []part{zoneTables, networkTables, serviceReservoirs},
	run: func(s *scope, zones []demand.Zone) (demand.Shares, error) {
		return demand.Share(s.design, zones, s.findings), nil
	},
}

type balanceInputs struct {
	Zones  []demand.Zone
	Shares demand.Shares
}

var balanceStep = step[balanceInputs, balance.Result]{
	name: "balance",
	reads: []part{
		baseYear, criteria, zoneTables, networkTables, serviceReservoirs, routesWithoutProfiles,
	},
	run: func(s *scope, in balanceInputs) (balance.Result, error) {
		return balance.Trace(s.design, in.Zones, in.Shares, s.findings), nil
	},
}

var routesStep = step[[]balance.Flow, []route.Result]{
	name:  "routes",
	reads: []part{baseYear, criteria, serviceReservoirs, routeTables, routeChoices},
	run: func(s *scope, flows []balance.Flow) ([]route.Result, error) {
		return route.Design(s.ctx, s.design, flows, s.findings)
	},
}

var reservoirsStep = step[[]balance.Duty, []storage.Result]{
	name:  "reservoirs",
	reads: []part{baseYear, criteria, serviceReservoirs},
	run: func(s *scope, duties []balance.Duty) ([]storage.Result, error) {
		return storage.Design(s.design, duties, s.findings), nil
	},
}

var billStep = step[cost.Scheme, cost.Bill]{
	name: "bill",
	reads: []part{
		baseYear, criteria, zoneTables, networkTables, serviceReservoirs, routeTables, materials, rates,
	},
	run: func(s *scope, scheme cost.Scheme) (cost.Bill, error) {
		return cost.Price(s.design, scheme), nil
	},
}
