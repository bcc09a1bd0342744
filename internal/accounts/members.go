package accounts

import (
	"context"
	"slices"

	"github.com/jackc/pgx/v5"

	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/postgres"
)

// Membership says who may see a project. Administrators always may.
type Membership struct {
	MembersOnly bool
	// Members are user IDs. They are kept, to no effect, while the project is open to all.
	Members []int64
}

func (m Membership) shutsOut(u *User) bool {
	return m.MembersOnly && u.Role != Admin && !slices.Contains(m.Members, u.ID)
}

// MaySee reports whether a project exists and a user may see it.
func (s *Store) MaySee(ctx context.Context, userID, projectID int64) (may bool, err error) {
	err = s.pool.QueryRow(ctx, `SELECT EXISTS (SELECT FROM project_viewers WHERE user_id = $1 AND project_id = $2)`, userID, projectID).Scan(&may)
	return may, err
}

// Visible is the set of projects that a user may see.
func (s *Store) Visible(ctx context.Context, userID int64) (map[int64]bool, error) {
	rows, _ := s.pool.Query(ctx, `SELECT project_id FROM project_viewers WHERE user_id = $1`, userID)
	visible := map[int64]bool{}
	var id int64
	_, err := pgx.ForEachRow(rows, []any{&id}, func() error {
		visible[id] = true
		return nil
	})
	return visible, err
}

// Viewers lists, by name, the users who may see a project.
func (s *Store) Viewers(ctx context.Context, projectID int64) ([]User, error) {
	rows, _ := s.pool.Query(ctx, `SELECT `+userColumns+` FROM users JOIN project_viewers ON user_id = users.id WHERE project_id = $1 ORDER BY lower(name)`, projectID)
	return pgx.CollectRows(rows, pgx.RowToStructByPos[User])
}

// Membership returns a project's.
func (s *Store) Membership(ctx context.Context, projectID int64) (Membership, error) {
	return membership(ctx, s.pool, projectID)
}

func membership(ctx context.Context, q postgres.Querier, projectID int64) (m Membership, err error) {
	err = q.QueryRow(ctx, `SELECT members_only, array(SELECT user_id FROM project_members WHERE project_id = $1 ORDER BY 1) FROM projects WHERE id = $1`,
		projectID).Scan(&m.MembersOnly, &m.Members)
	return m, err
}

// ChangeMembership replaces a project's with what revise makes of it, under a lock.
// It lets nobody shut themselves out, nor back in.
func (s *Store) ChangeMembership(
	ctx context.Context, projectID int64, by *User, revise func(now Membership) (Membership, error),
) error {
	return pgx.BeginFunc(ctx, s.pool, func(tx pgx.Tx) error {
		if _, err := tx.Exec(ctx, `SELECT FROM projects WHERE id = $1 FOR NO KEY UPDATE`, projectID); err != nil {
			return err
		}
		now, err := membership(ctx, tx, projectID)
		if err != nil {
			return err
		} else if now.shutsOut(by) {
			return fault.New(fault.Forbidden, "You are no longer one of this project's members.")
		}
		m, err := revise(now)
		if err != nil {
			return err
		} else if m.shutsOut(by) {
			return fault.InField("members", "Keep yourself among the members, or you could no longer open the project. "+
				"Another member can take you off.")
		}
		var batch pgx.Batch
		batch.Queue(`UPDATE projects SET members_only = $2 WHERE id = $1`, projectID, m.MembersOnly)
		batch.Queue(`DELETE FROM project_members WHERE project_id = $1`, projectID)
		batch.Queue(`INSERT INTO project_members SELECT $1, id FROM users WHERE id = ANY($2)`, projectID, m.Members)
		return tx.SendBatch(ctx, &batch).Close()
	})
}
