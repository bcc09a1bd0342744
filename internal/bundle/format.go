// Package bundle moves a whole project, with its history, from one server to another as one file.
// docs/formats.md describes the file.
package bundle

import (
	"fmt"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/catalogue"
	"github.com/gradeline-water/gradeline/internal/projects"
	"github.com/gradeline-water/gradeline/internal/review"
	"github.com/gradeline-water/gradeline/internal/tables"
)

// Format is the version that is written. Every earlier one must go on opening: keep a file of each in testdata.
const Format = 2

// The file's names.
const (
	Extension = ".gradeline"
	MediaType = "application/zip"

	kind         = "Gradeline project"
	manifestName = "project.json"
)

// The limits of a file.
const (
	SizeLimit     = 1 << 30
	partLimit     = 512 << 20
	unpackedLimit = 8 << 30
	manifestLimit = 64 << 20
	mostRevisions = 50_000
	// mostRows lets a revision delete every row and add as many.
	mostRows = tables.MostChanges
	// mostValues and mostObjects are those of one part that is JSON.
	mostValues, mostObjects = 30_000_000, 3_000_000
	mostManifestObjects     = 500_000
	// mostKeys bounds the memory of a calculation, which indexes nodes by their keys.
	mostKeys = 100_000_000
)

// Store reads and writes project files.
type Store struct {
	Pool      *pgxpool.Pool
	Projects  *projects.Store
	Catalogue *catalogue.Store
}

// heading is the part of a manifest that no format changes.
type heading struct {
	Kind   string `json:"kind"`
	Format int    `json:"format"`
}

type manifest struct {
	heading
	CreatedAt  time.Time         `json:"created_at"`
	LastKey    design.Key        `json:"last_key"`
	Lines      []line            `json:"lines"`
	Revisions  []revision        `json:"revisions"`
	Catalogues []pinnedCatalogue `json:"catalogues"`
	SitePlans  []string          `json:"site_plans"`
	Events     review.Trail      `json:"events"`
}

type line struct {
	Name     string `json:"name"`
	Main     bool   `json:"main,omitempty"`
	SetAside bool   `json:"set_aside,omitempty"`
}

type revision struct {
	Number int    `json:"number"`
	Line   string `json:"line"`
	Parent int    `json:"parent,omitempty"`
	projects.Derivation
	Author      string         `json:"author"`
	Message     string         `json:"message"`
	ChangedRows int            `json:"changed_rows"`
	CreatedAt   time.Time      `json:"created_at"`
	State       projects.State `json:"state"`
	Failure     string         `json:"failure,omitempty"`
	Engine      string         `json:"engine"`
	Digest      string         `json:"digest,omitempty"`
}

type pinnedCatalogue struct {
	Number    int       `json:"number"`
	Author    string    `json:"author"`
	Message   string    `json:"message"`
	CreatedAt time.Time `json:"created_at"`
}

func inputsName(number int) string    { return fmt.Sprintf("revisions/%d/inputs.jsonl", number) }
func resultsName(number int) string   { return fmt.Sprintf("revisions/%d/results.json", number) }
func catalogueName(number int) string { return fmt.Sprintf("catalogues/%d.jsonl", number) }
func sitePlanName(name string) string { return "site-plans/" + name }

// ancestors keeps the design of each revision for as long as a later one has it as its parent.
type ancestors struct {
	designs  map[int]*design.Design
	children map[int]int
}

func newAncestors(revisions []revision) *ancestors {
	a := &ancestors{map[int]*design.Design{0: {}}, map[int]int{}}
	for _, r := range revisions {
		a.children[r.Parent]++
	}
	return a
}

func (a *ancestors) take(parent int) *design.Design {
	d := a.designs[parent]
	if a.children[parent]--; a.children[parent] == 0 {
		delete(a.designs, parent)
	}
	return d
}

func (a *ancestors) keep(number int, d *design.Design) {
	if a.children[number] > 0 {
		a.designs[number] = d
	}
}
