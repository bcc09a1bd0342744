package tables

import (
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/units"
)

// linkEnds are the columns that name a link and its nodes.
func linkEnds[T any](of func(*T) *design.Link) []*Column {
	return []*Column{
		id(func(r *T) *string { return &of(r).ID }).aka("pipe", "pipe id", "link", "link id", "label"),
		ref("from", "From", func(r *T) *design.Key { return &of(r).From }, "nodes").required().aka("from node", "start node", "start", "node1", "upstream"),
		ref("to", "To", func(r *T) *design.Key { return &of(r).To }, "nodes").required().aka("to node", "end node", "end", "node2", "downstream"),
	}
}

// linkNotes are the columns of a link that have no bearing on its hydraulics.
func linkNotes[T any](of func(*T) *design.Link) []*Column {
	return group("Notes",
		text("tag", "Tag", func(r *T) *string { return &of(r).Tag }).minor(),
		text("comment", "Comment", func(r *T) *string { return &of(r).Comment }).minor(),
		numbers("vertices", "Bends", func(r *T) *[]float64 { return &of(r).Vertices }).pairs().minor().help("X and Y of each, from the first node on.").
			unranged(anyPosition),
	)
}

func checkEnds(v *validator, l *design.Link) {
	if l.From == l.To {
		v.fail("to", "Both ends are at the same node.")
	}
}

type networkPump = design.Pump

func pumpLink(p *networkPump) *design.Link { return &p.Link }

func firstPump(d *design.Design) int { return len(d.Pipes) }

func energyResult(name, label string, q units.Quantity, of func(*network.PumpEnergy) float64) *Result {
	return result(name, label, q, func(v *View, i int) design.Opt {
		if energy := v.Results.Network.Timeline.Energy; i < len(energy) {
			return design.Some(of(&energy[i]))
		}
		return design.Opt{}
	})
}

// Pumps are the pumps inside the network.
var Pumps = define(Table{
	Name: "pumps", Label: "Pumps", Noun: "pump", namespace: "links",
	rows: many(func(d *design.Design) *[]networkPump { return &d.Pumps }),
	Columns: slices.Concat(
		group("Pump", append(linkEnds(pumpLink),
			choice("status", "Status", func(p *networkPump) *design.Status { return &p.Status }, "open", "On", "closed", "Off"),
			ref("curve", "Head curve", func(p *networkPump) *design.Key { return &p.Curve }, "curves").
				help("With no curve and no power, the program chooses a pump from the catalogue."),
			optional("power_kw", "Constant power", units.Power, func(p *networkPump) *design.Opt { return &p.PowerKW }).positive().
				usually(between(0.05, 10_000)).help("Given to the water, by a pump with no curve."),
			number("speed", "Relative speed", units.Plain, func(p *networkPump) *float64 { return &p.Speed }).within(0, 1e4).or(1.0).minor().
				usually(usualSpeed),
			ref("speed_pattern", "Speed pattern", func(p *networkPump) *design.Key { return &p.SpeedPattern }, "patterns").minor(),
		)...),
		each(each(group("Auto pump: chosen from the catalogue", append(
			pumpChoiceColumns(func(p *networkPump) *design.PumpChoice { return &p.PumpChoice },
				"Empty takes the level of the first node, or floods it by "+usualFlooding+" from a reservoir."),
			optional("duty_flow_lps", "Duty flow", units.Flow, func(p *networkPump) *design.Opt { return &p.DutyFlowLPS }).within(0.001, 1e7).
				usually(usualFlow).
				help("For a pump that fills a tank or reservoir. Empty takes the maximum day of all that lies beyond it."),
			number("hours", "Running hours a day", units.Hours, func(p *networkPump) *float64 { return &p.Hours }).within(0.1, 24).or(16.0).help("For such a pump.").
				usually(usualHours),
		)...), (*Column).minor), (*Column).local),
		group("Energy: empty takes the network's options",
			ref("efficiency_curve", "Efficiency curve", func(p *networkPump) *design.Key { return &p.EfficiencyCurve }, "curves").minor(),
			optional("energy_price_per_kwh", "Price for a kWh", units.Plain, func(p *networkPump) *design.Opt { return &p.EnergyPricePerKWh }).notNegative().minor().
				unranged(anyPrice),
			ref("price_pattern", "Price pattern", func(p *networkPump) *design.Key { return &p.PricePattern }, "patterns").minor(),
		),
		linkNotes(pumpLink),
	),
	Results: append(seriesResults(pumpVariables(), firstPump),
		textResult("pump_model", "Pump", func(v *View, i int) string {
			if s := v.Results.Network.Station(i); s != nil {
				return s.Model
			}
			return ""
		}),
		result("motor_kw", "Motor", units.Power, func(v *View, i int) design.Opt {
			if s := v.Results.Network.Station(i); s != nil {
				return design.Some(s.MotorKW)
			}
			return design.Opt{}
		}).detail(),
		result("pump_head_m", "Head", units.Head, func(v *View, i int) design.Opt {
			loss := v.State.HeadlossM.At(firstPump(v.Design) + i)
			return design.Opt{Value: 0 - loss.Value, Set: loss.Set}
		}).varying(),
		energyResult("running_percent", "Time running", units.Percent, func(e *network.PumpEnergy) float64 { return e.RunningPercent }),
		energyResult("peak_kw", "Peak input", units.Power, func(e *network.PumpEnergy) float64 { return e.PeakKW }),
		energyResult("daily_kwh", "Energy a day", units.Energy, func(e *network.PumpEnergy) float64 { return e.DailyKWh }),
		energyResult("daily_cost", "Energy cost a day", units.Money, func(e *network.PumpEnergy) float64 { return e.DailyCost }).detail(),
	),
	check: checking(func(v *validator, p *networkPump) {
		checkEnds(v, &p.Link)
		checkPumpChoice(v, &p.PumpChoice)
		switch {
		case p.Curve != 0 && p.PowerKW.Set:
			v.fail("curve", "A pump has a head curve or a constant power, and not both. With neither, the program chooses one.")
		case !p.Auto() && p.PumpModel != "":
			v.fail("pump_model", "A pump from the catalogue brings its own curves. Clear the head curve and the constant power, or clear this.")
		case p.Auto() && p.Speed != 1:
			v.fail("speed", "The program finds an auto pump's speed. Leave this at 1, or give the pump a head curve.")
		case p.Auto() && p.EfficiencyCurve != 0:
			v.fail("efficiency_curve", "An auto pump has the catalogue's efficiency. Leave this empty, or give the pump a head curve.")
		}
		v.needCurve("curve", p.Curve, design.HeadCurve)
		v.needCurve("efficiency_curve", p.EfficiencyCurve, design.EfficiencyCurve)
	}),
})

