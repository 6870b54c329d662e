// Package inputerror marks the errors that are found before anything is changed, and that the user must mend.
package inputerror

import (
	"errors"

	"dropflow/internal/output/folder"
	"dropflow/internal/ranks/collectives"
	"dropflow/parallel"
)

// Err is what a refusal wraps, besides its cause.
var Err = errors.New("refused")

type refusal struct{ error }

func (r refusal) Unwrap() []error { return []error{r.error, Err} }

// Of returns a refusal with the text of its cause, or nil for nil. A full disk stays a failure: it is not the user's fault.
func Of(cause error) error { return Agree(parallel.Single(), cause) }

// Agree is like Of, for the first error on any rank. It is collective.
func Agree(comm *parallel.Comm, err error) error {
	full := folder.IsFull(err)
	if err = collectives.Agree(comm, err); err == nil || collectives.Any(comm, full) {
		return err
	}
	return refusal{err}
}
