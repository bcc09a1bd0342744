package architecture

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/gradeline-water/gradeline"

// layers lists packages, with those below them, from the bottom up. One may import only its own
// layer and lower ones.
var layers = [][]string{
	{"internal/units", "internal/fault", "internal/lru", "migrations", "static"},
	{"internal/calc"},
	{"internal/tables", "internal/doubts", "internal/drawing", "internal/postgres"},
	{"internal/formats", "internal/geo", "internal/calculators", "internal/figures", "internal/forms", "internal/rowstore", "internal/catalogue", "internal/accounts", "internal/backup",
		"internal/sendings"},
	{"internal/projects"},
	{"internal/jobs", "internal/review", "internal/imports"},
	{"internal/schedules"},
	{"internal/example", "internal/exports", "internal/bundle", "internal/reports", "internal/app", "templates"},
	{"internal/web"},
	{"cmd/web"},
}

// impure is what a calculation must not touch.
var impure = []string{"os", "io", "net", "time", "log", "database", "crypto/rand", "github.com/jackc"}

func within(pkg, root string) bool { return pkg == root || strings.HasPrefix(pkg, root+"/") }

func layerOf(pkg string) int {
	return slices.IndexFunc(layers, func(roots []string) bool {
		return slices.ContainsFunc(roots, func(root string) bool { return within(pkg, module+"/"+root) })
	})
}

func TestImportsPointOneWay(t *testing.T) {
	out, err := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, module+"/...").Output()
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(out)) {
		words := strings.Fields(line)
		pkg, imports := words[0], words[1:]
		if strings.HasSuffix(pkg, "test") || len(imports) == 0 {
			continue
		}
		if layerOf(pkg) < 0 {
			t.Errorf("%s is in no layer", pkg)
		}
		for _, imported := range imports {
			switch {
			case layerOf(imported) > layerOf(pkg), within(imported, module) && strings.HasSuffix(imported, "test"):
				t.Errorf("%s imports %s, which is above it", pkg, imported)
			case within(imported, "github.com/labstack/echo") && pkg != module+"/internal/web":
				t.Errorf("%s imports Echo", pkg)
			case within(pkg, module+"/internal/calc") && slices.ContainsFunc(impure, func(root string) bool { return within(imported, root) }):
				t.Errorf("%s imports %s, but calculation must be pure", pkg, imported)
			}
		}
	}
}
