package integrator

import (
	"math"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/ranks/collectives"
)

// An ambient flow A·x carries each drop along, and a drop's Velocity leaves out the A·c of its centroid c. A method moves
// the drop by that Velocity alone, which takes its centroid from c₀ to c₀ + X(t). The drop is then moved as a whole by
//
//	T(t) = (Φ(t) − I) c₀ + Φ(t) ∫ Φ⁻¹ A X dt,    where dΦ/dt = AΦ and Φ = I at the start of the step.
//
// The first term, which may be very large, is exact and has no part in the error of the step (method.md, "Ambient flows").

// A transport is Φ − I.
type transport model.Matrix

func (t transport) displacement(z complex128) complex128 { return model.Matrix(t).Apply(z) }

// undone returns Φ⁻¹z. The determinant of Φ is 1.
func (t transport) undone(z complex128) complex128 {
	return z + model.Matrix{{t[1][1], -t[0][1]}, {-t[1][0], t[0][0]}}.Apply(z)
}

// then returns the two transports, one after the other.
func (t transport) then(next transport) transport {
	first, second := model.Matrix(t), model.Matrix(next)
	return transport(second.Times(first).Plus(1, first).Plus(1, second))
}

// carried returns T, for the centroid c₀ and the value of the integral.
func (t transport) carried(centroid, integral complex128) complex128 {
	return t.displacement(centroid) + integral + t.displacement(integral)
}

// transportOver returns the transport by a given flow between two times, to rounding.
func transportOver(p *model.Problem, from, to float64) transport {
	const mostHalvings = 18
	return refined(p, from, to, magnus(p, from, to), mostHalvings, 0)
}

// refined halves an interval until that no longer changes its transport. largest is that of any longer interval.
func refined(p *model.Problem, from, to float64, whole transport, halvings int, largest float64) transport {
	// The cut is off the middle, so that a periodic flow does not look steady to both rules.
	const part, allowed = 0.47, 1e-13
	cut := from + part*(to-from)
	first, second := magnus(p, from, cut), magnus(p, cut, to)
	both := model.Matrix(first.then(second))
	largest = max(largest, both.Norm())
	if halvings == 0 || !(both.Plus(-1, model.Matrix(whole)).Norm() > allowed*min(largest, 1)+1e-16) {
		return transport(both)
	}
	return refined(p, from, cut, first, halvings-1, largest).then(refined(p, cut, to, second, halvings-1, largest))
}

// magnus returns the transport by Magnus's series to order 4, which is exact for a steady flow.
func magnus(p *model.Problem, from, to float64) transport {
	h, middle := to-from, (from+to)/2
	early, late := p.AmbientAt(model.Instant{Time: middle - h/math.Sqrt(12)}), p.AmbientAt(model.Instant{Time: middle + h/math.Sqrt(12), Before: true})
	commutator := late.Times(early).Plus(-1, early.Times(late))
	exponent := model.Matrix{}.Plus(h/2, early).Plus(h/2, late).Plus(h*h/math.Sqrt(48), commutator)
	// A matrix without trace has the square s²I, so its exponential is cosh(s) I + sinh(s)/s times itself.
	square := exponent[0][0]*exponent[0][0] + exponent[0][1]*exponent[1][0]
	s, even, odd := math.Sqrt(math.Abs(square)), 0.0, 1.0
	if square > 0 {
		even, odd = 2*math.Pow(math.Sinh(s/2), 2), math.Sinh(s)/s
	} else if square < 0 {
		even, odd = -2*math.Pow(math.Sin(s/2), 2), math.Sin(s)/s
	}
	return transport(model.Matrix{{even, 0}, {0, even}}.Plus(odd, exponent))
}

// centroidOf returns that of a closed curve's points.
func centroidOf(w *curve.Workspace, points []complex128) complex128 {
	var area float64
	var moment complex128
	for j, slope := range w.Derivative(points) {
		flux := curve.Cross(points[j], slope)
		area, moment = area+flux/2, moment+curve.Scale(flux/3, points[j])
	}
	return curve.Scale(1/area, moment)
}

// centroidOffset returns a drop's centroid less its Origin. A particle's Origin is its centroid.
func centroidOffset(w *curve.Workspace, d *model.Drop) complex128 {
	if d.IsParticle() {
		return 0
	}
	return centroidOf(w, d.Points)
}

// KeepAtRest puts a drop's centroid at (0, 0) if it is there to within the tolerance, and its speed is no more than the solver's
// error. An extension would otherwise magnify that error without end, and carry off a drop that is at its stagnation point.
// The speed is that of solved, which is the same drop at or very near that place.
func KeepAtRest(w *curve.Workspace, problem *model.Problem, d, solved *model.Drop) {
	const atRest = 0.1 // tolerances of the largest speed on the drop
	reach, tolerance := curve.Largest(d.Points), problem.Numerics.Resolution
	if curve.Abs(d.Origin) > reach {
		return
	}
	f := w.Frame(solved.Curve)
	speed := curve.Abs(f.CentroidVelocity(solved.Curve, f.Measure(solved.Curve), solved.Velocity))
	if centroid := centroidOffset(w, d); curve.Abs(d.Origin+centroid) < tolerance*reach && speed <= atRest*tolerance*curve.Largest(solved.Velocity) {
		d.Origin = -centroid
	}
}

// rateIsUnknown reports whether the strain has to be stepped. Without drops the shear rate is the given stress.
// It is collective.
func (s System) rateIsUnknown(start *model.State) bool {
	return s.Problem.HoldsStress() && collectives.Any(s.Comm, len(start.Drops) > 0)
}

// strainAfter returns the strain of a sheared box after a transport.
func (s System) strainAfter(start *model.State, t transport) float64 {
	if !s.Problem.IsSheared() {
		return 0
	}
	return start.Strain + t[0][1]
}
