package stokes

import (
	"math"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/stokes/boundary"
)

// restingSpeed is what errors are measured against when the drops are at rest: a hundredth of the capillary speed.
func (s *Solver) restingSpeed() float64 { return 1e-2 / s.Problem.Capillary }

// positionNoise returns about the relative error that the rounding of positions leaves in the velocities and forces. No
// iteration can see it, since it is the same in every product. It is collective.
func (s *Solver) positionNoise() float64 {
	speed, force := s.system.largestResults(s.unknowns)
	if s.dropCount > 0 {
		speed = max(speed, s.restingSpeed())
	}
	noise := []float64{0, 0}
	if s.contact != nil && s.dropCount > 0 {
		noise[0] = s.contactNoise() / speed
	}
	if force > 0 {
		noise[1] = s.squeezeNoise() / max(force, speed)
	}
	s.Comm.Max(noise)
	return max(noise[0], noise[1])
}

// contactNoise is the velocity's part, on this rank. The disjoining pressure goes as 1/h², and moves a film by about h times its change.
func (s *Solver) contactNoise() float64 {
	const epsilon = 5e-15 // the points have been through several transforms
	return 2 * epsilon * s.Problem.LongerSide() * max(curve.Largest(s.external[s.system.FixedCount*order:]), s.imbalance())
}

// imbalance returns the speed that a creeping drop gets from errors in its film's width, over twice their size. The forces on a film's
// two sides no longer cancel, by a random sum of Π δh/h over the nodes. Any other drop is moved far more by Π itself.
func (s *Solver) imbalance() (speed float64) {
	const (
		mobility = 0.25 // about that of a free drop
		scatter  = 3    // the sum is drawn again at each step, and this is about its largest value over its RMS
	)
	q := s.system
	for _, d := range q.drops {
		var squares float64
		for i := d.first * order; i < d.end*order && d.creeps; i++ {
			force := q.Weights[i] * curve.Abs(s.external[i]) / s.contact.Width(i/order)
			squares += force * force
		}
		speed = max(speed, scatter*mobility*math.Sqrt(squares))
	}
	return speed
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
