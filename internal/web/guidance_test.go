package web_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/web/webtest"
)

func TestPagesLeadANewcomerFromAZoneToASizedReservoir(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := c.NewProject(false)
	saved := func() *webtest.Response { return c.Get(p.Path("/demand?saved=%d", p.Revision)) }

	p.Save(webtest.Set("zones", "Village", "method", "typed", "population", 2000))
	saved().Follow("draw the network").Want(http.StatusOK, "Import an .inp file")

	p.Save(
		webtest.Set("nodes", "R", "kind", "reservoir", "elevation_m", 130), webtest.Set("nodes", "J", "elevation_m", 100),
		webtest.Set("pipes", "P", "from", "R", "to", "J", "length_m", 300),
		webtest.Set("service_reservoirs", "Tank", "node", "R", "floor_level_m", 130, "top_level_m", 133),
	)
	failing := saved()
	if strings.Contains(failing.Body, "banner good") {
		t.Error("a save that fails is confirmed in green")
	}
	failing.Follow("See the 1 error").Want(http.StatusOK, "has no junctions")
	c.Get(p.Path("/tables/service_reservoirs")).Follow("Tank").Want(http.StatusOK, "no known demand")

	p.Save(
		webtest.Set("nodes", "J", "zone", "Village"), webtest.Set("zones", "Village", "reservoir", "Tank"),
		webtest.Set("criteria", "", "fire_formula", "typed", "fire_flow_lps", 10),
	)
	// 10 L/s for 2 h is 72 m³.
	c.Get(p.Path("/pumps")).Want(http.StatusOK, "keeps 72.0 m³ for a fire", "Water balance")
	c.Get(p.Path("/cases")).Want(http.StatusOK, "No junction is tested for a fire")

	p.Save(webtest.Set("nodes", "J", "fire", true))
	for _, page := range []string{"/pumps", "/cases"} {
		if strings.Contains(c.Get(p.Path("%s", page)).Want(http.StatusOK).Text(), "is tested for a fire") {
			t.Errorf("%s still says that no fire is tested", page)
		}
	}
}
