package balance_test

import (
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/balance"
	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
)

const marked = "'supplied_elsewhere':true"

// growing gives Z 3,500 people in 2030, 5,000 in 2045 and 6,500 in 2060.
var growing = []string{
	row("zones", "Z", "'method':'arithmetic'"),
	row("censuses", "Z/2005", "'population':1000"), row("censuses", "Z/2015", "'population':2000"),
}

func TestADemandTravelsToItsSourceInEveryStage(t *testing.T) {
	o := traced(t, served, append(growing, zone("Y", "'reservoir':'S'"))...).finds()
	for stage, people := range []float64{4500, 6000, 7500} {
		day := o.link("Source of M", "M").Demand[stage]
		calctest.Near(t, "maximum day", day.MaxDay, 0.15*people, 1e-9)
		calctest.Near(t, "average day", day.Average, 0.1*people, 1e-9)
	}
	calctest.Near(t, "pipe", o.Routes[0].DesignLPS, 1125/57.6, 1e-9)
	calctest.Near(t, "pumps", o.Routes[0].PumpLPS, 900/57.6, 1e-9)
	calctest.Near(t, "reservoir", o.Reservoirs[0].Zones.MaxDay, 900, 1e-9)
	for i, want := range []string{"M", "S", "Z", "Y"} {
		if got := o.Links[i].To.Name; got != want {
			t.Errorf("link %d leads to %s, want %s", i, got, want)
		}
	}
}

func TestAZoneThatTheMainsLeaveOutIsAnErrorUntilItIsMarked(t *testing.T) {
	traced(t, served, zone("Y")).finds("error zone-not-supplied Y").passes("Nothing", "Y", 150)
	o := traced(t, served, zone("Y", marked)).finds().passes("M", "S", 150)
	if !o.link("Elsewhere, as marked", "Y").From.IsBoundary() {
		t.Error("a marked supply is no boundary")
	}
}

func TestAReservoirThatTheMainsLeaveOutIsAnErrorUntilItIsMarked(t *testing.T) {
	const unfilled = "error reservoir-not-supplied T"
	traced(t, served, tank("T")).finds(unfilled)
	traced(t, served, tank("T"), zone("Y", "'reservoir':'T'")).finds(unfilled).says("no water reaches zone Y")
	traced(t, served, tank("T"), row("routes", "M", "'draws_from':'T'")).finds(unfilled).says("reaches route M")
	traced(t, served, tank("T", marked), row("routes", "M", "'draws_from':'T'")).
		finds().passes("Elsewhere, as marked", "T", 150)
}

func TestWithoutMainsEverySupplyIsABoundary(t *testing.T) {
	alone := []string{tank("S"), zone("Z", "'reservoir':'S'"), zone("Y")}
	traced(t, alone).finds().passes("Outside the project", "S", 150).passes("Outside the project", "Y", 150)
	traced(t, alone, route("M", "'draws_from':'S','flow_lps':1")).finds().passes("Outside the project", "S", 207.6)
	traced(t, alone, route("M", "'flow_lps':1")).finds("warning reservoir-at-boundary S")
}

// street has S feed the junction A, which is in the zone Y.
func street(y ...string) []string {
	return []string{
		source("R"), tank("S", "'node':'R'"), zone("Y", y...), junction("A", "'zone':'Y'"), pipe("R", "A"),
	}
}

func TestAZoneInAReservoirsNetworkMustNameIt(t *testing.T) {
	well := []string{source("W"), pipe("W", "A")}
	traced(t, served, street()...).finds("error zone-not-supplied Y").says("draws on service reservoir S")
	traced(t, served, street(marked)...).finds("error zone-not-supplied Y")
	traced(t, served, append(street(), well...)...).finds("error zone-not-supplied Y")
	traced(t, served, append(street(marked), well...)...).finds()
	traced(t, served, append(street("'reservoir':'T'"), tank("T", marked))...).
		finds("error zone-on-another-reservoir Y").says("only on S")

	const unnamed = "warning zone-without-reservoir S"
	for kind, rows := range map[explain.Kind][]string{"": nil, explain.Unchecked: {tank("S", "'capacity_m3':5")}} {
		if o := traced(t, street(), rows...).finds(unnamed); o.findings[0].Kind != kind {
			t.Errorf("got %+v, want the kind %q", o.findings[0], kind)
		}
	}
	traced(t, street(), well...).finds(unnamed).passes("S and W", "Y", 150)
}

