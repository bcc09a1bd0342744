package web_test

import (
	"math"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/web/webtest"
)

func TestTheExampleHasEachKindOfRouteAndShowsThemInUSUnits(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := c.NewProject(true)
	routes := p.Rows(p.Revision, "routes")
	for id, kind := range map[string]string{"Rising main": "pumped", "Dale main": "gravity", "Raw-water canal": "free-flow"} {
		if r := routes[id]; r["kind"] != kind || r.Number("flow_lps") <= 0 || r.Number("cost") <= 0 {
			t.Errorf("%s is %v", id, r)
		}
	}
	// The lift is 60 m, and no pump is above 90 % efficient.
	if r := routes["Rising main"]; r["pump_model"] == nil || r.Number("pump_head_m") < 60 || r.Number("power_kw") < 9.81*r.Number("flow_lps")/1000*60/0.9 {
		t.Errorf("the pumped route is %v", r)
	}
	for _, f := range p.Rows(p.Revision, "findings") {
		if f["severity"] == "error" || f["table"] == "routes" {
			t.Errorf("the example has the finding %v", f["message"])
		}
	}
	p.Save(webtest.Set("settings", "", "units", "us"))
	rising := c.Get(p.Path("/routes")).Want(http.StatusOK, "Long section", "Economic diameter", "Pump trip", "Level (ft)")
	// The working's formulas are in SI, and say so. Every figure with a unit is converted.
	metric := regexp.MustCompile(`(\d|\() ?(m|mm|km|m/s|m/km|m²|m³|L/s|kW|MPa)[\s,;.)]`)
	for _, page := range []*webtest.Response{
		rising, rising.Follow("Dale maingravity").Want(http.StatusOK, "Break-pressure tank 1"), rising.Follow("Raw-water canalfree-flow").Want(http.StatusOK, "Cross-section"),
		c.Get(p.Path("/pumps")).Want(http.StatusOK, "Ranked by life-cycle cost", "Floor level that the network needs"),
	} {
		text := inWorking.ReplaceAllString(page.Text(), "= ")
		if found := regexp.MustCompile(`.{0,40}`+metric.String()).FindAllString(text, -1); found != nil {
			t.Errorf("metric figures in US units: %q", found)
		}
	}
}

func TestAnImpossibleRouteSavesWithItsShortfall(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := c.NewProject(false)
	p.Save(
		webtest.Set("routes", "R", "kind", "gravity", "source_low_m", 100, "delivery_level_m", 50, "flow_lps", 20, "material", "PE100"),
		webtest.Set("stations", "", "route", "R", "chainage_m", 0, "ground_m", 96), webtest.Set("stations", "", "route", "R", "chainage_m", 900, "ground_m", 108),
		webtest.Set("stations", "", "route", "R", "chainage_m", 2000, "ground_m", 46),
	)
	c.Get(p.Path("/routes")).Want(http.StatusOK, "chainage 900.0 m", "12.00 m short", "Long section")
}

func TestAnAutoPumpIsChosenShownAndBilled(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := c.NewProject(false)
	p.Save(
		webtest.Set("nodes", "S", "kind", "reservoir", "elevation_m", 2), webtest.Set("nodes", "A", "elevation_m", 0), webtest.Set("nodes", "B", "elevation_m", 30, "demand_lps", 15),
		webtest.Set("pipes", "P", "from", "A", "to", "B", "length_m", 600), webtest.Set("pumps", "Booster", "from", "S", "to", "A"),
	)
	row := p.Rows(p.Revision, "pumps")["Booster"]
	model, _ := row["pump_model"].(string)
	if model == "" || math.Abs(row.Number("flow_lps")-15) > 1e-4 || p.Rows(p.Revision, "nodes")["B"].Number("pressure_m") < 14 {
		t.Fatalf("the pump is %v", row)
	}
	c.Get(p.Path("/pumps")).Want(http.StatusOK, "Pumps of link Booster", model, "Ranked by life-cycle cost")
	c.Get(p.Path("/cost")).Want(http.StatusOK, "Pump "+model)
	p.Post(p.Revision, webtest.Set("pumps", "Booster", "power_kw", 10, "pump_model", model)).Want(http.StatusUnprocessableEntity, "brings its own curves")
}

func TestACalculatorsLinkOpensForAnyone(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).Stranger()
	const link = "/calculators/pipe?formula=barr&roughness=0.8&temperature_c=10&length_m=300&diameter_mm=150&flow_lps=22.2222"
	c.Get(link).Follow("Link to this calculation").Want(http.StatusOK, "5.1279 m", "Moody chart", "Working")
	if refused := c.Get(link+"&headloss_m=2").Want(http.StatusUnprocessableEntity, "exactly two"); !strings.Contains(refused.Body, `value="22.2222"`) {
		t.Error("what was typed is lost")
	}
}
