// Package fault has the errors whose text is meant for the user. Any other error is ours, and is logged.
package fault

import (
	"errors"
	"fmt"
	"time"
)

// Kind says why a request failed.
type Kind int

// The kinds of fault.
const (
	BadInput Kind = iota + 1
	NotFound
	Forbidden
	Conflict
	TooLarge
	TooMany
)

// Error is a failure that the user can act on.
type Error struct {
	Kind Kind
	// Field is the form field at fault, if there is one.
	Field   string
	Message string
	// Details are further lines, such as every bad line of a file.
	Details []string
	// Wait is how long to leave it before trying again, after TooMany.
	Wait time.Duration
}

func (e *Error) Error() string { return e.Message }

// New returns a fault whose message is a whole sentence.
func New(kind Kind, format string, args ...any) *Error {
	return &Error{Kind: kind, Message: fmt.Sprintf(format, args...)}
}

// InField returns bad input in one field of a form.
func InField(field, format string, args ...any) *Error {
	return &Error{Kind: BadInput, Field: field, Message: fmt.Sprintf(format, args...)}
}

// Later refuses a request that may succeed after a wait.
func Later(wait time.Duration, format string, args ...any) *Error {
	return &Error{Kind: TooMany, Wait: wait, Message: fmt.Sprintf(format, args...)}
}

// Is reports whether err is a fault of one kind.
func Is(err error, kind Kind) bool {
	e, ok := errors.AsType[*Error](err)
	return ok && e.Kind == kind
}
