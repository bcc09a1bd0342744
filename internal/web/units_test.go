package web_test

import (
	"fmt"
	"io"
	"math"
	"net/http"
	"net/url"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/web/webtest"
)

func showIn(p *webtest.Project, system string) { p.Save(webtest.Set("settings", "", "units", system)) }

// failingExample breaks limits in the network, the routes and the reservoir, has a doubt, and waives a finding.
func failingExample(c *webtest.Client, system string) *webtest.Project {
	p, set := c.NewProject(true), webtest.Set
	p.Save(
		set("settings", "", "units", system), set("criteria", "", "max_pressure_m", 35, "max_gradient_m_km", 4),
		set("pipes", "P3", "sizing", "existing", "diameter_mm", 90, "leak_area_mm2", 2, "leak_expansion_mm2", 0.1),
		set("pipes", "P9", "length_m", 41000), set("nodes", "J5", "emitter_lps", 0.2),
		set("service_reservoirs", "Beacon Hill", "capacity_m3", 300),
		set("routes", "Dale main", "delivery_level_m", 249), set("routes", "Rising main", "nominal_mm", 150),
	)
	for id, f := range p.Rows(p.Revision, "findings") {
		if f["rule"] == "storage-short" {
			act(c, p, p.Revision, "waive", "finding", id, "text", "A second cell follows").Want(http.StatusCreated)
		}
	}
	return p
}

// wantNoChange compares two revisions in every form, and allows only so many changed inputs.
func wantNoChange(t *testing.T, c *webtest.Client, p *webtest.Project, from, inputs int) {
	t.Helper()
	between := fmt.Sprintf("?from=%d&to=%d", from, p.Revision)
	var answer struct {
		Inputs, Results []any
		Findings        map[string][]string
	}
	c.API(http.MethodGet, p.Path("/compare%s", between), nil).Want(http.StatusOK).Decode(&answer)
	f := answer.Findings
	if len(answer.Inputs) != inputs || len(answer.Results)+len(f["new"])+len(f["resolved"])+len(f["lapsed"]) > 0 {
		t.Errorf("the API finds %+v", answer)
	}
	if csv := c.Get(p.Path("/compare.csv%s", between)).Want(http.StatusOK).Body; strings.Contains(csv, "\nCost,") {
		t.Errorf("the file has %d changes of cost:\n%.600s", strings.Count(csv, "\nCost,"), csv)
	}
	page := c.Get(p.Path("/compare%s", between)).Want(http.StatusOK).Text()
	report := c.Get(p.Path("/reports/changes.pdf?from=%d", from)).WantInPDF()
	for _, phrase := range []string{"Cost by item", "Before: ", "before and after", "resized"} {
		if inputs == 1 && strings.Contains(page+report, phrase) {
			t.Errorf("the page or the report has %q", phrase)
		}
	}
}

func TestNeitherUnitsNorNamesChangeAResult(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Admin)
	p := failingExample(c, "si")
	first := p.Revision
	for _, system := range []string{"us", "si-m3h", "si-mld"} {
		showIn(p, system)
		wantNoChange(t, c, p, first, 1)
		c.Get(p.Path("")).Want(http.StatusOK, "no headline figure moved")
	}
	p.Save(
		webtest.Set("routes", "Rising main", "id", "River main"),
		webtest.Set("service_reservoirs", "Beacon Hill", "id", "Top tank"),
	)
	wantNoChange(t, c, p, first, 3)
}

func figuresIn(symbols string) *regexp.Regexp {
	return regexp.MustCompile(`(?:\d[ \x{a0}]|\(|per |at 1 )(?:` + symbols + `)(?:[ ,.;:)"]|$)`)
}

var (
	foreignTo = map[string]*regexp.Regexp{
		"us": figuresIn(`m|mm|km|m²|mm²|m³|L|L/s|L/day|L/person/day|ML/day|m³/h|m³/s|m/s|m/km|ha|kW|kPa|MPa|GPa|°C`),
		"si": figuresIn(`ft|mi|ft²|in²|yd³|gal|gpm|gal/day|gal/person/day|MGD|` +
			`ft/s|ft/1000|acres|hp|psi|ksi|°F|in[,.)]`),
	}
	// inWorking is the SI result with which a line of working ends, before its conversion.
	inWorking = regexp.MustCompile(`[\d.]+ (?:per )?\S+ (?:m² )?= `)
	// inFormula has the constants and letters of formulas, which look like units.
	inFormula = regexp.MustCompile(`ν = \S+ m²/s|10.6668 L |2 L / a|m \(S − `)
)

