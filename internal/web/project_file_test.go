package web_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"net/http"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/bundle"
	"github.com/gradeline-water/gradeline/internal/catalogue"
	"github.com/gradeline-water/gradeline/internal/projects"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/tables/tablestest"
	"github.com/gradeline-water/gradeline/internal/web/webtest"
)

func projectFile(c *webtest.Client, p *webtest.Project) []byte {
	return []byte(c.API(http.MethodGet, p.Path("/export.gradeline"), nil).Want(http.StatusOK).Body)
}

// reviewFully gives a project's head a site plan, new prices, and one of everything that a review can hold.
func reviewFully(t *testing.T, site *webtest.Site, designer *webtest.Client, p *webtest.Project, node string) {
	t.Helper()
	reviewer := site.As(accounts.Reviewer)
	plan, err := site.Projects.AddSitePlan(t.Context(), blackImage(t, 4, 3))
	if err != nil {
		t.Fatal(err)
	}
	designer.API(http.MethodPost, "/catalogue/imports/pipe_sizes", "Size,Price\nPE100 110 PN6,12.5").Want(http.StatusCreated)
	p.Save(webtest.Set("map_settings", "", "site_plan", plan), webtest.Set("settings", "", "catalogue_version", 2), webtest.Set("nodes", node, "comment", "Surveyed"))
	act(designer, p, p.Revision, "label", "text", "For tender").Want(http.StatusCreated)
	act(reviewer, p, p.Revision, "comment", "text", "Is this level right?", "table", "nodes", "id", node).Want(http.StatusCreated)
	act(designer, p, p.Revision, "resolve", "thread", 2, "text", "It is.").Want(http.StatusCreated)
	snapshot, err := site.Projects.Open(t.Context(), p.ID, 0)
	if err != nil {
		t.Fatal(err)
	}
	act(reviewer, p, p.Revision, "waive", "finding", snapshot.Results.Findings[0].ID(), "text", "Accepted").Want(http.StatusCreated)
	act(designer, p, p.Revision, "submit", "reviewer", reviewer.User.Email).Want(http.StatusCreated)
	act(reviewer, p, p.Revision, "approve").Want(http.StatusCreated)
}

func TestAProjectMovesToAnotherServer(t *testing.T) {
	t.Parallel()
	here, there := webtest.New(t), webtest.New(t)
	designer, admin := here.As(accounts.Designer), there.As(accounts.Admin)
	p := twoPipes(designer)
	p.Save(webtest.Set("options", "", "duration_h", 2), webtest.Set("criteria", "", "min_velocity_ms", 0.6), webtest.Set("nodes", "Gone"))
	p.Save(tables.Change{Table: "nodes", ID: "Gone", Delete: true})
	for _, name := range []string{"Longer", "Dropped"} {
		act(designer, p, 4, "branch", "name", name, "changes", []any{webtest.Set("pipes", "P2", "length_m", 600)}).Want(http.StatusCreated)
	}
	dropped, err := here.Projects.Revision(t.Context(), p.ID, 6)
	if err != nil || here.Projects.SetAside(t.Context(), dropped, true, 0) != nil {
		t.Fatal("the line was not set aside", err)
	}
	act(designer, p, 5, "adopt").Want(http.StatusCreated).Decode(p)
	reviewFully(t, here, designer, p, "A")
	file := projectFile(designer, p)
	for name, part := range unzip(t, file) {
		if strings.Contains(part, "argon2") || strings.Contains(part, designer.Token) || strings.Contains(part, `"email"`) {
			t.Errorf("%s has something of an account", name)
		}
	}

	// The other office's version 2 is another price list.
	admin.API(http.MethodPost, "/catalogue/imports/pipe_sizes", "Size,Price\nPE100 110 PN6,99").Want(http.StatusCreated)
	there.As(accounts.Designer).API(http.MethodPost, "/projects/import", file).Want(http.StatusForbidden, "an administrator must import it")
	admin.Get("/projects/import").Upload("Import the project", "a.gradeline", file).Want(http.StatusOK, "Imported from a project file", "8 revisions", "For tender", designer.User.Name)
	q := admin.ImportProject(file)
	for _, call := range []string{"/revisions", "/revisions/8/review", "/revisions/8/tables/pipes", "/revisions/8/tables/bill.csv", "/revisions/3/export.xlsx", "/compare?from=6&to=7"} {
		if ours, theirs := designer.API(http.MethodGet, p.Path("%s", call), nil).Want(http.StatusOK), admin.API(http.MethodGet, q.Path("%s", call), nil); ours.Body != theirs.Body {
			t.Errorf("%s was\n%.1500s\nand is\n%.1500s", call, ours.Body, theirs.Body)
		}
	}
	if back := projectFile(designer, here.As(accounts.Admin).ImportProject(projectFile(admin, q))); !bytes.Equal(back, file) {
		t.Error("the file differs after a journey there and back")
	}
	var users, versions, linked int
	latest, _ := catalogue.Latest(t.Context(), there.Pool)
	err = there.Pool.QueryRow(t.Context(), `SELECT (SELECT count(*) FROM users), (SELECT count(*) FROM catalogue_versions),
		(SELECT count(author_id) FROM revisions) + (SELECT count(actor_id) + count(reviewer_id) FROM review_events)`).Scan(&users, &versions, &linked)
	if err != nil || users != 2 || versions != 3 || latest != 2 || linked != 0 {
		t.Errorf("there are %d users, %d versions, the newest %d, and %d links to accounts (%v)", users, versions, latest, linked, err)
	}
	q.Save(webtest.Set("nodes", "C", "demand_lps", 1), webtest.Set("pipes", "P3", "from", "B", "to", "C", "length_m", 10))
	admin.API(http.MethodPost, "/catalogue/imports/pipe_sizes", "Size,Price\nPE100 110 PN6,98").Want(http.StatusCreated, `"version":4`)
	admin.API(http.MethodGet, q.Path("/revisions/9/tables/bill.csv"), nil).Want(http.StatusOK, ",12.5,")
}

