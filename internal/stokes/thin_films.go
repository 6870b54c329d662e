package stokes

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"dropflow/internal/accuracy"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/numerics/krylov"
	"dropflow/internal/ranks/collectives"
	"dropflow/internal/stokes/boundary"
	"dropflow/internal/stokes/films"
	"dropflow/internal/stokes/layers"
)

// A thin film magnifies errors in the equations, and gives them many small eigenvalues (method.md, "Thin gaps"). This file decides
// what a solve does about that: it tightens its tolerance, inverts the films, refines its solution, and owns up to what rounding leaves.

// thinFilms is what some equations know of their films.
type thinFilms struct {
	// The films between solids are inverted for a version of the solids' panels, and those beside drops for each solve.
	fixedFilms, movingFilms *films.Inverse
	moving                  []boundary.Film // by panel
	invertedVersion         int
	amplification           float64 // the largest of any film, or the slowness
	slowness                float64 // the solids' mean density over the drops' speed, which magnifies errors as a film does
}

func newThinFilms(e *boundary.Env) thinFilms {
	return thinFilms{fixedFilms: films.New(e), movingFilms: films.New(e)}
}

// strictness returns the factor by which the thinnest film divides the tolerance.
func (t *thinFilms) strictness() float64 { return accuracy.WholeStrictness(t.amplification) }

// tolerance returns that of the sums, the quadrature and GMRES for the solve in hand.
func (q *equations) tolerance() float64 {
	return accuracy.Of(q.Problem).Solve(q.amplification)
}

// correctAndTighten computes the corrections for the drops, and with them finds the thin films. If those need another
// tolerance than the layers have, it changes that and starts again. It then inverts the films.
func (s *Solver) correctAndTighten(ctx context.Context, c model.Configuration) error {
	q := s.system
	if err := s.AgreeOnFault(ctx, q.CorrectMoving()); err != nil {
		return err
	}
	fixed, moving := q.Films()
	var largest float64
	if c.Responses != nil {
		largest = s.amplificationInStep(moving, c.Span)
	} else {
		largest = largestAmplification(moving)
	}
	changed, err := q.tighten(max(largest, largestAmplification(fixed)))
	if err == nil && changed {
		err = s.AgreeOnFault(ctx, q.CorrectMoving())
	}
	if err == nil {
		q.invert(fixed, moving)
	}
	return err
}

func largestAmplification(films []boundary.Film) (largest float64) {
	for _, film := range films {
		largest = max(largest, film.Amplification, film.Pressed)
	}
	return largest
}

// amplificationInStep returns the most by which this rank's films beside drops amplify errors in an implicit step of some length.
// Within the step, contact takes up the errors in its film, and so does the tension of a soft drop. It lowers the films' own figures to that.
func (s *Solver) amplificationInStep(films []boundary.Film, span float64) (largest float64) {
	q := s.system
	for k := range films {
		film, panel := &films[k], &q.Panels[k]
		if panel.ViscosityRatio() < 1 {
			film.Amplification = accuracy.Relaxed(s.Problem, film.Amplification, panel.Length, span)
		}
		felt := film.Amplification
		if panel.ViscosityRatio() >= model.RigidRatio {
			felt = accuracy.OnRigid(felt, s.dropCount)
		}
		largest = max(largest, felt, accuracy.Relaxed(s.Problem, film.Pressed, panel.Length, span))
	}
	for _, d := range q.drops {
		for _, film := range films[d.first:d.end] {
			largest = max(largest, accuracy.Of(q.Problem).Narrowness(film.Thinness*d.radius))
		}
	}
	return largest
}

// tighten divides the tolerance by the power of ten that an amplification needs, or the drops' slowness, and reports whether that changes the layers. It is collective.
func (q *equations) tighten(amplification float64) (changed bool, err error) {
	if q.amplification = collectives.Largest(q.Comm, max(amplification, q.slowness)); q.tolerance() == q.Tolerance() {
		return false, nil
	}
	return true, q.SetTolerance(q.tolerance())
}

// invert inverts the films that are worth it. It is collective.
func (q *equations) invert(fixed, moving []boundary.Film) {
	if q.invertedVersion != q.FixedVersion {
		q.fixedFilms.Build(q.Panels, fixed)
		q.invertedVersion = q.FixedVersion
	}
	q.movingFilms.Build(q.Panels, moving)
	q.moving = moving
	q.useFilms(q.movingFilms)
}

