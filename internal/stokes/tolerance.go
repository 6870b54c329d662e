package stokes

import (
	"context"
	"math"

	"dropflow/internal/geometry/curve"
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
	q.movingFilms.Build(q.Panels, moving)
	return nil
}

// tighten divides the tolerance by the power of ten that the thinnest film needs, and reports whether that changes the layers. It is collective.
func (q *equations) tighten(lists ...[]boundary.Film) (changed bool, err error) {
	largest := []float64{0}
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

// contactNoise returns the relative error that the rounding of positions leaves in the drops' velocity, through the disjoining pressure.
// That goes as 1/h², and moves a film by about h times its change. It is collective.
func (s *Solver) contactNoise() float64 {
	const epsilon = 5e-15 // the points have been through several transforms
	q := s.system
	pressure := []float64{curve.Largest(s.external[q.FixedCount*order:])}
	s.Comm.Max(pressure)
	speed, _ := q.largestResults(s.unknowns)
	return 2 * epsilon * s.Problem.LongerSide() * pressure[0] / max(speed, 1e-2/s.Problem.Capillary)
}
