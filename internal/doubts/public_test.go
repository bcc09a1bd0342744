package doubts_test

import (
	"bytes"
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/doubts"
	"github.com/gradeline-water/gradeline/internal/formats/inp"
	"github.com/gradeline-water/gradeline/internal/sharedtest"
)

func publicNetwork(t testing.TB, name string) *design.Design {
	t.Helper()
	file, err := inp.Read(bytes.NewReader(sharedtest.Read(t, name)), "")
	if err != nil {
		t.Fatal(err)
	}
	return file.Design
}

func sharedFiles(t *testing.T, folder, pattern string) (names []string) {
	t.Helper()
	paths, _ := filepath.Glob(filepath.Join(sharedtest.Path(t, folder), pattern))
	if len(paths) == 0 {
		t.Fatalf("%s has no %s", folder, pattern)
	}
	for _, path := range paths {
		names = append(names, folder+"/"+filepath.Base(path))
	}
	return names
}

// With -v, this lists every doubt about the public networks.
func TestPublicNetworksDoNotDrownInDoubts(t *testing.T) {
	t.Parallel()
	const most = 10
	clean := " net1 net2 net3 jilin peak-comes-later "
	for _, name := range append(sharedFiles(t, "networks", "*.inp"), "cases/designs/peak-comes-later.inp") {
		found := doubts.Findings(publicNetwork(t, name))
		name = strings.TrimSuffix(filepath.Base(name), ".inp")
		t.Logf("%s: %d", name, len(found))
		for _, f := range found {
			t.Log("    ", f.Message)
		}
		if len(found) > most || len(found) > 0 && strings.Contains(clean, " "+name+" ") {
			t.Errorf("%s has %d doubts", name, len(found))
		}
	}
}

func TestTheSharedDesignsHaveNoDoubt(t *testing.T) {
	t.Parallel()
	for _, name := range sharedFiles(t, "cases/designs", "*.json") {
		var file struct{ Changes json.RawMessage }
		if err := json.Unmarshal(sharedtest.Read(t, name), &file); err != nil {
			t.Fatal(err)
		}
		for _, f := range doubts.Findings(calctest.Design(t, string(file.Changes))) {
			if !strings.Contains(name, "tank-below-ground") {
				t.Errorf("%s: %s", name, f.Message)
			}
		}
	}
}