func TestTypedFlowsMustBringTheDayToWithinAThousandth(t *testing.T) {
	flow := func(id, lps string) string { return route(id, "'delivers_to':'S','hours':10,'flow_lps':"+lps) }
	traced(t, served, flow("M", "4.163")).finds()
	traced(t, served, flow("M", "4.16")).finds("error supply-short S").
		says("gives out 150.0 m³ on the maximum day of 2045, and its routes bring 149.8 m³").
		passes("Nothing", "S", 0.24)
	traced(t, served, flow("M", "2"), flow("N", "2")).finds("error supply-short S").says("hours of M and N")
	traced(t, served, flow("M", "2"), flow("N", "3")).finds().passes("S", "Surplus", 30)
	traced(t, served, flow("M", "2"), tank("S", marked)).finds().passes("Elsewhere, as marked", "S", 78)
	traced(t, served, append(growing, flow("M", "25"))...).finds("error supply-short S").says("975.0 m³", "of 2060")
}

func TestOfftakesCanLeaveAReservoirShort(t *testing.T) {
	typed := row("routes", "M", "'flow_lps':3")
	traced(t, served, typed, row("offtakes", "M/10", "'flow_lps':0.3,'name':'Farm'")).finds().passes("M", "Farm", 17.28)
	for _, lps := range []string{"1", "3"} {
		traced(t, served, typed, row("offtakes", "M/10", "'flow_lps':"+lps)).finds("error supply-short S")
	}
}

func TestAShortfallIsFoundUpAChain(t *testing.T) {
	traced(t, served, tank("T"), tank("U"), row("routes", "M", "'draws_from':'T'"),
		route("N", "'draws_from':'U','delivers_to':'T'"), route("O", "'delivers_to':'U','flow_lps':2"),
	).finds("error supply-short U").passes("Nothing", "U", 150-115.2)
}

func TestRoutesToOneReservoirShareItsAverageDayToo(t *testing.T) {
	o := traced(t, served, route("N", "'delivers_to':'S'"), route("O", "'delivers_to':'S','flow_lps':1,'hours':10"))
	o.finds().passes("M", "S", 57).passes("N", "S", 57)
	calctest.Near(t, "average", o.Routes[0].Demand[balance.PumpYear].Average, 38, 1e-9)
}

func TestALoopIsAnErrorEvenIfItsTypedFlowsBalance(t *testing.T) {
	traced(t, []string{tank("S"), tank("T")},
		route("M", "'draws_from':'S','delivers_to':'T','flow_lps':5"),
		route("N", "'draws_from':'T','delivers_to':'S','flow_lps':5")).finds("error route-loop M")
	traced(t, []string{route("M", "'flow_lps':5"), route("N", "'flow_lps':5,'delivers_to':'M'")},
		row("routes", "M", "'delivers_to':'N'"), route("O", "'delivers_to':'N','flow_lps':1")).
		finds("error route-loop M")
}

func TestRawWaterMustNotReachConsumers(t *testing.T) {
	raw := row("routes", "M", "'raw_water':true")
	traced(t, served, raw).finds("error raw-water S").says("from M", "to zone Z")
	traced(t, []string{source("R"), junction("A", "'demand_lps':1"), pipe("R", "A"), tank("S", "'node':'R'")},
		route("M", "'delivers_to':'S','raw_water':true")).finds("error raw-water S").says("typed in its network")
	traced(t, []string{route("M", "'flow_lps':5")}, raw).finds()
	traced(t, []string{route("M", "'flow_lps':5")}, raw, row("offtakes", "M/9", "'flow_lps':1")).
		finds("error raw-water M")
}

func TestARouteThatIsNotMarkedRawIsTreatedAtItsStart(t *testing.T) {
	direct := traced(t, served, route("N", "'delivers_to':'M','raw_water':true")).finds()
	stored := traced(t, served, tank("T"), row("routes", "M", "'draws_from':'T'"),
		route("N", "'delivers_to':'T','raw_water':true")).finds()
	for _, l := range []balance.Link{direct.link("N", "M"), stored.link("T", "M")} {
		calctest.Says(t, l.Note, "treated here", "M is not marked as raw")
	}
	if !stored.link("T", "M").Raw || stored.link("M", "S").Raw {
		t.Errorf("got %+v", stored.Links)
	}
}
