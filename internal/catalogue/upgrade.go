package catalogue

import (
	"context"

	"github.com/jackc/pgx/v5"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/tables"
)

const standardAuthor = "Gradeline"

// setUp gives a new office the standard catalogue, and one from an earlier release a version with the new presets.
// The office's lock makes a second server wait, and then find the work done.
func (s *Store) setUp(ctx context.Context, tx pgx.Tx) error {
	lastKey, err := lock(ctx, tx)
	if err != nil {
		return err
	}
	latest, err := Latest(ctx, tx)
	if err != nil {
		return err
	}
	raised, err := tx.Exec(ctx, `UPDATE catalogues SET presets_edition = $2 WHERE id = $1 AND presets_edition < $2`,
		office, presetsEdition)
	switch {
	case err != nil:
		return err
	case latest == 0:
		d, lastKey := Standard()
		first := Version{Author: standardAuthor, Message: "Standard catalogue"}
		_, err = write(ctx, tx, first, lastKey, tables.Catalogue.Diff(&design.Design{}, d))
	case raised.RowsAffected() > 0:
		err = s.upgradePresets(ctx, tx, latest, lastKey)
	}
	return err
}

func (s *Store) upgradePresets(ctx context.Context, tx pgx.Tx, latest int, lastKey design.Key) error {
	shipped, err := s.Load(ctx, tx, 1)
	if err != nil {
		return err
	}
	head, err := s.Load(ctx, tx, latest)
	if err != nil {
		return err
	}
	newKey := func() design.Key {
		lastKey++
		return lastKey
	}
	next := head
	for _, change := range presetChanges(&shipped.Catalogue, &head.Catalogue) {
		// A preset that the office's limits refuse is left out, since the server must still start.
		if changed, err := tables.Catalogue.Apply(next, []tables.Change{change}, newKey); err == nil {
			next = changed
		}
	}
	if deltas := tables.Catalogue.Diff(head, next); len(deltas) > 0 {
		const message = "New standard presets, apart from what the office had edited, renamed or deleted"
		_, err = write(ctx, tx, Version{Author: standardAuthor, Message: message}, lastKey, deltas)
	}
	return err
}

// presetChanges bring in the standard presets, wherever the office still has what it was first given. A value that
// it has edited stays, and so does its own preset of a new name. One that it has deleted or renamed does not return.
func presetChanges(shipped, own *design.Catalogue) (changes []tables.Change) {
	var standard builder
	standard.presets()
	for i := range standard.Catalogue.Presets {
		now := &standard.Catalogue.Presets[i]
		was, has := shipped.Preset(now.Preset), own.Preset(now.Preset)
		isNew := was == nil && has == nil
		isKept := was != nil && has != nil && was.Key == has.Key
		if !isNew && !isKept {
			continue
		}
		change := tables.Change{Table: tables.Presets.Name, ID: now.Preset, Set: map[string]any{}}
		for _, c := range tables.Presets.Columns {
			if isNew || c.Same(was, has) {
				change.Set[c.Name] = c.Get(now)
			}
		}
		if isKept && has.MinPressureM >= now.MaxPressureM.Value {
			delete(change.Set, "max_pressure_m") // nothing could meet both
		}
		changes = append(changes, change)
	}
	return changes
}
