package projects

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/gradeline-water/gradeline/internal/calc"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/calc/packing"
)

// partsOf divides results so that an edit leaves most parts as they were.
func partsOf(r *calc.Results) ([]Part, error) {
	parts, err := documentParts(r)
	if err != nil {
		return nil, fmt.Errorf("a figure is out of range (%w)", err)
	}
	for _, c := range r.Network.Cases {
		parts = append(parts, Part{Kind: CasePart, Name: c.ID, Content: packing.State(c.State)})
	}
	for _, stretch := range r.Network.Timeline.Stretches {
		parts = append(parts, Part{Kind: RunPart, TimeS: int32(stretch.FromS), Content: stretch.Content})
	}
	return parts, nil
}

// documentParts gives each large field a part under its name. The small ones go together in a part with no name.
func documentParts(r *calc.Results) (parts []Part, err error) {
	const largeBytes = 2 << 10
	var fields map[string]json.RawMessage
	document, err := json.Marshal(r)
	if err == nil {
		err = json.Unmarshal(document, &fields)
	}
	if err != nil {
		return nil, err
	}
	for name, field := range fields {
		if len(field) >= largeBytes {
			object := packing.Compress(fmt.Appendf(nil, "{%q:%s}", name, field))
			parts = append(parts, Part{Kind: DocumentPart, Name: name, Content: packing.ContentOf(object)})
			delete(fields, name)
		}
	}
	rest, err := encodeJSON(fields)
	return append(parts, Part{Kind: DocumentPart, Content: packing.ContentOf(rest)}), err
}

func encodeJSON(value any) ([]byte, error) {
	data, err := json.Marshal(value)
	return packing.Compress(data), err
}

func decodeJSON(compressed []byte, into any) (size int, err error) {
	data, err := packing.Decompress(compressed)
	if err != nil {
		return 0, err
	}
	return len(data), json.Unmarshal(data, into)
}

// assembly is results being put together from their document parts, and then their case parts.
type assembly struct {
	calc.Results
	// size is about the memory that they take.
	size int
}

func (a *assembly) add(p Part) error {
	if p.Kind == DocumentPart {
		size, err := decodeJSON(p.Data, &a.Results)
		a.size += 2 * size // as it is stored, and as it is worded
		return err
	}
	c := a.Network.Case(p.Name)
	if c == nil || c.ID != p.Name {
		return errMisfit
	}
	state, err := packing.UnpackState(p.Data)
	if err != nil {
		return err
	}
	c.State = state
	a.size += stateBytes(state)
	return nil
}

// loadResults reads a finished revision's document and each design case's state.
func (s *Store) loadResults(ctx context.Context, r Revision) (*readings, error) {
	if results, ok := s.results.Get(r.ID); ok {
		return results, nil
	}
	var a assembly
	if err := s.eachPart(ctx, r, a.add, DocumentPart, CasePart); err != nil {
		return nil, fmt.Errorf("read the results of revision %d: %w", r.Number, err)
	}
	if a.size == 0 {
		return nil, fmt.Errorf("the results of revision %d are missing", r.Number)
	}
	results := newReadings(&a.Results)
	s.results.Put(r.ID, results, a.size)
	return results, nil
}

func stateBytes(state *network.State) (size int) {
	for _, variable := range network.Variables {
		size += 8 * len(variable.Series(state))
	}
	return size
}
