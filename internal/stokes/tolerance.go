package stokes

import (
	"context"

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
	for k := 0; implicit && k < len(moving); k++ {
		// Within the step, contact takes up the errors in its film, and so does the tension of a soft drop.
		film, panel := &moving[k], &q.Panels[k]
		if film.Pressed = s.Problem.Relaxed(film.Pressed, panel.Length, c.Span); panel.ViscosityRatio() < 1 {
			film.Amplification = s.Problem.Relaxed(film.Amplification, panel.Length, c.Span)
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
	q.amplification = largest[0]
	q.strictness = model.WholeStrictness(largest[0])
	if q.tolerance() == q.Tolerance() {
		return false, nil
	}
	return true, q.SetTolerance(q.tolerance())
}

// tolerance returns that of the sums, the quadrature and GMRES for the solve in hand.
func (q *equations) tolerance() float64 {
	return max(q.Problem.Numerics.Tolerance/q.strictness, tightest)
}
