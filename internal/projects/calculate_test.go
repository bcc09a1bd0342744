package projects

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

func TestAPanicOrARunawayFailsOnlyItsOwnCalculation(t *testing.T) {
	t.Parallel()
	if _, err := within(time.Hour, func() (*int, error) { panic("a slip") }); !strings.Contains(fmt.Sprint(err), "a slip") {
		t.Errorf("a panic gives %v", err)
	}
	never := make(chan *int)
	defer close(never)
	if _, err := within(time.Millisecond, func() (*int, error) { return <-never, nil }); !strings.Contains(fmt.Sprint(err), "ran for more than") {
		t.Errorf("a runaway gives %v", err)
	}
}
