package forms

import (
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/gradeline-water/gradeline/internal/tables"
)

// Read takes in a submitted form and returns its changes. Only fields whose text differs are
// changed, so rounding for display never alters a stored value. Check Failed before saving.
func (f *Form) Read(values url.Values) []tables.Change {
	f.Message = values.Get("message")
	var changes []tables.Change
	for _, r := range f.rows() {
		change := tables.Change{Table: r.Table.Name, ID: r.ID, Key: r.Key, Add: r.Key == 0, Set: f.readRow(r, values)}
		if r.Delete = r.Key != 0 && values.Has(r.Prefix+".delete"); r.Delete {
			change.Set, change.Delete = nil, true
		}
		if len(change.Set) == 0 && !r.Delete && (r != f.Main || r.Key != 0) {
			continue
		}
		if r != f.Main && r.Key == 0 {
			change.Set[r.Table.Owner.Name] = f.owner()
		}
		changes, f.changed = append(changes, change), append(f.changed, r)
		if f.Main.Delete {
			f.Failed = false
			break
		}
	}
	return changes
}

// owner refers to the main row, which may itself be new.
func (f *Form) owner() any {
	if f.Main.Key != 0 {
		return f.Main.Key
	}
	return f.Main.Field("id").Text
}

func (f *Form) readRow(r *Row, values url.Values) map[string]any {
	set := map[string]any{}
	for _, field := range r.Fields {
		typed, sent := values[field.Input]
		if sent {
			field.Text = field.submitted(typed)
		}
		// A new row's level must be typed, though a program that does not send the field gets the default.
		needed := sent && field.NeverBlank && r.Key == 0
		if field.Text == field.Saved && !needed {
			continue
		}
		value, err := field.Parse(field.Text, f.units)
		if set[field.Name] = value; err != nil {
			field.Error, f.Failed = fmt.Sprintf("%v.", err), true
		}
	}
	if name, why := r.Table.Overruled(f.view.Design, set); name != "" {
		r.Field(name).Error, f.Failed = why, true
	}
	return set
}

// submitted is the text of a control. A hidden value goes before checkboxes, which send nothing when unticked.
func (field *Field) submitted(typed []string) string {
	if field.Kind != tables.Names {
		return strings.ReplaceAll(typed[len(typed)-1], "\r\n", "\n")
	}
	// Names that were there keep their order, which the checkboxes cannot show.
	var names []string
	for _, name := range slices.Concat(strings.Split(field.Saved, "\n"), typed) {
		if name != "" && slices.Contains(typed, name) && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return strings.Join(names, "\n")
}

// Refuse puts each fault of a refused save beside its field.
func (f *Form) Refuse(faults tables.Invalid) {
	f.Failed = true
	for _, fault := range faults {
		r := f.rowAt(fault)
		switch {
		case r == nil:
			f.Errors = append(f.Errors, fault.String())
		case r != f.Main && fault.Field == r.Table.Owner.Name:
			// It follows from a fault in the main row's name.
		case r.Field(fault.Field) == nil:
			f.Errors = append(f.Errors, fault.Message)
		case r.Field(fault.Field).Error == "":
			r.Field(fault.Field).Error = fault.Message
		}
	}
}

func (f *Form) rowAt(fault tables.FieldError) *Row {
	if fault.Change >= 0 && fault.Change < len(f.changed) {
		return f.changed[fault.Change]
	}
	for _, r := range f.rows() {
		if r.Key != 0 && r.Key == fault.Key {
			return r
		}
	}
	return nil
}

func (r *Row) typed() string {
	var parts []string
	for _, field := range r.Fields {
		if field.Text != field.Saved {
			parts = append(parts, field.Label+" "+field.Text)
		}
	}
	return strings.Join(parts, ", ")
}

// Trimmed is the field's text as it would be stored.
func (field *Field) Trimmed() string { return strings.TrimSpace(field.Text) }
