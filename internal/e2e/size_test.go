//go:build unix

package e2e

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestSizeWritesADesignOrSaysWhyNot(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	write := func(name, text string) string {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		return filepath.Join(dir, name)
	}
	// There are 61 m at the source, and 400 gal/min loses over 31 m in this length of 4 in pipe.
	out := filepath.Join(dir, "sized.inp")
	args := []string{
		"size", write("in.inp", "[RESERVOIRS]\nR 200\n[JUNCTIONS]\nA 0 400\n[PIPES]\nP R A 5000 12 130\n[OPTIONS]\nUnits GPM\n"), "--out", out,
		"--sizes", write("sizes.csv", "diameter_mm,cost_per_m\n101.6,10\n152.4,20\n203.2,30\n"), "--min-pressure",
	}
	if said := run(t, "", append(args, "30")...); !strings.Contains(said, "30,480, the least possible") {
		t.Error(said)
	}
	if file, err := os.ReadFile(out); err != nil || !strings.Contains(strings.Join(strings.Fields(string(file)), " "), "P R A 5000 6 130") {
		t.Errorf("%v: %s", err, file)
	}
	if said, err := command(append(args, "70")...).CombinedOutput(); err == nil || !strings.Contains(string(said), "too low at A") {
		t.Errorf("%v: %s", err, said)
	}
	// It runs at 0.78 m/s in the 8 in pipe.
	if said, err := command(append(args, "30", "--max-velocity", "0.5")...).CombinedOutput(); err == nil || !strings.Contains(string(said), "too high in P, by up to 0.28 m/s") {
		t.Errorf("%v: %s", err, said)
	}
}
