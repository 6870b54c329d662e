package stokes

import (
	"context"
	"math"

	"dropflow/internal/model"
	"dropflow/internal/stokes/boundary"
)

// tightest is the least tolerance that double precision allows the sums and GMRES.
const tightest = 1e-15

// correctAndTighten computes the corrections for the drops, and with them finds the thin films. If those need another
// tolerance than the layers have, it changes that and starts again. It then inverts the films.
func (s *Solver) correctAndTighten(ctx context.Context, c model.Configuration) error {
	q, implicit := s.system, c.Responses != nil
	if err := s.correct(ctx, implicit); err != nil {
		return err
	}
	fixed, moving := q.Films()
	for k := range moving {
		// Errors in a film that contact pushes open do not last. Nor do those between soft drops, if tension holds the film implicitly.
		if c.Time > 0 {
			moving[k].Pressed = 0
		}
		if implicit && q.Panels[k].ViscosityRatio() < 1 {
			moving[k].Amplification = 0
		}
	}
	changed, err := q.tighten(fixed, moving)
	if err == nil && changed {
		err = s.correct(ctx, implicit)
	}
	if err != nil {
		return err
	}
	if q.invertedVersion != q.FixedVersion {
		q.fixedFilms.Build(q.Panels, fixed)
		q.invertedVersion = q.FixedVersion
	}
	if s.creep != nil {
		s.creep.films = q.creepFilms(moving)
	}
	q.movingFilms.Build(q.Panels, moving)
	return nil
}

// tighten divides the tolerance by the power of ten that the thinnest film needs, or the drops' slowness, and reports whether that changes the layers. It is collective.
func (q *equations) tighten(lists ...[]boundary.Film) (changed bool, err error) {
	largest := []float64{q.slowness}
	for _, films := range lists {
		for _, film := range films {
			largest[0] = max(largest[0], film.Amplification, film.Pressed)
		}
	}
	q.Comm.Max(largest)
	q.strictness = math.Pow(10, math.Ceil(math.Log10(model.Strictness(largest[0]))))
	if q.tolerance() == q.Tolerance() {
		return false, nil
	}
	return true, q.SetTolerance(q.tolerance())
}

// tolerance returns that of the sums, the quadrature and GMRES for the solve in hand.
func (q *equations) tolerance() float64 {
	return max(q.Problem.Numerics.Tolerance/q.strictness, tightest)
}
