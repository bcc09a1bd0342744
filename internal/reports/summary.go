package reports

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/figures"
	"github.com/gradeline-water/gradeline/internal/reports/typeset"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Summary is the design summary: one or two pages for someone who is not a hydraulic engineer.
// Every part has a greatest length, so that it never runs to a third.
func Summary(s *Source, o Options) (*typeset.Document, error) {
	r, err := begin("Design summary", s, o)
	if err != nil {
		return nil, err
	}
	r.Letterhead(s.Office.Name, s.Office.Logo, 34)
	r.Headline(r.design.Settings.Name, joined(" ", "Design summary", r.forClient())+" · "+r.revisionName())
	r.standing()
	r.Excerpt(strings.Join(strings.Fields(r.design.Settings.Description), " "), 4)
	r.Excerpt(r.scheme(), 9)
	r.Tiles(r.keyFigures())
	r.overviewMap()
	r.costByComponent(7)
	r.caveats()
	r.worstFindings()
	r.signatures()
	return r.Document, nil
}

// scheme describes the design in plain words.
func (r *report) scheme() string {
	d, sum := r.design, r.source.Summary
	var sentences []string
	if sum.Population.Set {
		sentences = append(sentences, fmt.Sprintf("The scheme is designed to serve %s people in %s, who will need %s of water on an average day.",
			r.number(units.Count, sum.Population), r.year(sum.DesignYear), r.dailyVolume(sum.AverageMLD.Value)))
	}
	sentences = append(sentences, r.routesInWords(), r.storageInWords(), r.networkInWords())
	if bill := &r.results.Bill; bill.Total > 0 {
		sentences = append(sentences, "The new works are estimated to cost "+r.money(bill.Total)+when(len(bill.Missing) > 0, ", without the parts that could not be designed")+".")
	} else if len(d.Pipes) > 0 && len(bill.Missing) == 0 {
		sentences = append(sentences, "No new works are proposed.")
	}
	return joined(" ", sentences...)
}

// roughly gives a figure as prose would: every whole digit, and decimals only to make three figures.
func (r *report) roughly(q units.Quantity, stored float64) string {
	shown := r.units.Show(q, stored)
	return either(shown < 100, units.Significant(shown, 3), units.Fixed(shown, 0)) + "\u00a0" + r.units.Unit(q).Symbol
}

func (r *report) dailyVolume(mld float64) string {
	return units.Significant(r.units.Show(units.DailyFlow, mld), 3) + either(r.units.Choice() == units.USCustomary, " million US gallons", " million litres")
}

func (r *report) routesInWords() string {
	const mostNamed = 3
	var sentences []string
	length := 0.0
	for i := range r.results.Routes {
		input, result := &r.design.Routes[i], &r.results.Routes[i]
		if length += result.LengthM(); result.Items == nil {
			sentences = append(sentences, "“"+input.ID+"” could not be designed yet.")
			continue
		}
		text := fmt.Sprintf("“%s” %s up to %s over %s", input.ID, either(input.Kind == design.Pumped, "is sized to pump", "will carry"),
			r.roughly(units.Flow, result.FlowLPS.Value), r.roughly(units.LongLength, result.LengthM()))
		switch {
		case result.Conduit != nil:
			text += either(result.Conduit.Closed(), " in a covered conduit", " in an open channel")
		case input.Kind == design.Gravity:
			text += " by gravity"
		default:
			lift := 0.0
			for _, stage := range result.Stages {
				lift += stage.LiftM
			}
			text += ", against a head of " + r.roughly(units.Head, lift) + when(len(result.Stages) > 1, ", from "+count(len(result.Stages))+" pumping stations")
			if stations := result.Stations(); len(stations) == len(result.Stages) && len(stations) > 0 && result.PumpFlowLPS.Value < result.FlowLPS.Value {
				text += "; the first pumps, which are priced here, give " + r.roughly(units.Flow, stations[0].FlowLPS())
			}
		}
		sentences = append(sentences, text+".")
	}
	if len(sentences) > mostNamed {
		return fmt.Sprintf("Water is carried along %s, %s in all.", units.Plural(len(sentences), "transmission route"), r.units.Format(units.LongLength, length))
	}
	return strings.Join(sentences, " ")
}

func (r *report) storageInWords() string {
	volume, sized := 0.0, 0
	for _, reservoir := range r.results.Reservoirs {
		if reservoir.CapacityM3.Set {
			volume, sized = volume+reservoir.CapacityM3.Value, sized+1
		}
	}
	stored := r.roughly(units.Volume, volume)
	if sized == 1 {
		return "A service reservoir stores " + stored + "."
	}
	return when(sized > 1, units.Plural(sized, "service reservoir")+" store "+stored+".")
}

func (r *report) networkInWords() string {
	var length, fresh float64
	for i := range r.design.Pipes {
		p := &r.design.Pipes[i]
		length += p.LengthM
		for _, s := range r.results.Network.Sizes.Pipes[p.Key].Bought() {
			fresh += s.LengthM
		}
	}
	if sum := r.source.Summary; sum.ExistingRevision != 0 {
		return fmt.Sprintf("The design extends the existing system of revision %d by %s of new pipe.",
			sum.ExistingRevision, r.units.Format(units.LongLength, sum.PipeLengthM))
	}
	if length == 0 {
		return ""
	}
	all, added := r.units.Format(units.LongLength, length), r.units.Format(units.LongLength, fresh)
	text := "The distribution network has " + all + " of pipe"
	switch {
	case fresh == 0:
		return text + ", all of it existing."
	case added == all && !slices.ContainsFunc(r.design.Pipes, func(p design.Pipe) bool { return p.Sizing == design.Existing }):
		return text + ", all of it new."
	}
	return text + ", and " + added + " of new pipe is to be laid in it."
}

