// Package accounts keeps users, their sign-in sessions, their API tokens and the projects that they may see.
package accounts

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/mail"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/postgres"
)

// Role is what a user may do.
type Role string

// The roles.
const (
	Admin    Role = "admin"
	Designer Role = "designer"
	Reviewer Role = "reviewer"
	Manager  Role = "manager"
)

// Roles lists every role.
var Roles = []Role{Designer, Reviewer, Manager, Admin}

// User is someone who can sign in.
type User struct {
	ID       int64
	Email    string
	Name     string
	Role     Role
	Disabled bool
}

const userColumns = `users.id, email, name, role, disabled`

// CanEdit reports whether the user may change designs and the catalogue.
func (u *User) CanEdit() bool { return u.Role == Admin || u.Role == Designer }

// Store reads and writes accounts.
type Store struct{ pool *pgxpool.Pool }

// NewStore returns a store on a migrated database.
func NewStore(pool *pgxpool.Pool) *Store { return &Store{pool} }

func oneUser(ctx context.Context, q postgres.Querier, sql string, args ...any) (*User, error) {
	rows, _ := q.Query(ctx, sql, args...)
	user, err := pgx.CollectExactlyOneRow(rows, pgx.RowToAddrOfStructByPos[User])
	if errors.Is(err, pgx.ErrNoRows) {
		return nil, fault.New(fault.NotFound, "There is no such user.")
	}
	return user, err
}

func normalEmail(email string) string {
	return strings.ToLower(strings.TrimSpace(strings.ReplaceAll(strings.ToValidUTF8(email, "?"), "\x00", "?")))
}

func isPlainLine(text string) bool {
	const longest = 200
	return utf8.ValidString(text) && !strings.ContainsFunc(text, unicode.IsControl) && utf8.RuneCountInString(text) <= longest
}

func (u *User) normalise() error {
	u.Email = normalEmail(u.Email)
	u.Name = cmp.Or(strings.TrimSpace(u.Name), u.Email)
	switch address, err := mail.ParseAddress(u.Email); {
	case err != nil || address.Address != u.Email || !isPlainLine(u.Email):
		return fault.InField("email", "%q is not an email address.", u.Email)
	case !isPlainLine(u.Name):
		return fault.InField("name", "A name is one line of up to 200 characters.")
	case !slices.Contains(Roles, u.Role):
		return fault.InField("role", "The role must be admin, designer, reviewer or manager.")
	}
	return nil
}

// Add creates a user.
func (s *Store) Add(ctx context.Context, u User, password string) (*User, error) {
	return add(ctx, s.pool, u, password)
}

func add(ctx context.Context, q postgres.Querier, u User, password string) (*User, error) {
	if err := u.normalise(); err != nil {
		return nil, err
	}
	hash, err := hashPassword(password)
	if err != nil {
		return nil, err
	}
	added, err := oneUser(ctx, q, `INSERT INTO users (email, name, role, password_hash) VALUES ($1, $2, $3, $4) RETURNING `+userColumns, u.Email, u.Name, u.Role, hash)
	return added, emailTaken(err, u.Email)
}

func emailTaken(err error, email string) error {
	if postgres.IsUniqueViolation(err) {
		return fault.InField("email", "There is already a user with the address %s.", email)
	}
	return err
}

// Update gives a user the address, name, role and standing that revise returns under a lock, and any password given.
// It keeps at least one administrator. Disabling someone ends their sessions and tokens for good.
func (s *Store) Update(ctx context.Context, id int64, password string, revise func(now *User) (User, error)) error {
	return pgx.BeginFunc(ctx, s.pool, func(tx pgx.Tx) error {
		// Two administrators demoting each other at once must not both succeed.
		if _, err := tx.Exec(ctx, `LOCK users IN SHARE ROW EXCLUSIVE MODE`); err != nil {
			return err
		}
		now, err := oneUser(ctx, tx, `SELECT `+userColumns+` FROM users WHERE id = $1`, id)
		if err != nil {
			return err
		}
		u, err := revise(now)
		u.ID = id
		if err = cmp.Or(err, u.normalise()); err != nil {
			return err
		}
		_, err = oneUser(ctx, tx, `UPDATE users SET email = $2, name = $3, role = $4, disabled = $5 WHERE id = $1 RETURNING `+userColumns,
			u.ID, u.Email, u.Name, u.Role, u.Disabled)
		if err != nil {
			return emailTaken(err, u.Email)
		}
		if ok, err := hasAdmin(ctx, tx); err != nil || !ok {
			return cmp.Or[error](err, fault.InField("role", "The office needs at least one administrator who can sign in."))
		}
		if password != "" {
			err = setPassword(ctx, tx, &u, password)
		}
		if err == nil && u.Disabled {
			err = revokeAll(ctx, tx, u.ID)
		}
		return err
	})
}

func hasAdmin(ctx context.Context, q postgres.Querier) (exists bool, err error) {
	err = q.QueryRow(ctx, `SELECT EXISTS (SELECT FROM users WHERE role = 'admin' AND NOT disabled)`).Scan(&exists)
	return exists, err
}

// ByID returns a user.
func (s *Store) ByID(ctx context.Context, id int64) (*User, error) {
	return oneUser(ctx, s.pool, `SELECT `+userColumns+` FROM users WHERE id = $1`, id)
}

// ByEmail returns a user.
func (s *Store) ByEmail(ctx context.Context, email string) (*User, error) {
	return oneUser(ctx, s.pool, `SELECT `+userColumns+` FROM users WHERE email = $1`, normalEmail(email))
}

// List returns every user, by name.
func (s *Store) List(ctx context.Context) ([]User, error) {
	rows, _ := s.pool.Query(ctx, `SELECT `+userColumns+` FROM users ORDER BY disabled, lower(name)`)
	users, err := pgx.CollectRows(rows, pgx.RowToStructByPos[User])
	if err != nil {
		return nil, fmt.Errorf("list users: %w", err)
	}
	return users, nil
}