// readAll gives the text of every kind of page and file of a revision, by address.
func readAll(t *testing.T, c *webtest.Client, p *webtest.Project, revision int) map[string]string {
	t.Helper()
	texts, seen := map[string]string{}, map[string]bool{}
	varying := regexp.MustCompile(`/\d+|=[^&]*`)
	queue := []string{p.Path(""), p.Path("/network/map/inputs"), p.Path("/network/map/results")}
	for ; len(queue) > 0; queue = queue[1:] {
		address, err := url.Parse(queue[0])
		if err != nil {
			t.Fatal(err)
		}
		query := address.Query()
		query.Set("rev", fmt.Sprint(revision))
		address.RawQuery, address.Fragment = query.Encode(), ""
		kind := varying.ReplaceAllString(address.String(), "")
		if seen[kind] || !strings.HasPrefix(address.Path, p.Path("")) || len(query) > 2 || query.Has("line") {
			continue
		}
		seen[kind] = true
		if strings.HasSuffix(address.Path, ".pdf") {
			continue // each report is read once, below
		}
		page := c.Get(address.String())
		switch mediaType := page.Header.Get("Content-Type"); {
		case page.Status != http.StatusOK:
		case strings.HasPrefix(mediaType, "text/html"):
			texts[address.String()], queue = page.Text(), append(queue, page.Links()...)
		case strings.HasPrefix(mediaType, "text/csv"), strings.HasPrefix(mediaType, "application/json"):
			texts[address.String()] = page.Body
		case strings.HasSuffix(address.Path, "/export.xlsx"):
			texts[address.String()] = workbookText(t, strings.NewReader(page.Body))
		}
	}
	for _, report := range []string{"export.pdf", "summary.pdf", "changes.pdf"} {
		texts[report] = c.Get(p.Path("/reports/%s?rev=%d", report, revision)).WantInPDF()
	}
	return texts
}

func workbookText(t *testing.T, file io.Reader) string {
	t.Helper()
	book, err := excelize.OpenReader(file)
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	for _, name := range book.GetSheetList() {
		rows, err := book.GetRows(name)
		if err != nil {
			t.Fatal(err)
		}
		for _, row := range rows {
			text.WriteString(strings.Join(row, " ; ") + "\n")
		}
	}
	return text.String()
}

// wantOnly fails the test for each unit that is not the reader's, on any page or in any file of a revision.
func wantOnly(t *testing.T, system string, texts map[string]string) {
	t.Helper()
	if len(texts) < 60 {
		t.Errorf("only %d pages and files were read", len(texts))
	}
	// Pages repeat one another, and matching is slow, so each sentence is searched once.
	searched := map[string]bool{}
	for address, text := range texts {
		for sentence := range strings.SplitAfterSeq(strings.ReplaceAll(text, "\n", "\n. "), ". ") {
			if !searched[sentence] && foreignTo[system].MatchString(sentence) {
				rest := inFormula.ReplaceAllString(inWorking.ReplaceAllString(sentence, "= "), "")
				if at := foreignTo[system].FindStringIndex(rest); at != nil {
					t.Errorf("%s has %q", address, rest[max(0, at[0]-50):min(len(rest), at[1]+20)])
				}
			}
			searched[sentence] = true
		}
		if strings.ContainsAny(text, "\x02\x03") || strings.Contains(text, `\u0002`) || strings.Contains(text, `\x02`) {
			t.Errorf("%s has a quotation that was not worded", address)
		}
	}
}

func TestAnOldRevisionIsReadInTheUnitsThatItsLineShowsNow(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Admin)
	for then, now := range map[string]string{"si": "us", "us": "si"} {
		p := failingExample(c, then)
		old := p.Revision
		act(c, p, old, "submit").Want(http.StatusCreated)
		digest := func() (review struct{ Digest string }) {
			c.API(http.MethodGet, p.Path("/revisions/%d/review", old), nil).Want(http.StatusOK).Decode(&review)
			return review
		}
		before, model := digest(), c.Get(p.Path("/export.inp")).Want(http.StatusOK).Body
		showIn(p, now)
		wantOnly(t, now, readAll(t, c, p, old))
		// 300 m³ is 79,252 US gallons.
		holds := map[string]string{"si": "holds 300.0 m³", "us": "holds 79,252 gal"}
		c.Get(p.Path("/review?rev=%d", old)).Want(http.StatusOK, holds[now])
		c.API(http.MethodGet, p.Path("/revisions/%d/tables/findings", old), nil).Want(http.StatusOK, holds[then])
		if digest() != before || c.Get(p.Path("/export.inp?rev=%d", old)).Body != model {
			t.Errorf("the digest or the model of a revision in %s changed with the reader's units", then)
		}
	}
}