func TestARevisionThatFailedMovesToo(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	parts := unzip(t, projectFile(c, twoPipes(c)))
	at := strings.LastIndex(parts["project.json"], "finished")
	parts["project.json"], parts["revisions/2/results.json"] = parts["project.json"][:at]+"failed"+parts["project.json"][at+len("finished"):], "{}"
	p := c.ImportProject(projectFile(c, c.ImportProject(rezip(t, parts))))
	c.API(http.MethodGet, p.Path("/revisions"), nil).Want(http.StatusOK, `"state":"`+string(projects.Failed))
	exportOf(c, p, "export.inp").Want(http.StatusConflict, "has not been calculated")
	exportOf(c, p, "tables/bill.csv").Want(http.StatusConflict, "has not been calculated")
	for _, file := range []string{"export.xlsx", "export.geojson", "export.dxf", "tables/pipes.csv"} {
		exportOf(c, p, file).Want(http.StatusOK)
	}
}

func TestAProjectFileHoldsSharedResultsOnce(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := c.NewProject(false)
	p.Save(tablestest.Changes(t, tablestest.Scheme)...)
	contents := func(file []byte) (names []string) {
		for name := range unzip(t, file) {
			if strings.HasPrefix(name, "contents/") {
				names = append(names, name)
			}
		}
		return slices.Sorted(slices.Values(names))
	}
	before := contents(projectFile(c, p))
	p.Save(webtest.Set("settings", "", "client", "Someone"))
	file := projectFile(c, p)
	if after := contents(file); len(before) == 0 || !slices.Equal(before, after) {
		t.Errorf("the file had %d contents, and has %d with a new client", len(before), len(after))
	}
	elsewhere := webtest.New(t).As(accounts.Designer)
	const anHourIn = "/network/map/results?rev=3&time=3600"
	want := c.Get(p.Path(anHourIn)).Want(http.StatusOK).Body
	if got := elsewhere.Get(elsewhere.ImportProject(file).Path(anHourIn)).Body; got != want {
		t.Errorf("on the other server the run has %s", got)
	}
}

func unzip(t *testing.T, file []byte) map[string]string {
	t.Helper()
	archive, err := zip.NewReader(bytes.NewReader(file), int64(len(file)))
	if err != nil {
		t.Fatal(err)
	}
	parts := map[string]string{}
	for _, part := range archive.File {
		in, _ := part.Open()
		data, _ := io.ReadAll(in)
		parts[part.Name] = string(data)
	}
	return parts
}