// settingColumns has a column for each unit that a link's setting may have. plain is the range of one with none.
func settingColumns[T any](plain rangeRule, of func(*T) *design.Amount) []*Column {
	return []*Column{
		optional("setting_m", "Set pressure", units.Pressure, func(r *T) *design.Opt { return &of(r).PressureM }).help("For a PRV, PSV or PBV.").
			usually(usualPressure),
		optional("setting_lps", "Set flow", units.Flow, func(r *T) *design.Opt { return &of(r).FlowLPS }).help("For an FCV.").
			usually(between(0, 20_000)),
		optional("setting", "Setting", units.Plain, func(r *T) *design.Opt { return &of(r).Value }).help("A TCV's K, a PCV's per cent open, or a pump's speed.").
			usuallyBy(plain),
	}
}

// needOnly holds an amount to the one field that its use reads. columns name its four fields.
func (v *validator) needOnly(a *design.Amount, used *design.Opt, columns [4]string) {
	for i, field := range []*design.Opt{&a.HeadM, &a.PressureM, &a.FlowLPS, &a.Value} {
		if field == used && !field.Set {
			v.fail(columns[i], "%s is needed here.", v.table.Column(columns[i]).Label)
		} else if field != used && field.Set {
			v.fail(columns[i], "%s does not apply here. Leave it empty.", v.table.Column(columns[i]).Label)
		}
	}
}

var settingNames = [4]string{"", "setting_m", "setting_lps", "setting"}

type valve = design.Valve

func valveLink(v *valve) *design.Link { return &v.Link }

func firstValve(d *design.Design) int { return len(d.Pipes) + len(d.Pumps) }

// Valves are the control valves of the network.
var Valves = define(Table{
	Name: "valves", Label: "Valves", Noun: "valve", namespace: "links",
	rows: many(func(d *design.Design) *[]valve { return &d.Valves }),
	Columns: slices.Concat(
		group("Valve", append(linkEnds(valveLink),
			choice("kind", "Kind", func(v *valve) *design.ValveKind { return &v.Kind },
				"prv", "PRV, reducing", "psv", "PSV, sustaining", "pbv", "PBV, breaking", "fcv", "FCV, flow control",
				"tcv", "TCV, throttling", "gpv", "GPV, general", "pcv", "PCV, positional").aka("type"),
			number("diameter_mm", "Bore", units.Diameter, func(v *valve) *float64 { return &v.DiameterMM }).within(1e-9, 1e9).aka("diameter", "dia").
				usually(usualBore),
			choice("status", "Status", func(v *valve) *design.Status { return &v.Status }, "active", "At its setting", "open", "Held open", "closed", "Held shut").minor(),
			number("minor_loss", "Minor loss K when open", units.Plain, func(v *valve) *float64 { return &v.MinorLoss }).notNegative().or(0.0).minor().
				usually(usualMinorLoss),
		)...),
		group("Setting", append(settingColumns(byRow(valveSetting), func(v *valve) *design.Amount { return &v.Setting }),
			ref("curve", "Curve", func(v *valve) *design.Key { return &v.Curve }, "curves").minor().help("For a GPV, and optionally a PCV."),
		)...),
		linkNotes(valveLink),
	),
	Results: seriesResults(codesAndMeasurements(network.Links), firstValve, "velocity_ms"),
	check: checking(func(v *validator, valve *valve) {
		checkEnds(v, &valve.Link)
		setting := valve.Setting.SettingOf(valve.Kind)
		switch {
		case valve.Kind == design.PCV:
			v.needCurve("curve", valve.Curve, design.OpeningCurve)
		case (valve.Kind == design.GPV) != (valve.Curve != 0):
			v.fail("curve", "A GPV needs a curve, a PCV may have one, and other valves have none.")
		case valve.Kind == design.GPV:
			v.needCurve("curve", valve.Curve, design.HeadlossCurve)
		}
		if valve.Kind == design.GPV {
			setting = nil
		}
		v.needOnly(&valve.Setting, setting, settingNames)
		if valve.Kind == design.PRV && v.node(valve.To).Kind != design.Junction || valve.Kind == design.PSV && v.node(valve.From).Kind != design.Junction {
			v.fail("kind", "A valve can hold the pressure only at a junction.")
		}
	}),
})

var usualFlooding = units.Quote(units.Head, 2)
