package distribution_test

import (
	"encoding/json"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/sharedtest"
)

func TestTheSharedDesignsThatSizingDefeatedPass(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"case-named-peak-hour", "two-sources", "auto-pump-and-auto-pipes"} {
		t.Run(name, func(t *testing.T) {
			var file struct{ Changes json.RawMessage }
			if err := json.Unmarshal(sharedtest.Read(t, "cases/designs/"+name+".json"), &file); err != nil {
				t.Fatal(err)
			}
			r := calctest.Run(t, calctest.Design(t, string(file.Changes)))
			same(t, "the errors", errorsOf(r.Findings), []string(nil))
		})
	}
}
