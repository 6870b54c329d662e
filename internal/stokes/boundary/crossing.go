package boundary

import (
	"cmp"
	"context"

	"dropflow/internal/model"
	"dropflow/internal/ranks/collectives"
)

// Crossing is a place where two curves cross. The zero value says that none was found.
type Crossing struct {
	Found  bool
	Bodies [2]model.Body
	At     complex128 // from the box's corner
}

// AgreeOnFault returns, on every rank, the context's error or else a crossing that some rank has found.
func (e *Env) AgreeOnFault(ctx context.Context, c Crossing) error {
	const stopped, crossed, noFault = 0, 1, 2
	record := []float64{noFault, float64(c.Bodies[0]), float64(c.Bodies[1]), real(c.At), imag(c.At)}
	if c.Found {
		record[0] = crossed
	}
	if ctx.Err() != nil {
		record[0] = stopped
	}
	if collectives.Any(e.Comm, record[0] != noFault) {
		record = collectives.Least(e.Comm, record)
	}
	switch record[0] {
	case stopped:
		return cmp.Or(ctx.Err(), context.Canceled)
	case crossed:
		bodies := [2]model.Body{model.Body(record[1]), model.Body(record[2])}
		return &model.CrossingError{Bodies: bodies, At: complex(record[3], record[4]) + e.Lattice.Corner,
			Names: [2]string{e.Problem.Name(bodies[0]), e.Problem.Name(bodies[1])}}
	}
	return nil
}
