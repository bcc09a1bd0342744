package gridtest_test

import (
	"cmp"
	"fmt"
	"log/slog"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/browsertest"
	"github.com/gradeline-water/gradeline/internal/postgres/pgtest"
	"github.com/gradeline-water/gradeline/internal/web/webtest"
)

func TestMain(m *testing.M) {
	slog.SetLogLoggerLevel(slog.LevelWarn)
	pgtest.Main(m)
}

// office is a site with two designers: one at a browser on a slow line, and a colleague who uses the API.
type office struct {
	person    *browsertest.Person
	network   *browsertest.Network
	colleague *webtest.Client
}

func newOffice(t *testing.T) office {
	site := webtest.New(t)
	network := browsertest.NewNetwork(t, site.URL, 0)
	o := office{browsertest.NewPerson(t, browser()), network, site.As(accounts.Designer)}
	o.person.SignIn(network.URL, site.As(accounts.Designer).User.Email, webtest.Password)
	return o
}

func browser() string { return cmp.Or(os.Getenv("GRID_BROWSER"), "chromium") }

// span reads a variable that holds a number, or a range such as 1-200.
func span(t *testing.T, variable, usual string) (first, last int) {
	from, to, _ := strings.Cut(cmp.Or(os.Getenv(variable), usual), "-")
	first, err := strconv.Atoi(from)
	if err == nil {
		last, err = strconv.Atoi(cmp.Or(to, from))
	}
	if err != nil {
		t.Fatalf("%s: %v", variable, err)
	}
	return first, last
}

func TestTheGridDoesWhatTheModelDoes(t *testing.T) {
	first, last := span(t, "GRID_SEEDS", "1-4")
	steps, _ := span(t, "GRID_STEPS", "60")
	o := newOffice(t)
	tally := map[string]int{}
	for seed := first; seed <= last; seed++ {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			defer func() {
				if t.Failed() {
					t.Logf("To replay: GRID_BROWSER=%s GRID_SEEDS=%d GRID_STEPS=%d", browser(), seed, steps)
				}
			}()
			g := newGenerator(t, o, seed)
			g.tally = tally
			for range steps {
				g.step()
			}
			g.finish()
		})
	}
	t.Log(tally)
}
