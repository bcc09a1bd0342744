package calc_test

import (
	"slices"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc"
	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
)

const (
	onePipe = `[{"table":"criteria","set":{
  "min_pressure_m":10,"max_velocity_ms":2,"max_pressure_m":null,"max_gradient_m_km":null}},
{"table":"nodes","id":"R","set":{"kind":"reservoir","elevation_m":140}},
{"table":"nodes","id":"A","set":{"elevation_m":110,"demand_lps":4}},
{"table":"pipes","id":"P","set":{"from":"R","to":"A","length_m":300}}]`
	oneZone = `[{"table":"zones","id":"Z","set":{"method":"typed","population":2000}}]`
	tank    = `[{"table":"service_reservoirs","id":"S","set":{"floor_level_m":82,"top_level_m":85}},
{"table":"zones","id":"Z","set":{"reservoir":"S"}}]`
	oneMain = `[{"table":"routes","id":"M","set":{"kind":"gravity","material":"Ductile iron","source_low_m":100,
  "delivery_level_m":85,"flow_lps":20}},
{"table":"stations","set":{"route":"M","chainage_m":0,"ground_m":95}},
{"table":"stations","set":{"route":"M","chainage_m":1000,"ground_m":80}}]`
)

func set(table, id, fields string) string {
	return `[{"table":"` + table + `","id":"` + id + `","set":{` + fields + `}}]`
}

// wantChecks holds the list to the names of all that is checked, and of all that is not, each with its finding's rule.
func wantChecks(t *testing.T, r *calc.Results, checked []string, notChecked map[string]string) {
	t.Helper()
	for _, c := range r.Checks {
		want, rule := calc.NotAsked, notChecked[c.Name]
		if slices.Contains(checked, c.Name) || c.Name == "plausibility" {
			want = calc.Checked
		} else if rule != "" {
			want = calc.NotChecked
		}
		if c.Status != want || c.Detail == "" {
			t.Errorf("%s is %s (%s), want %s", c.Name, c.Status, c.Detail, want)
		}
		tied := slices.ContainsFunc(r.Findings, func(f explain.Finding) bool {
			return f.Rule == rule && f.NeedsReviewer() && slices.Contains(c.Findings, f.ID())
		})
		if rule != "" && !tied {
			t.Errorf("%s is tied to %v, and not to %s among %v", c.Name, c.Findings, rule, r.Findings)
		}
	}
}

func TestTheListClaimsOnlyTheChecksThatWereMade(t *testing.T) {
	network := []string{"least_pressure", "velocity", "pipe_class"}
	with := func(more ...string) []string { return slices.Concat(network, more) }
	type rules = map[string]string
	for name, c := range map[string]struct {
		changes    []string
		checked    []string
		notChecked rules
	}{
		"nothing":          {nil, nil, nil},
		"a steady network": {[]string{onePipe}, network, nil},
		"an existing pipe": {
			[]string{onePipe, set("pipes", "P", `"sizing":"existing","diameter_mm":150`)},
			[]string{"least_pressure", "velocity"}, nil,
		},
		"more limits": {
			[]string{onePipe, set("criteria", "", `"max_pressure_m":60,"max_gradient_m_km":10`)},
			with("greatest_pressure", "gradient"), nil,
		},
		"a junction's own limit": {[]string{onePipe, set("nodes", "A", `"max_pressure_m":60`)}, with("greatest_pressure"), nil},
		"a fire":                 {[]string{onePipe, set("nodes", "A", `"fire":true,"fire_flow_lps":10`)}, with("fire"), nil},
		"a fire of nothing": {
			[]string{onePipe, set("criteria", "", `"fire_formula":"kuichling"`), set("nodes", "A", `"fire":true`)},
			network, rules{"fire": "no-fire-flow"},
		},
		"an added case": {[]string{onePipe, set("cases", "Summer", `"demand_factor":1.2`)}, with("added_cases"), nil},
		"a run":         {[]string{onePipe, set("options", "", `"duration_h":24`)}, with("over_time"), nil},
		"no source": {
			[]string{onePipe, set("nodes", "R", `"kind":"junction"`), set("nodes", "A", `"demand_lps":0`)}, nil,
			rules{
				"least_pressure": "network-without-source", "velocity": "network-without-source",
				"pipe_class": "network-without-source",
			},
		},
		"a forecast alone": {[]string{oneZone}, []string{"forecast"}, rules{"water_balance": "zone-without-works"}},
		"typed demands below the zone's": {
			[]string{onePipe, oneZone, set("zones", "Z", `"sharing":"typed"`), set("nodes", "A", `"zone":"Z","demand_lps":1`)},
			[]string{"forecast", "velocity", "pipe_class"}, rules{"least_pressure": "typed-demand-differs"},
		},
		"a main": {[]string{oneMain}, []string{"routes", "surge", "pipe_class"}, nil},
		"a main without surge": {
			[]string{oneMain, set("routes", "M", `"protection":"not-analysed"`)}, []string{"routes", "pipe_class"},
			rules{"surge": "surge-not-analysed"},
		},
		"a main that lacks head": {
			[]string{oneMain, set("routes", "M", `"delivery_level_m":100.1`)}, []string{"routes", "pipe_class"},
			rules{"surge": "surge-not-analysed"},
		},
		"a main with no source": {
			[]string{oneMain, set("routes", "M", `"source_low_m":null`)}, nil,
			rules{"routes": "no-source", "surge": "no-source", "pipe_class": "no-source"},
		},
		"a main that fills a reservoir": {
			[]string{oneZone, oneMain, tank, set("routes", "M", `"delivers_to":"S","delivery_level_m":null`)},
			[]string{"forecast", "water_balance", "storage", "routes", "surge", "pipe_class"}, nil,
		},
		"a main tried only below the reservoir's top": {
			[]string{oneZone, oneMain, tank, set("routes", "M", `"delivers_to":"S","delivery_level_m":83`)},
			[]string{"forecast", "water_balance", "storage", "surge", "pipe_class"}, rules{"routes": "delivery-level"},
		},
		"a reservoir with no main": {[]string{oneZone, tank}, []string{"forecast", "storage"}, nil},
		"a pumped main": {
			[]string{oneMain, set("routes", "M", `"kind":"pumped","delivery_level_m":130`)},
			[]string{"routes", "surge", "pipe_class", "pumps"}, nil,
		},
	} {
		t.Run(name, func(t *testing.T) {
			wantChecks(t, calctest.Run(t, calctest.Design(t, c.changes...)), c.checked, c.notChecked)
		})
	}
}

