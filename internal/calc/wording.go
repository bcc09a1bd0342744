package calc

import (
	"reflect"
	"sync"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Wording puts what a calculation says into a reader's units. It is not safe for concurrent use.
type Wording struct {
	units   units.System
	engine1 engine1Text
}

// NewWording is for the results of a design.
func NewWording(d *design.Design, u units.System) *Wording {
	return &Wording{units: u, engine1: engine1Text{design: d, units: u}}
}

// Finding words a finding of any engine.
func (w *Wording) Finding(f *explain.Finding) explain.Finding {
	if f.Identity == "" {
		return f.Worded(w.engine1.message(f.AsStored()))
	}
	return f.Worded(w.units.Word(f.StoredMessage()))
}

// Results words every text of some stored results. It changes nothing in them, and shares all the rest with them.
func (w *Wording) Results(stored *Results) *Results {
	rest, word := *stored, w.units.Word
	rest.Findings, rest.Inherited = nil, nil
	if stored.Engine == "1" {
		word = w.engine1.phrase
	}
	worded := Rewrite(rest, word)
	inWords := func(f *explain.Finding) { *f = w.Finding(f) }
	worded.Findings, worded.Inherited = edited(stored.Findings, inWords), edited(stored.Inherited, inWords)
	return &worded
}

// Rewrite gives a value with each plain string in it changed, and copies only what leads to a change.
// It walks the type, so that a text which is added later cannot be forgotten.
func Rewrite[T any](value T, change func(string) string) T {
	if changed := rewritten(reflect.ValueOf(value), change); changed.IsValid() {
		reflect.ValueOf(&value).Elem().Set(changed)
	}
	return value
}

// rewritten gives the zero Value where nothing changes.
func rewritten(v reflect.Value, change func(string) string) (changed reflect.Value) {
	if !holdsText(v.Type()) {
		return changed
	}
	switch v.Kind() {
	case reflect.String:
		if text := change(v.String()); text != v.String() {
			return reflect.ValueOf(text)
		}
	case reflect.Pointer:
		if v.IsNil() {
			return changed
		}
		if target := rewritten(v.Elem(), change); target.IsValid() {
			return copyOf(target).Addr()
		}
	case reflect.Struct:
		for i := range v.NumField() {
			if !v.Field(i).CanInterface() {
				continue
			}
			if field := rewritten(v.Field(i), change); field.IsValid() {
				changed = copiedOnce(changed, v)
				changed.Field(i).Set(field)
			}
		}
	case reflect.Slice, reflect.Array:
		for i := range v.Len() {
			if item := rewritten(v.Index(i), change); item.IsValid() {
				changed = copiedOnce(changed, v)
				changed.Index(i).Set(item)
			}
		}
	case reflect.Map:
		for key, held := range v.Seq2() {
			if item := rewritten(held, change); item.IsValid() {
				changed = copiedOnce(changed, v)
				changed.SetMapIndex(key, item)
			}
		}
	default:
	}
	return changed
}

func copiedOnce(copied, original reflect.Value) reflect.Value {
	if copied.IsValid() {
		return copied
	}
	return copyOf(original)
}

// copyOf gives a value that can be changed, one level deep, without changing the original.
func copyOf(v reflect.Value) reflect.Value {
	copied := reflect.New(v.Type()).Elem()
	switch v.Kind() {
	case reflect.Slice:
		copied.Set(reflect.AppendSlice(copied, v))
	case reflect.Map:
		copied.Set(reflect.MakeMapWithSize(v.Type(), v.Len()))
		for key, held := range v.Seq2() {
			copied.SetMapIndex(key, held)
		}
	default:
		copied.Set(v)
	}
	return copied
}

// textHolders remembers holdsText, which spares Rewrite the long lists of figures.
var textHolders sync.Map

func holdsText(t reflect.Type) (holds bool) {
	switch t.Kind() {
	case reflect.Pointer, reflect.Slice, reflect.Array, reflect.Map:
		return holdsText(t.Elem())
	case reflect.Struct:
		if known, isKnown := textHolders.Load(t); isKnown {
			return known == true
		}
		// A type that holds itself meets this answer, which at worst costs a walk for nothing.
		textHolders.Store(t, true)
		for i := range t.NumField() {
			holds = holds || t.Field(i).IsExported() && holdsText(t.Field(i).Type)
		}
		textHolders.Store(t, holds)
		return holds
	default:
		return t == reflect.TypeFor[string]()
	}
}
