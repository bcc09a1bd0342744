package figures

import (
	"slices"
	"strings"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/drawing"
	"github.com/gradeline-water/gradeline/internal/tables"
)

// squareTown has A-B-C of 100 and 100 m, A-D-C of 150 and 150 m, a pump from C to a tank T, and Z alone.
func squareTown() *design.Design {
	d := &design.Design{}
	for i, id := range []string{"A", "B", "C", "D", "T", "Z"} {
		d.Nodes = append(d.Nodes, design.Node{Row: design.Row{Key: design.Key(i + 1)}, ID: id, Kind: design.Junction})
	}
	d.Nodes[4].Kind = design.Tank
	link := func(key, from, to design.Key) design.Link {
		return design.Link{Row: design.Row{Key: key}, From: from, To: to, Status: design.Open}
	}
	d.Pipes = []design.Pipe{
		{Link: link(11, 1, 2), LengthM: 100}, {Link: link(12, 3, 2), LengthM: 100}, {Link: link(13, 1, 4), LengthM: 150}, {Link: link(14, 4, 3), LengthM: 150},
	}
	d.Pumps = []design.Pump{{Link: link(15, 3, 5)}}
	return d
}

func linesOf(d *drawing.Drawing, colour drawing.Colour) (lines [][]drawing.Point) {
	for _, shape := range d.Shapes {
		if p, ok := shape.(drawing.Path); ok && p.Stroke == colour {
			lines = append(lines, p.Points)
		}
	}
	return lines
}

func TestAPathIsTheShortestOpenWayThroughItsStops(t *testing.T) {
	d := squareTown()
	want := func(links []int, chainages []float64, through ...design.Key) {
		t.Helper()
		if p, err := FindPath(d, through); err != nil || !slices.Equal(p.Links, links) || !slices.Equal(p.ChainagesM, chainages) {
			t.Errorf("through %v: %+v, %v", through, p, err)
		}
	}
	want([]int{0, 1, 4}, []float64{0, 100, 200, 200}, 1, 5)
	want([]int{2, 3}, []float64{0, 150, 300}, 1, 4, 3)
	d.Pipes[1].Status = design.Closed
	want([]int{2, 3}, []float64{0, 150, 300}, 1, 3)
	if _, err := FindPath(d, []design.Key{1, 6}); err == nil || !strings.Contains(err.Error(), "from A to Z") {
		t.Errorf("a path to a node that nothing reaches: %v", err)
	}
}

func TestTheGradeLineFallsWithTheHeadAndBreaksAtAShutLink(t *testing.T) {
	d, open := squareTown(), float64(network.Open)
	path, _ := FindPath(d, []design.Key{1, 5})
	state := &network.State{HeadM: network.Series{50, 47, 46, 48, 80, 0}, Status: network.Series{open, open, open, open, float64(network.Closed)}}
	line := linesOf(NetworkGradeLine(&tables.View{Design: d, State: state}, path, design.Opt{}, 600, 300), drawing.Blue)[0]
	if len(line) != 3 {
		t.Fatalf("the line has %d points, so it crosses the stopped pump", len(line))
	}
	if share := (line[1].Y - line[0].Y) / (line[2].Y - line[0].Y); share < 0.749 || share > 0.751 || line[1].Y < line[0].Y {
		t.Errorf("B has lost %.3f of the head, want 3 m of 4", share)
	}
}

func TestATimeSeriesLeavesOutAStepThatDidNotConverge(t *testing.T) {
	series := NewTimeSeries(tables.Project.View(squareTown(), &calc.Results{}), tables.Pumps, 0, tables.Pumps.Varying()[0])
	for hour := range 5 {
		state := &network.State{TimeS: 3600 * hour}
		if hour != 2 {
			state.Converged, state.FlowLPS = true, network.Series{9, 9, 9, 9, float64(hour)}
		}
		series.Add(state)
	}
	chart := series.Draw(600, 300, design.Opt{})
	lines := linesOf(chart, drawing.Blue)
	if len(lines) != 2 || lines[1][1].Y >= lines[0][0].Y || !strings.Contains(chart.SVG(), "Not balanced") {
		t.Errorf("want two rising stretches with a named gap between, got %v", lines)
	}
}

func TestAPlanDrawsEveryElementWithoutCoordinates(t *testing.T) {
	svg := Plan(tables.Project.View(squareTown(), nil), 600, 400, func(t *tables.Table, _ design.Key) string { return "/" + t.Name }).SVG()
	if strings.Count(svg, `"/nodes"`) != 6 || strings.Count(svg, `"/pipes"`) != 4 || !strings.Contains(svg, `"/pumps"`) || strings.Contains(svg, "NaN") {
		t.Errorf("the plan is %s", svg)
	}
}
