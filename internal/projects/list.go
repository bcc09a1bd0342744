package projects

import (
	"context"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"

	"github.com/gradeline-water/gradeline/internal/units"
)

// Listed is a project at the head of its main line.
type Listed struct {
	Revision
	Name, Client string
	Units        units.System
	Archived     bool
}

// List returns every project, archived or not, the most recently saved first.
func (s *Store) List(ctx context.Context) ([]Listed, error) {
	// The limits keep these as lookups. As plain joins, the planner reads every revision of the office.
	rows, _ := s.pool.Query(ctx, `SELECT `+revisionColumns+`, s.name, s.client, s.units, project.archived_at IS NOT NULL FROM lines l
		JOIN LATERAL (SELECT * FROM revisions WHERE project_id = l.project_id AND number = l.head LIMIT 1) r ON true
		LEFT JOIN LATERAL (SELECT summary FROM revisions WHERE project_id = r.project_id AND number = r.parent LIMIT 1) parent ON true
		JOIN projects project ON project.id = l.project_id
		JOIN settings s ON s.line_id = l.id AND s.valid_to IS NULL
		WHERE l.is_main ORDER BY r.id DESC`)
	return pgx.CollectRows(rows, pgx.RowToStructByPos[Listed])
}

// Matches reports whether each word of a search is in the project's name, its client or its last author.
func (l *Listed) Matches(search string) bool {
	text := strings.ToLower(l.Name + " " + l.Client + " " + l.AuthorName)
	return !slices.ContainsFunc(strings.Fields(strings.ToLower(search)), func(word string) bool { return !strings.Contains(text, word) })
}

// Archive puts a project away, or brings it back. Nothing else about it changes. seen is as in Edit.
func (s *Store) Archive(ctx context.Context, id int64, archived bool, seen int) error {
	return s.execIfSeen(ctx, id, seen, `UPDATE projects
		SET archived_at = CASE WHEN $2 THEN coalesce(archived_at, now()) END WHERE id = $1`, id, archived)
}