// useFilms chooses the strategy for an inverse of the films beside drops.
func (q *equations) useFilms(moving *films.Inverse) {
	q.movingFilms, q.strategy = moving, refining{q}
	if q.fixedFilms.IsIdentity() && q.movingFilms.IsIdentity() {
		q.strategy = plain{q}
	}
}

// refining is iterative refinement, with the inverses of the films as a preconditioner. Those magnify a vector, and any error with it.
type refining struct{ *equations }

// sum is never rough. A true residual, which allows no error, is unrounded.
func (refining) sum(allowed float64, _ layers.Level) layers.Level {
	if allowed == 0 {
		return layers.Unrounded
	}
	return layers.Full
}

func (refining) residualSum(bool) layers.Level { return layers.Unrounded }

// precondition takes the films first. After the coarse space, which magnifies some of the same modes, they would lose digits.
// It leaves out the drive, whose responses are kept from solve to solve.
func (q refining) precondition(x []complex128) {
	q.fixedFilms.Apply(x)
	q.movingFilms.Apply(x)
	q.preconditionSolids(x)
}

func (refining) rowWeight(float64) float64 { return 1 }

// weigh adds nothing, since the films' amplification is in the tolerance already.
func (refining) weigh(krylov.Error) float64 { return 0 }

// goal asks that the last round of refinement changes the velocities and the forces by little.
func (q refining) goal(goal krylov.Goal, guess []complex128) (krylov.Goal, bool) {
	goal.Error, goal.ErrorOf = 10*q.Problem.Numerics.Tolerance, func(e, x []float64) float64 {
		if guess != nil {
			x = floats.AddTo(make([]float64, len(x)), buffer.Floats(guess), x)
		}
		return q.relativeError(buffer.Complexes(e), buffer.Complexes(x))
	}
	return goal, true
}

// stiffestFilm returns the largest amplification by the lubrication of a film beside a drop. It is collective.
func (q *equations) stiffestFilm() (largest float64) {
	for _, film := range q.moving {
		largest = max(largest, film.Amplification)
	}
	return collectives.Largest(q.Comm, largest)
}

// dropFilms returns the films of the solve in hand, by drop and panel.
func (s *Solver) dropFilms() [][]model.PanelFilm {
	q := s.system
	_, films := q.Films()
	all, byDrop := make([]model.PanelFilm, len(films)), make([][]model.PanelFilm, len(q.drops))
	for k := q.FixedCount; k < len(films); k++ {
		if all[k].Width = 1 / films[k].Thinness; s.contact != nil {
			all[k].Remainder = s.contact.Remainder(k)
		}
	}
	for k, d := range q.drops {
		byDrop[k] = all[d.first:d.end]
	}
	return byDrop
}

// restingSpeed is what errors are measured against when the drops are at rest: a hundredth of the capillary speed. It is 0 without drops.
func (s *Solver) restingSpeed() float64 { return oneIf(s.dropCount > 0) * 1e-2 / s.Problem.Capillary }

// positionNoise returns about the relative error that the rounding of positions in thin films leaves in the velocities and forces. No
// iteration can see it, since it is the same in every product. It is collective.
func (s *Solver) positionNoise() (noise float64) {
	if s.system.strictness() == 1 {
		return 0
	}
	speed, force := s.system.largestResults(s.unknowns)
	speed = max(speed, s.restingSpeed())
	if s.contact != nil && s.dropCount > 0 {
		noise = s.contactNoise() / speed
	}
	if force > 0 {
		noise = max(noise, s.squeezeNoise()/max(force, speed))
	}
	return collectives.Largest(s.Comm, noise)
}

// contactNoise is the velocity's part, on this rank. The disjoining pressure goes as 1/h², and moves a film by about h times its change.
func (s *Solver) contactNoise() float64 {
	const epsilon = 5e-15 // the points have been through several transforms
	return 2 * epsilon * s.Problem.LongerSide() * max(curve.Largest(s.external[s.system.FixedCount*order:]), s.imbalance())
}

// squeezeNoise is the forces' part, on this rank. The velocity on a film's panels has the rounding of its density, and
// two discs that close at that speed need 3√2π A times it, where A is the amplification.
func (s *Solver) squeezeNoise() (noise float64) {
	const epsilon, resistance = 4e-15, 13.3
	films, _ := s.system.Films()
	for k, film := range films {
		noise = max(noise, resistance*film.Amplification*epsilon*curve.Largest(boundary.On(s.x, k)[:]))
	}
	return noise
}
