package extension_test

import (
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/calctest"
)

// works has a main fill S for the zone North.
const works = `[
{"table":"service_reservoirs","id":"S","set":{"floor_level_m":40,"top_level_m":44}},
{"table":"zones","id":"North","set":{"method":"typed","population":3000,"reservoir":"S"}},
{"table":"routes","id":"M","set":{"kind":"gravity","source_low_m":60,"delivers_to":"S","material":"Ductile iron"}},
{"table":"stations","id":"M/0","set":{"ground_m":58}}, {"table":"stations","id":"M/900","set":{"ground_m":39}}]`

func TestAnOldLackOfSupplyDoesNotExcuseGrowth(t *testing.T) {
	south := set("zones", "South", `"method":"typed","population":300`)
	raw := set("routes", "M", `"raw_water":true`)
	store := set("service_reservoirs", "T", `"floor_level_m":40,"top_level_m":44`)
	southOn := func(reservoir string) string { return set("zones", "South", `"reservoir":"`+reservoir+`"`) }
	more := set("zones", "South", `"population":600`)
	for _, c := range []struct {
		rule, element, growth string
		old                   []string
	}{
		{"zone-not-supplied", "South", more, []string{works, south}},
		{"reservoir-not-supplied", "T", more, []string{works, south, store, southOn("T")}},
		{"raw-water", "S", more, []string{works, south, raw, southOn("S")}},
		{"raw-water", "S", set("zones", "Few", `"method":"typed","population":9,"reservoir":"S"`), []string{works, raw}},
	} {
		old := calctest.Design(t, c.old...)
		_, r := calctest.Extend(t, old, set("zones", "North", `"population":3030`))
		wantWords(t, r.Inherited, c.rule, c.element, "on the maximum day")
		_, r = calctest.Extend(t, old, c.growth)
		wantWords(t, r.Findings, c.rule, c.element, "worse than in the existing system")
	}
}

func TestAZoneThatNoPipeCarriesHasItsDailyVolumeAsItsValue(t *testing.T) {
	zone := set("zones", "Z", `"method":"typed","population":1000,"lpcd":100`)
	for rule, rows := range map[string][]string{"zone-not-shared": {town, zone}, "zone-without-works": {zone}} {
		f := calctest.Finding(calctest.Run(t, calctest.Design(t, rows...)).Findings, rule, "Z")
		calctest.Near(t, rule, f.Value.Value, 150, 1e-6)
	}
}

func TestANewZoneOnAnOldNodeThatIsShortCounts(t *testing.T) {
	old := calctest.Design(t, town)
	zone := set("zones", "Z", `"method":"typed","population":50,"sharing":"population"`)
	onHill, onA := set("nodes", "Hill", `"zone":"Z","population":50`), set("nodes", "A", `"zone":"Z","population":50`)
	_, r := calctest.Extend(t, old, zone, onHill)
	wantWords(t, r.Findings, "low-pressure", "Hill", "serves a new zone")

	_, r = calctest.Extend(t, old, zone, onA, set("nodes", "Hill", `"zone":"Z"`))
	wantWords(t, r.Inherited, "low-pressure", "Hill", "The existing system has")
	_, r = calctest.Extend(t, calctest.Design(t, town, zone, onHill), estate(1))
	wantWords(t, r.Inherited, "low-pressure", "Hill", "The existing system has")
}
