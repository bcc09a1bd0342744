package reports_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gradeline-water/gradeline/internal/calc"
	"github.com/gradeline-water/gradeline/internal/formats/sheet"
	"github.com/gradeline-water/gradeline/internal/reports"
	"github.com/gradeline-water/gradeline/internal/review"
)

var now = time.Date(2030, 3, 10, 12, 0, 0, 0, time.UTC)

func office() []reports.Entry {
	entry := func(name, client string, sum *calc.Summary, state review.State) (e reports.Entry) {
		e.Name, e.Client, e.Summary, e.Review.State = name, client, sum, state
		return e
	}
	all := []reports.Entry{
		entry("Birch", "North", &calc.Summary{Cost: 100.10, Currency: "USD", PipeLengthM: 1000}, review.InReview),
		entry("alder", "South", &calc.Summary{Cost: 900, Currency: "EUR", PipeLengthM: 500}, review.Approved),
		entry("Cedar", "North", &calc.Summary{Cost: 200.20, Currency: "USD", Placeholders: true}, review.Approved),
		entry("Dale", "", nil, review.Draft),
		entry("Elm", "North", &calc.Summary{Cost: 5000, Currency: "USD"}, review.Draft),
	}
	all[0].Review.WaitingSince, all[2].Review.ChangedSince, all[2].Review.Open.Errors, all[4].Archived = now.Add(-75*time.Hour), true, 2, true
	return all
}

func TestThePortfolioFiltersAndOrders(t *testing.T) {
	for f, want := range map[reports.Filter]string{
		{}: "alder Birch Cedar Dale", {Archive: "yes"}: "Elm", {Client: "North", Archive: "all"}: "Birch Cedar Elm", {Search: "south"}: "alder",
		{State: "approved"}: "alder", {State: "changed"}: "Cedar", {WithErrors: true}: "Cedar",
		{Order: "waiting"}: "Birch alder Cedar Dale", {Order: "cost", Client: "North"}: "Cedar Birch",
	} {
		p, err := reports.NewPortfolio(office(), f, now)
		if err != nil {
			t.Fatal(err)
		}
		var names []string
		for _, e := range p.Entries {
			names = append(names, e.Name)
		}
		if got := strings.Join(names, " "); got != want {
			t.Errorf("%+v: got %s, want %s", f, got, want)
		}
	}
}

func TestCurrenciesAreNeverAddedTogether(t *testing.T) {
	p, _ := reports.NewPortfolio(office(), reports.Filter{}, now)
	if want := []reports.Total{{Currency: "EUR", Amount: 900}, {Currency: "USD", Amount: 300.30, Placeholders: true}}; !slices.Equal(p.Costs, want) {
		t.Errorf("got %v", p.Costs)
	}
	if p.Uncalculated != 1 || p.LengthM != 1500 || reports.WaitWords(p.LongestWait) != "3 days" {
		t.Errorf("got %+v", p)
	}
	rows := p.Sheet().Rows
	if got := rows[1][9:11]; got[0] != nil || got[1] != 100.10 || rows[4][10] != (sheet.Formula{Text: "SUM(K2:K5)", Value: 300.30}) {
		t.Errorf("got %v", rows)
	}
}
