package cost

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/route"
)

// An item's ID is its part of the scheme and then its kind, as in "route.12/pipe:PE100 160". It holds no name from
// the project and no unit. Stored bills have IDs, so a released one never changes.
const (
	networkPart     = "network"
	storagePart     = "storage"
	contingencyPart = "contingency"
)

// ofRow ties a kind of item to a row, whatever that is called.
func ofRow(kind string, key design.Key) string { return fmt.Sprintf("%s.%d", kind, key) }

// engine1Kinds has the descriptions that engine 1 gave, in SI, with the kinds that they stand for.
// In a kind, KEY is the key of the row that the description names.
var engine1Kinds = []struct {
	pattern *regexp.Regexp
	kind    string
}{
	{whole(`Pipe (.+)`), "pipe:$1"},
	{whole(`Fittings and specials, on the pipes above`), "fittings"},
	{whole(`Trench excavation`), "excavation"},
	{whole(`Bedding and surround`), "bedding"},
	{whole(`Backfill`), "backfill"},
	{whole(`Contingency on all the above`), "contingency"},
	{whole(`Conduit lining: (.+)`), "lining:$1"},
	{whole(`Excavation for the conduit`), "conduit-excavation"},
	{whole(`Booster station, site and building`), "booster"},
	{whole(`Booster sump`), "booster-sump"},
	{whole(`Break-pressure tank`), "break-tank"},
	{whole(`Air vessel`), "air-vessel"},
	{whole(`Surge tank`), "surge-tank"},
	{whole(`Service reservoir (?P<row>.+)`), "reservoir.KEY"},
	{whole(`Tank (?P<row>.+)`), "tank.KEY"},
	{whole(`Isolating valve, (\S+) mm`), "isolating-valve:$1"},
	{whole(`Control valve (?P<row>.+) \((\w+)\), (\S+) mm`), "valve.KEY:$2:$3"},
	{whole(`Allowance for pumps that are still to be chosen`), "pump-allowance"},
	{whole(`Allowance for pumps that are still to be chosen, at (?P<row>.+)`), "pump-allowance.KEY"},
	{whole(`Pump (.+), with a motor of (\S+) kW, at (?P<row>.+)`), "link.KEY:pump:$1:$2"},
	{whole(`Pump (?P<row>.+), with a motor of (\S+) kW`), "link.KEY:motor:$2"},
	{whole(`Pump (.+), with a motor of (\S+) kW`), "pump:$1:$2"},
}

var engine1RouteValve = whole(`([^,]+), (\S+) mm(, with bypass)?`)

func whole(pattern string) *regexp.Regexp { return regexp.MustCompile("^" + pattern + "$") }

// Identities gives the ID of each item of a design's bill. Engine 1 stored none, so its bill must be worded in SI.
func (b *Bill) Identities(d *design.Design) []string {
	ids := make([]string, len(b.Items))
	for i, item := range b.Items {
		ids[i] = item.ID
		if item.ID == "" {
			part := engine1Part(d, item.Component)
			ids[i] = part + "/" + engine1Kind(d, part, item.Description)
		}
	}
	return ids
}

func engine1Part(d *design.Design, component string) string {
	if r := design.Find(d.Routes, func(r *design.Route) bool { return routeComponent(r) == component }); r != nil {
		return ofRow("route", r.Key)
	}
	parts := map[string]string{
		NetworkComponent: networkPart, StorageComponent: storagePart, ContingencyComponent: contingencyPart,
	}
	return parts[component]
}

// engine1Kind falls back on the description, which then matches only itself.
func engine1Kind(d *design.Design, part, description string) string {
	ofRoute := strings.HasPrefix(part, "route.")
	for _, known := range engine1Kinds {
		match, row := known.pattern.FindStringSubmatch(description), known.pattern.SubexpIndex("row")
		if match == nil || row > 0 && ofRoute {
			continue
		}
		kind := known.kind
		if row > 0 {
			kind = strings.Replace(kind, "KEY", fmt.Sprint(keyOf(d, kind, match[row])), 1)
		}
		return known.pattern.ReplaceAllString(description, kind)
	}
	if match := engine1RouteValve.FindStringSubmatch(description); match != nil {
		return route.ValveID(route.ValveNamed(match[1]), match[2], match[3] != "")
	}
	return description
}

// keyOf finds the row that an item of some kind names.
func keyOf(d *design.Design, kind, name string) design.Key {
	switch {
	case strings.HasPrefix(kind, "reservoir"):
		if r := design.Find(d.Reservoirs, func(r *design.ServiceReservoir) bool { return r.ID == name }); r != nil {
			return r.Key
		}
	case strings.HasPrefix(kind, "tank"):
		if n := design.Find(d.Nodes, func(n *design.Node) bool { return n.ID == name }); n != nil {
			return n.Key
		}
	default:
		for _, link := range d.Links()[len(d.Pipes):] {
			if link.ID == name {
				return link.Key
			}
		}
	}
	return 0
}
