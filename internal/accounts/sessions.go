package accounts

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"time"

	"github.com/jackc/pgx/v5"

	"gradeline/internal/fault"
)

// SessionLife is how long a sign-in lasts.
const SessionLife = 14 * 24 * time.Hour

// digest needs no salt or stretching: the secrets that it hides are 128 random bits.
func digest(secret string) []byte {
	sum := sha256.Sum256([]byte(secret))
	return sum[:]
}

// CheckPassword returns the user with that address and password. It fails alike whichever is wrong.
func (s *Store) CheckPassword(ctx context.Context, email, password string) (*User, error) {
	var id int64
	hash := decoyHash()
	err := s.pool.QueryRow(ctx, `SELECT id, password_hash FROM users WHERE email = $1 AND NOT disabled`, normalEmail(email)).Scan(&id, &hash)
	if err != nil && !errors.Is(err, pgx.ErrNoRows) {
		return nil, err
	}
	if !passwordMatches(hash, password) || err != nil {
		return nil, fault.InField("password", "That address and password do not match an account.")
	}
	return s.ByID(ctx, id)
}

// StartSession signs a user in and returns the secret for their cookie.
func (s *Store) StartSession(ctx context.Context, userID int64) (string, error) {
	secret := rand.Text()
	_, err := s.pool.Exec(ctx, `
		WITH expired AS (DELETE FROM sessions WHERE expires_at < now())
		INSERT INTO sessions (digest, user_id, expires_at) VALUES ($1, $2, now() + $3::interval)`, digest(secret), userID, SessionLife)
	return secret, err
}

// BySession returns the user whose session has that secret.
func (s *Store) BySession(ctx context.Context, secret string) (*User, error) {
	return oneUser(ctx, s.pool, `SELECT `+userColumns+` FROM sessions JOIN users ON users.id = user_id
		WHERE digest = $1 AND expires_at > now() AND NOT disabled`, digest(secret))
}

// EndSession signs out.
func (s *Store) EndSession(ctx context.Context, secret string) error {
	_, err := s.pool.Exec(ctx, `DELETE FROM sessions WHERE digest = $1`, digest(secret))
	return err
}
