package web_test

import (
	"math"
	"net/http"
	"strings"
	"testing"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/web/webtest"
)

const (
	unprocessable = http.StatusUnprocessableEntity
	inShillings   = "currency\nKES\n"
)

func catalogueAt(t *testing.T, site *webtest.Site, version int) *design.Catalogue {
	t.Helper()
	d, err := site.Catalogue.Version(t.Context(), version)
	if err != nil {
		t.Fatal(err)
	}
	return &d.Catalogue
}

func TestAnExchangeRateMultipliesTheWholeBill(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := c.NewProject(false)
	p.Save(
		webtest.Set("zones", "Town", "method", "typed", "population", 3000, "reservoir", "Tank"),
		webtest.Set("service_reservoirs", "Tank", "floor_level_m", 120, "top_level_m", 123),
		webtest.Set("routes", "Main", "kind", "pumped", "source_low_m", 90, "delivers_to", "Tank", "material", "PE100"),
		webtest.Set("stations", "Main/0", "ground_m", 93), webtest.Set("stations", "Main/800", "ground_m", 110),
		webtest.Set("options", "", "energy_price_per_kwh", 0.2, "demand_charge_per_kw", 3),
	)
	const office = "/catalogue/imports/office"
	c.API(http.MethodPost, office, inShillings).Want(unprocessable, "exchange_rate", "already_in_currency")
	for _, bad := range []string{"0", "-1", "many", "1e12", "130&already_in_currency=yes"} {
		c.API(http.MethodPost, office+"?exchange_rate="+bad, inShillings).Want(unprocessable, "rate")
	}
	c.API(http.MethodPost, office+"?exchange_rate=130", inShillings).Want(http.StatusCreated, `"version":2`)
	c.API(http.MethodPost, office+"?exchange_rate=130", "bed_m\n0.2\n").Want(unprocessable, "stays KES")
	wantFields(t, c.NewProject(false), "settings", "settings", object{"energy_price_per_kwh": 15.6})

	// Sending the stored price back with the version does not make it a price in shillings.
	p.Post(2, webtest.Set("settings", "", "catalogue_version", 2, "energy_price_per_kwh", 0.12)).
		Want(unprocessable, "3 prices in USD", "exchange_rate", "already_in_currency")
	c.API(http.MethodPost, p.Path("/imports/settings?base=2"), "catalogue_version\n2\n").
		Want(unprocessable, "exchange_rate")
	p.Post(2, webtest.Set("settings", "", "catalogue_version", 2, "exchange_rate", 130)).
		Want(http.StatusCreated).Decode(p)
	wantFields(t, p, "settings", "settings", object{"energy_price_per_kwh": 15.6})
	wantFields(t, p, "options", "options", object{"energy_price_per_kwh": 26, "demand_charge_per_kw": 390})

	var history struct {
		Revisions []struct{ Summary struct{ Cost float64 } }
	}
	c.API(http.MethodGet, p.Path("/revisions"), nil).Decode(&history)
	ratio := history.Revisions[0].Summary.Cost / history.Revisions[1].Summary.Cost
	if !(math.Abs(ratio-130) < 0.01) {
		t.Errorf("the bill is multiplied by %v", ratio)
	}
	compared := c.API(http.MethodGet, p.Path("/compare?from=2&to=3"), nil).Want(http.StatusOK)
	if strings.Contains(compared.Body, `"table":"routes"`) {
		t.Errorf("a route's cost is compared across currencies: %s", compared.Body)
	}
	c.Get(p.Path("?saved=3")).Want(http.StatusOK, "USD →")
}

func TestTheFormsAskHowToChangeTheCurrency(t *testing.T) {
	t.Parallel()
	site := webtest.New(t)
	c := site.As(accounts.Designer)
	p := c.NewProject(false)
	c.Get("/catalogue/tables/office").Submit("Save", "currency", "KES", "pump_set_price", "700000").
		Want(unprocessable, "KES for one USD").Submit("Save", "exchange_rate", "130").Want(http.StatusOK, "version 2")
	before, after := catalogueAt(t, site, 1), catalogueAt(t, site, 2)
	calctest.Near(t, "a rate typed with the change", after.Office.PumpSetPrice, 700_000, 0)
	calctest.Near(t, "a lining", after.Linings[0].PricePerM2, 130*before.Linings[0].PricePerM2, 1e-9)
	calctest.Near(t, "an allowance", after.Office.FittingsPercent, before.Office.FittingsPercent, 0)
	if !after.PipeSizes[0].Placeholder {
		t.Error("a converted placeholder is no longer marked as one")
	}

	c.Get(p.Path("/tables/settings")).Submit("Save", "catalogue_version", "2").
		Want(unprocessable, "1 price in USD").Submit("Save", "already_in_currency", "yes").Want(http.StatusOK)
	p.Revision = 2
	wantFields(t, p, "settings", "settings", object{"catalogue_version": 2, "energy_price_per_kwh": 0.12})

	c.Get("/catalogue/import/office").Upload("Preview", "office.csv", []byte("currency\nUGX\n")).
		Want(http.StatusOK, "UGX for one KES").Submit("Update the preview", "exchange_rate", "2").
		Want(http.StatusOK, "700000 → 1400000")
}

func TestAPriceInTheOldCurrencyIsNotMergedIntoTheNew(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := c.NewProject(false)
	c.API(http.MethodPost, "/catalogue/imports/office?exchange_rate=130", inShillings).Want(http.StatusCreated)
	c.API(http.MethodPost, "/catalogue/imports/linings?base=1", "id,strickler,price_per_m2\nSlate,60,30\n").
		Want(http.StatusConflict, "set in USD")

	charge := webtest.Set("options", "", "demand_charge_per_kw", 3)
	move := webtest.Set("settings", "", "catalogue_version", 2, "exchange_rate", 130)
	c.API(http.MethodPost, p.Path("/revisions/1/branch"), object{"name": "B", "changes": []tables.Change{charge}}).
		Want(http.StatusCreated).Decode(p)
	alternative := p.Revision
	p.Post(1, move).Want(http.StatusCreated)
	p.Post(1, charge).Want(http.StatusConflict, "set in USD")
	p.Post(1, webtest.Set("settings", "", "client", "Someone")).Want(http.StatusCreated)
	c.API(http.MethodPost, p.Path("/revisions/%d/adopt", alternative), object{}).Want(http.StatusConflict, "mix the two")

	p.Post(alternative, move).Want(http.StatusCreated).Decode(p)
	c.API(http.MethodPost, p.Path("/revisions/%d/adopt", p.Revision), object{}).Want(http.StatusCreated).Decode(p)
	wantFields(t, p, "options", "options", object{"demand_charge_per_kw": 390})
}
