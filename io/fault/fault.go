// Package fault tells errors that the user can mend, bad usage and bad input, from failures of the run.
package fault

import (
	"errors"
	"fmt"
)

type inputError struct{ error }

func (e inputError) Unwrap() error { return e.error }

// Input formats an error as fmt.Errorf does and marks it as bad usage or bad input.
// The text should be one line that says what is wrong, where, and what to do.
func Input(format string, args ...any) error {
	return inputError{fmt.Errorf(format, args...)}
}

// IsInput reports whether err, or an error that it wraps, came from Input. Trying again will not help.
func IsInput(err error) bool {
	return errors.As(err, new(inputError))
}
