package projects

import (
	"context"

	"github.com/jackc/pgx/v5"

	"gradeline/internal/units"
)

// Listed is a project at the head of its main line.
type Listed struct {
	Revision
	Name, Client string
	Units        units.System
}

// List returns every project, the most recently saved first.
func (s *Store) List(ctx context.Context) ([]Listed, error) {
	rows, _ := s.pool.Query(ctx, `SELECT `+revisionColumns+`, s.name, s.client, s.units`+revisionJoins+`
		JOIN settings s ON s.line_id = l.id AND s.valid_to IS NULL
		WHERE l.is_main AND r.project_id = l.project_id AND r.number = l.head ORDER BY r.id DESC`)
	return pgx.CollectRows(rows, pgx.RowToStructByPos[Listed])
}