func TestARevisionOfRelease1IsReadAndComparedInOtherUnits(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Admin)
	for project, now := range map[int]string{1: "us", 2: "si"} {
		file, err := os.ReadFile(fmt.Sprintf("../e2e/testdata/releases/1-office.%d.gradeline", project))
		if err != nil {
			t.Fatal(err)
		}
		p := c.ImportProject(file)
		old := p.Revision
		showIn(p, now)
		wantOnly(t, now, readAll(t, c, p, old))
		// An item that the two engines both have is on one line, with an amount on each side.
		csv := c.Get(p.Path("/compare.csv?from=%d&to=%d", old, p.Revision)).Want(http.StatusOK).Body
		listed := map[string]bool{}
		for _, item := range regexp.MustCompile(`(?m)^Cost,.*,Amount,`).FindAllString(csv, -1) {
			if listed[item] {
				t.Errorf("%s is listed twice", item)
			}
			listed[item] = true
		}
	}
}

func TestANameThatLooksLikeAFigureStaysAsItIs(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := lowJunction(c)
	p.Post(p.Revision, webtest.Set("nodes", "A", "id", "\x02fpressure=1\x03")).Want(http.StatusUnprocessableEntity)
	p.Save(webtest.Set("nodes", "A", "id", "10.0 m"))
	old := p.Revision
	showIn(p, "us")
	// A metre of water is 1.4216 psi.
	c.Get(p.Path("/findings?rev=%d", old)).Want(http.StatusOK, "Node 10.0 m has 14.2 psi, below the least of 19.9 psi")
}

func TestARequestWithABaseKeepsTheUnitsOfThatBase(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := lowJunction(c)
	old := p.Revision
	showIn(p, "us")
	c.Get(p.Path("/network/map/inputs?rev=%d", old)).Want(http.StatusOK, `"symbol":"ft"`)
	if inputs := c.Get(p.Path("/network/map/inputs?rev=%d&base=%[1]d", old)).Body; strings.Contains(inputs, `"ft"`) {
		t.Errorf("an editor of the revision in SI was given feet")
	}
}

func TestEmittersAndLeaksAreInTheProjectsUnits(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := c.NewProject(false)
	p.Import("network", []byte("[OPTIONS]\nUnits GPM\nEmitter Exponent 0.8\n[RESERVOIRS]\nR 200\n[JUNCTIONS]\nA 0 0\n"+
		"[PIPES]\nP R A 100 12 130\n[EMITTERS]\nA 2.5\n[LEAKAGE]\nP 6.4516 0\n"))
	showIn(p, "us")
	// EPANET's coefficient is the flow at 1 psi, and its leak area is in mm² for 100 ft, of which 645.16 make 1 in².
	nodes := c.Get(p.Path("/export/nodes.csv")).Want(http.StatusOK, "Emitter flow (gpm at 1 psi)", ",2.5").Body
	c.Get(p.Path("/export/pipes.csv")).Want(http.StatusOK, "Area of cracks (in² per 100 ft)", ",0.01,")

	const lpsPerGPM, psiPerMetre = 0.0630902, 1.421588
	atOnePSI := lpsPerGPM * math.Pow(psiPerMetre, 0.8)
	for _, file := range []struct {
		text string
		lps  float64
	}{
		{"id,Emitter flow (gpm at 1 psi)\nA,4\n", 4 * atOnePSI},
		{"id,Emitter flow\nA,5\n", 5 * atOnePSI},
		{"id,Emitter flow (gpm)\nA,6\n", 6 * atOnePSI},
		{"id,Emitter flow\nA,7 gpm\n", 7 * atOnePSI},
		// These are as release 1 wrote them.
		{"id,Emitter flow at 1 m of pressure (gpm)\nA,4\n", 4 * lpsPerGPM},
		{"id,Emitter flow at 1 m of pressure\nA,5\n", 5 * lpsPerGPM},
		{"id,emitter_gpm\nA,6\n", 6 * lpsPerGPM},
		{"id,emitter_lps\nA,7\n", 7},
		{nodes, 2.5 * atOnePSI},
	} {
		p.Import("nodes", []byte(file.text))
		if got := p.Rows(p.Revision, "nodes")["A"].Number("emitter_lps"); math.Abs(got/file.lps-1) > 1e-4 {
			t.Errorf("%q stores %g L/s, not %g", file.text, got, file.lps)
		}
	}
	var read struct{ Value float64 }
	c.Do(http.MethodPost, p.Path("/network/map/read?table=nodes&field=emitter_lps&text=3&units=us"), nil,
		"Sec-Fetch-Site", "same-origin").Want(http.StatusOK).Decode(&read)
	if math.Abs(read.Value/(3*atOnePSI)-1) > 1e-4 {
		t.Errorf("the map reads 3 gpm at 1 psi as %g L/s", read.Value)
	}
	p.Import("pipes", []byte("id,Area of cracks (mm²),Growth for 1 m of pressure (mm²)\nP,3,0.5\n"))
	pipe := p.Rows(p.Revision, "pipes")["P"]
	if pipe.Number("leak_area_mm2") != 3 || pipe.Number("leak_expansion_mm2") != 0.5 {
		t.Errorf("the headings of release 1 store %v", pipe)
	}
}
