//go:build unix

package e2e

import (
	"encoding/json"
	"math"
	"strings"
	"testing"
)

func TestCalcPrintsOneFlatObjectOrFails(t *testing.T) {
	t.Parallel()
	var answer map[string]float64
	said := run(t, "", "calc", "pump-power", "flow_lps=50", "head_m=60", "efficiency=0.75", "--json")
	if err := json.Unmarshal([]byte(said), &answer); err != nil || math.Abs(answer["power_kw"]-39.24) > 1e-9 {
		t.Errorf("%v: %s", err, said)
	}
	if out, err := command("calc", "pump-power", "flow_lps=50").CombinedOutput(); err == nil || !strings.Contains(string(out), "head_m is needed") {
		t.Errorf("%v: %s", err, out)
	}
}
