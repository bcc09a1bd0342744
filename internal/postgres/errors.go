package postgres

import (
	"errors"
	"io"
	"net"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"
)

func code(err error) string {
	if e, ok := errors.AsType[*pgconn.PgError](err); ok {
		return e.Code
	}
	return ""
}

// IsUniqueViolation reports whether err is a clash with a unique index.
func IsUniqueViolation(err error) bool { return code(err) == "23505" }

// IsFull reports whether err came of the database's disk being full.
func IsFull(err error) bool { return code(err) == "53100" }

// IsAway reports whether err came of the database being down, restarting, out of reach, or a standby that cannot write.
func IsAway(err error) bool {
	_, connecting := errors.AsType[*pgconn.ConnectError](err)
	_, broken := errors.AsType[*net.OpError](err)
	state := code(err)
	return connecting || broken || strings.HasPrefix(state, "08") && state != "08P01" || strings.HasPrefix(state, "57P") || state == "25006" ||
		errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, pgconn.ErrConnClosed)
}
