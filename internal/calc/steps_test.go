package calc

import (
	"reflect"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/network"
)

func (*step[In, Out]) outcomeType() reflect.Type { return reflect.TypeFor[outcome[Out]]() }

// A recalled step comes back through JSON, so a field that JSON drops would be blank only then.
func TestAStepsResultHasNoFieldThatJSONDrops(t *testing.T) {
	t.Parallel()
	// network_steps.go carries series and stretches by other means. No later step reads what digests pass over.
	series := reflect.TypeFor[network.Series]()
	seen := map[reflect.Type]bool{reflect.TypeOf(finishedRun{}.Stretches): true}
	var check func(reflect.Type)
	check = func(typ reflect.Type) {
		if seen[typ] {
			return
		}
		seen[typ] = true
		switch typ.Kind() {
		case reflect.Pointer, reflect.Slice, reflect.Array, reflect.Map:
			check(typ.Elem())
		case reflect.Interface:
			t.Errorf("a %s comes back as another type", typ)
		case reflect.Struct:
			for field := range typ.Fields() {
				if field.Tag.Get("digest") == "-" {
					continue
				}
				dropped := !field.IsExported() || field.Tag.Get("json") == "-"
				if dropped && field.Type != series {
					t.Errorf("%s.%s is lost", typ, field.Name)
				}
				check(field.Type)
			}
		default: // a number, a flag or a text
		}
	}
	for _, s := range []interface{ outcomeType() reflect.Type }{
		&zonesStep, &networkStep, &overTimeStep, &balanceStep, &routesStep, &reservoirsStep, &billStep,
	} {
		check(s.outcomeType())
	}
}

// docs/results.md gives the figure.
func TestARunIsLongFromFiftyMillionUnitsOfWork(t *testing.T) {
	t.Parallel()
	announced := 0
	pace := (&scope{ctx: t.Context(), onLongRun: func() error {
		announced++
		return (&chain{}).onLongRun() // nobody need be listening
	}}).pace()
	for want, work := range []float64{5e7 - 1, 5e7} {
		if err := pace(work); err != nil || announced != want {
			t.Errorf("at %g it has been announced %d times: %v", work, announced, err)
		}
	}
}