func (r *report) keyFigures() (tiles []typeset.Tile) {
	u, sum, bill := r.units, r.source.Summary, &r.results.Bill
	add := func(shown bool, label, value, note string) {
		if shown {
			tiles = append(tiles, typeset.Tile{Label: label, Value: value, Note: note})
		}
	}
	add(sum.Population.Set, "People served", r.number(units.Count, sum.Population), "in "+r.year(sum.DesignYear))
	add(sum.AverageMLD.Set, "Average demand", u.Format(units.DailyFlow, sum.AverageMLD.Value), "peak hour "+u.Format(units.Flow, sum.PeakLPS.Value))
	extends := sum.ExistingRevision != 0
	add(extends, sum.Words().Length, u.Format(units.LongLength, sum.PipeLengthM),
		"of "+u.Format(units.LongLength, sum.WholePipeLengthM.Value)+" with the existing system")
	add(!extends && sum.PipeLengthM > 0, "Length of mains", u.Format(units.LongLength, sum.PipeLengthM),
		joined(", ", when(len(r.design.Pipes) > 0, units.Plural(len(r.design.Pipes), "pipe")), when(len(r.design.Routes) > 0, units.Plural(len(r.design.Routes), "route"))))
	if sum.LowestPressureM.Set {
		first := r.results.Network.Cases[0]
		label := "Lowest pressure" + when(sum.ShortAlready > 0, " that counts")
		add(true, label, u.Format(units.Pressure, sum.LowestPressureM.Value),
			joined("; ", r.results.LowestWhen(), when(first.MinPressureM.Set, u.Format(units.Pressure, first.MinPressureM.Value)+" needed")))
	}
	running := &bill.Running
	add(bill.Total > 0, "Capital cost", r.money(bill.Total), joined(", ", when(sum.CostIncomplete, "incomplete"), when(sum.Placeholders, "at placeholder prices")))
	add(running.PerPerson.Set, "Capital for each "+when(extends, "added ")+"person", r.number(units.Ratio, running.PerPerson)+" "+bill.Currency, "")
	add(running.YearlyKWh.Value != 0, either(extends, sum.Words().Energy, "Pumping energy a year"),
		u.Format(units.Energy, running.YearlyKWh.Value), "costing "+r.money(running.EnergyCost.Value))
	add(running.PerM3.Set, sum.Words().Water+", "+u.Unit(units.PricePerVolume).Symbol,
		r.number(units.PricePerVolume, running.PerM3)+" "+bill.Currency,
		either(bill.Total > 0, "capital, upkeep and energy", "energy alone"))
	return tiles
}

// overviewMap is the network in its first case, or else the longest route.
func (r *report) overviewMap() {
	// It takes what is left of the first page, less its legend, so that all else fits on the second.
	const legend, least = 40, 150
	height := func(most float64) float64 { return max(least, min(most, r.FigureRoom()-legend)) }
	if cases := r.results.Network.Cases; len(cases) > 0 {
		r.view.Show(cases[0].ID)
		r.Heading("The network, coloured by pressure: " + strings.ToLower(cases[0].Label) + r.schematic())
		r.Figure(figures.Plan(r.view, 760, height(520), nil))
		return
	}
	longest := -1
	for i := range r.results.Routes {
		if length := r.results.Routes[i].LengthM(); length > 0 && (longest < 0 || length > r.results.Routes[longest].LengthM()) {
			longest = i
		}
	}
	if longest >= 0 {
		r.Heading("The ground along “" + r.design.Routes[longest].ID + "”")
		r.Figure(figures.Outline(r.design.Routes[longest].ID, &r.results.Routes[longest], r.units, height(300)))
	}
}

// costByComponent joins the smallest components where there are more than most.
func (r *report) costByComponent(most int) {
	if r.results.Bill.Total <= 0 {
		return
	}
	t := onPaper(r.schedules.MainComponents(most), most+1)
	t.Size = 9
	for _, row := range t.Rows {
		row.Cells[0] = clipped(row.Cells[0], 70)
	}
	r.Table(t)
}

func clipped(text string, most int) string {
	if letters := []rune(text); len(letters) > most {
		return string(letters[:most]) + "…"
	}
	return text
}

// worstFindings gives the gravest open finding of each kind.
func (r *report) worstFindings() {
	const most, longest = 5, 260
	open := r.source.Review.Open()
	kinds := byKind(design.Where(open, func(f *explain.Finding) bool { return f.Severity != explain.Note }))
	var worst explain.Findings
	for _, kind := range kinds[:min(len(kinds), most)] {
		worst = append(worst, kind[0])
	}
	t := onPaper(r.schedules.Findings(worst), most)
	clear(t.Columns) // the heading above says enough
	for i, row := range t.Rows {
		others := len(kinds[i]) - 1
		row.Cells[1] = clipped(row.Cells[1], longest) + when(others > 0, " ("+count(others)+" more of this kind.)")
	}
	// The signatures must not stand alone on a page, so these go with them.
	const withSignatures, eachFinding = 130, 25
	r.Keep(withSignatures + eachFinding*float64(len(t.Rows)))
	r.Heading("Open findings")
	r.Paragraph(r.tally())
	r.Table(t)
	r.Note(when(len(kinds) > most, "The design report lists the others."))
}
