package projects

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"hash"
	"math"
	"slices"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/tables"
)

// Digest is the SHA-256 of a revision's content: its inputs, the catalogue that it pins, and its
// results. Numbers that a server hands out are no part of it. Nor are inputs at their defaults and
// results that are zero, so a column or field that a later release adds leaves it as it was.
// A released default must therefore never change.
func (s *Snapshot) Digest() (string, error) {
	if s.Results == nil {
		return "", fault.New(fault.Conflict, "Revision %d has no results.", s.Number)
	}
	sum := sha256.New()
	for _, schema := range []*tables.Schema{tables.Project, tables.Catalogue} {
		if err := digestInputs(sum, schema.View(s.Design, nil)); err != nil {
			return "", err
		}
	}
	if err := digestResults(sum, *s.storedResults()); err != nil {
		return "", fmt.Errorf("digest revision %d: %w", s.Number, err)
	}
	return hex.EncodeToString(sum.Sum(nil)), nil
}

// digestInputs writes a line of JSON for each row: tables by name, and their rows in order.
func digestInputs(sum hash.Hash, v *tables.View) error {
	lines := json.NewEncoder(sum)
	for _, t := range slices.SortedFunc(slices.Values(v.Schema().Tables), func(a, b *tables.Table) int { return strings.Compare(a.Name, b.Name) }) {
		stated := t.Stated()
		for i := range t.Len(v.Design) {
			row, fields := t.At(v.Design, i), map[string]any{}
			for _, c := range stated(row) {
				if t != tables.Settings || c.Name != "catalogue_version" {
					fields[c.Name] = v.Value(c, row)
				}
			}
			if len(fields) == 0 {
				continue
			}
			if err := lines.Encode([]any{t.Name, fields}); err != nil {
				return err
			}
		}
	}
	return nil
}

func digestResults(sum hash.Hash, r calc.Results) error {
	// These tell how the sizes were reached, not what they are.
	r.Summary.Resized, r.Network.Sizes.Fingerprint, r.Network.Sizes.Proof = 0, "", nil
	var document any
	data, err := json.Marshal(r)
	if err == nil {
		err = json.Unmarshal(data, &document)
	}
	if err == nil {
		err = json.NewEncoder(sum).Encode(withoutZeros(document))
	}
	for i, c := range r.Network.Cases {
		for _, variable := range network.ByPlace() {
			series := variable.Series(c.State)
			if len(series) == 0 {
				continue
			}
			data = fmt.Appendf(data[:0], "%d %d %d\n", i, variable.Place, len(series))
			for _, v := range series {
				if math.IsNaN(v) {
					v = math.NaN()
				} else if v == 0 {
					v = 0 // not −0, which is stored as 0
				}
				data = binary.BigEndian.AppendUint64(data, math.Float64bits(v))
			}
			sum.Write(data)
		}
	}
	return err
}

// withoutZeros drops every field that is null, zero, false or empty, and returns nil if nothing is left.
func withoutZeros(value any) any {
	switch v := value.(type) {
	case map[string]any:
		for name, field := range v {
			if v[name] = withoutZeros(field); v[name] == nil {
				delete(v, name)
			}
		}
		if len(v) == 0 {
			return nil
		}
	case []any:
		for i := range v {
			v[i] = withoutZeros(v[i])
		}
		if !slices.ContainsFunc(v, func(item any) bool { return item != nil }) {
			return nil
		}
	default:
		if v == "" || v == false || v == 0.0 {
			return nil
		}
	}
	return value
}
