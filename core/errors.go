package core

import (
	"errors"
	"fmt"
)

// The kinds of error that callers tell apart, with [errors.Is].
var (
	// ErrInvalid marks input or options that are wrong in themselves.
	ErrInvalid = errors.New("invalid input")
	// ErrLimit marks work refused for passing the memory budget or a stated limit.
	ErrLimit = errors.New("over a limit")
)

// Errorf formats an error that is of the given kind, without naming the kind.
func Errorf(kind error, format string, args ...any) error {
	return kindError{fmt.Errorf(format, args...), kind}
}

type kindError struct {
	error
	kind error
}

func (e kindError) Unwrap() []error { return []error{e.error, e.kind} }