func rezip(t *testing.T, parts map[string]string) []byte {
	t.Helper()
	var file bytes.Buffer
	archive := zip.NewWriter(&file)
	for name, text := range parts {
		if out, err := archive.CreateHeader(&zip.FileHeader{Name: name}); err == nil {
			_, _ = io.WriteString(out, text)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func TestABadProjectFileLeavesNothingBehind(t *testing.T) {
	t.Parallel()
	site := webtest.New(t)
	c := site.As(accounts.Admin)
	p := twoPipes(c)
	act(c, p, 2, "comment", "text", "First").Want(http.StatusCreated)
	file := projectFile(c, p)
	altered := func(part, old, replacement string) []byte {
		parts := unzip(t, file)
		if !strings.Contains(parts[part], old) {
			t.Fatalf("%s has no %s", part, old)
		}
		parts[part] = strings.Replace(parts[part], old, replacement, 1)
		return rezip(t, parts)
	}
	const manifest, inputs = "project.json", "revisions/2/inputs.jsonl"
	lacking, swapped := unzip(t, file), unzip(t, file)
	delete(lacking, inputs)
	swapped["revisions/2/results.json"] = swapped["revisions/1/results.json"]
	forged, emptied := unzip(t, file), unzip(t, file)
	for name := range forged {
		if strings.HasPrefix(name, "contents/") {
			forged[name] += " "
			delete(emptied, name)
		}
	}
	var huge bytes.Buffer
	archive := zip.NewWriter(&huge)
	if _, err := archive.CreateRaw(&zip.FileHeader{Name: manifest, UncompressedSize64: 1 << 40}); err != nil || archive.Close() != nil {
		t.Fatal(err)
	}
	for why, bad := range map[string][]byte{
		"not a Gradeline project file":   []byte("[JUNCTIONS]"),
		"cut short":                      file[:len(file)-40],
		"This is not a Gradeline":        []byte(exportOf(c, p, "export.xlsx").Body),
		"checksum error":                 bytes.Replace(rezip(t, unzip(t, file)), []byte(`"length_m":500`), []byte(`"length_x":500`), 1),
		"this part is missing":           rezip(t, lacking),
		"do not fit its inputs":          rezip(t, swapped),
		"is not the one named":           rezip(t, forged),
		"In contents/":                   rezip(t, emptied),
		"they do not fit":                altered("revisions/2/results.json", `"kind":"case"`, `"kind":"run"`),
		"does not name its content":      altered("revisions/2/results.json", `"content":"`, `"content":"../`),
		"has format 99":                  altered(manifest, fmt.Sprintf(`"format": %d`, bundle.Format), `"format": 99`),
		"has the field":                  altered(manifest, `"lines"`, `"wells": 1, "lines"`),
		"has a table called":             altered(inputs, `"pipes"`, `"wells"`),
		"gives pipes a column":           altered(inputs, `"length_m":500`, `"length_m":500,"colour":1`),
		"Length must be more than":       altered(inputs, `"length_m":500`, `"length_m":-5`),
		"Revision 2 does not match":      altered(inputs, `"length_m":500`, `"length_m":501`),
		"Revision 1 does not match":      altered("catalogues/1.jsonl", `"USD"`, `"EUR"`),
		"already a pipe called":          altered(inputs, `"P2"`, `"P1"`),
		"revision 2 does not follow":     altered(manifest, `"parent": 1`, `"parent": 2`),
		"review event 1 does not follow": altered(manifest, `"commented"`, `"resolved"`),
		"In its history":                 altered(manifest, `"commented"`, `"approved"`),
		"unpacks to more than the limit": huge.Bytes(),
		"million rows ever added":        altered(manifest, `"last_key": `, `"last_key": 999999999`),
	} {
		answer := c.API(http.MethodPost, "/projects/import", bad)
		if !strings.Contains(answer.Body, why) || answer.Status != http.StatusUnprocessableEntity && answer.Status != http.StatusRequestEntityTooLarge {
			t.Errorf("got %d %s, want %q", answer.Status, answer.Body, why)
		}
	}
	c.Get("/projects/import").Upload("Import the project", "a.gradeline", file[:100]).Want(http.StatusUnprocessableEntity, "cut short")
	var left int
	if err := site.Pool.QueryRow(t.Context(), `SELECT ((SELECT count(*) FROM projects) + (SELECT count(*) FROM catalogue_versions))`).Scan(&left); err != nil || left != 2 {
		t.Errorf("there are %d projects and catalogue versions, want one of each (%v)", left, err)
	}
	// The refused catalogue had this number, and must not have stayed in any cache.
	c.API(http.MethodPost, "/catalogue/imports/pipe_sizes", "Size,Price\nPE100 110 PN6,99").Want(http.StatusCreated, `"version":2`)
	c.Get("/catalogue/export/office.csv").Want(http.StatusOK, "USD")
}

func fixture(format int) string {
	return fmt.Sprintf("../bundle/testdata/format-%d%s", format, bundle.Extension)
}

// A fixture is written with WRITE_FIXTURE=1 until its format is released, and never again.
func TestFilesOfEveryFormatOpen(t *testing.T) {
	t.Parallel()
	if os.Getenv("WRITE_FIXTURE") != "" {
		site := webtest.New(t)
		designer := site.As(accounts.Designer)
		p := designer.NewProject(true)
		reviewFully(t, site, designer, p, "J1")
		if err := os.WriteFile(fixture(bundle.Format), projectFile(designer, p), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	c := webtest.New(t).As(accounts.Admin)
	for format := 1; format <= bundle.Format; format++ {
		file, err := os.ReadFile(fixture(format))
		if err != nil {
			t.Fatal(err)
		}
		// An import holds every revision to its digest, so inputs, prices and results are all as they were.
		p := c.ImportProject(file)
		c.Get(p.Path("/history")).Want(http.StatusOK, "First design", "Option B: ductile iron", "For tender", "Approved")
		c.Get(p.Path("/review")).Want(http.StatusOK, "Is this level right?", "Accepted")
		for _, page := range []string{"", "/demand", "/routes", "/pumps", "/cost", "/cases", "/compare", "/export.xlsx", "/export.inp", "/export.dxf"} {
			c.Get(p.Path("%s", page)).Want(http.StatusOK)
		}
		p.Save(webtest.Set("nodes", "J1", "comment", "Checked"))
	}
}