func TestAnUnratedPipeAndAPumpWithoutNPSHAreUnchecked(t *testing.T) {
	d := calctest.Design(t, onePipe, oneMain, set("routes", "M", `"kind":"pumped","delivery_level_m":130`))
	d.Catalogue.PipeSizes, d.Catalogue.PumpPoints = slices.Clone(d.Catalogue.PipeSizes), slices.Clone(d.Catalogue.PumpPoints)
	for i := range d.Catalogue.PipeSizes {
		d.Catalogue.PipeSizes[i].RatingM = design.Opt{}
	}
	for i := range d.Catalogue.PumpPoints {
		d.Catalogue.PumpPoints[i].NPSHM = design.Opt{}
	}
	r := calctest.Run(t, d)
	wantChecks(t, r, []string{"least_pressure", "velocity", "routes", "surge"},
		map[string]string{"pipe_class": "class-unknown", "pumps": "pump-npsh-unknown"})
	if r.Summary.Unchecked != 3 {
		t.Errorf("the pipe, the main and the pump come to %d unchecked: %v", r.Summary.Unchecked, r.Findings)
	}
}

// With 30 m where 120 m are needed for the whole demand, √(30/120) of the 4 L/s is delivered.
func TestDemandThatLowPressureLeavesUnservedIsAnError(t *testing.T) {
	r := calctest.Run(t, calctest.Design(t, onePipe, set("pipes", "P", `"sizing":"existing","diameter_mm":600`),
		set("options", "", `"pressure_driven":true,"required_pressure_m":120`)))
	f := calctest.Finding(r.Findings, "demand-not-met", "")
	if f == nil || f.Severity != explain.Error {
		t.Fatalf("the findings are %v", r.Findings)
	}
	calctest.Near(t, "the unserved flow", f.Value.Value, 2, 0.001)
}

func TestAnOutageThatCutsOffMuchMoreHasAFindingOfItsOwn(t *testing.T) {
	r := calctest.Run(t, calctest.Design(t, onePipe, set("cases", "Night", `"out":"P","demand_factor":0.2`),
		set("cases", "Day", `"out":"P"`), set("cases", "Evening", `"out":"P"`)))
	var cases []string
	for _, f := range r.Findings {
		if f.Rule == "cut-off" {
			cases = append(cases, f.Case)
		}
	}
	if !slices.Equal(cases, []string{"Day", "Night"}) {
		t.Errorf("A is cut off in %v", cases)
	}
}
