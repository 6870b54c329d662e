package integrator

import (
	"math"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

const (
	// tensionWeight and filmWeight turn the two estimates of the stress's relative error into errors of a step that matter as much.
	tensionWeight, filmWeight = 2, 1
	// The stress tightens the tolerance of a step by mostSensitive at most, since the solver's noise would otherwise set the step.
	// A viscous drop's stress feels its errors 1 + λ times as much, and its shape feels that noise less, so it gets up to mostViscous.
	mostSensitive, mostViscous = 20, 60
)

// sensitivity is how much a small change of a body's shape changes the stress and the forces, relative to their size
// (time-stepping.md, "Step and order"). A shape that is right to the tolerance is not enough at a small Ca, or beside a lubricating film.
type sensitivity struct {
	tension float64   // per length, for a change that elongates the drop
	film    []float64 // per length, by point
	most    float64   // the largest ratio of the error in the stress to that in the shape
}

// newSensitivity takes the body's solution, the films beside its panels and its speed.
func newSensitivity(w *curve.Workspace, p *prediction, solved *model.Drop, films []model.PanelFilm, speed float64) sensitivity {
	n := len(p.frame.Speed)
	s := sensitivity{film: w.Reals(n), most: mostSensitive}
	// A film's force is inversely proportional to its width, unless the surfaces slip.
	for j := range s.film {
		film := films[j*len(films)/n]
		s.film[j] = min(1/film.Width, film.Amplification/p.radius)
	}
	if !solved.IsParticle() {
		// An elongation δ adds a stress δ/(Ca R²). The steps' errors add up until tension takes them back, in a time (1 + λ) Ca R, or
		// until the flow has turned the drop. Each step takes about 1/c.
		capillary := p.problem.Surface(solved).Capillary
		stiffness := p.c / (1/(1+solved.ViscosityRatio) + 2*capillary*speed)
		s.tension, s.most = stiffness/speed, min(mostSensitive*max((1+solved.ViscosityRatio)/3, 1), mostViscous)
	}
	return s
}

// speedScale returns the speed that a solved body's errors are relative to. One at rest has the solver's error in its capillary speed.
func speedScale(p *prediction, solved *model.Drop, ambient model.Matrix) float64 {
	sheared := p.radius * (curve.Abs(ambient.Apply(1)) + curve.Abs(ambient.Apply(1i)))
	return max(curve.Largest(solved.Velocity), sheared, p.problem.Numerics.Tolerance/p.problem.Capillary)
}

// asError returns the error that some moves of the points count as. The elongation is ∮κ δ t² ds/2π, with the tangent t as a complex number.
func (s sensitivity) asError(f curve.Frame, moves []complex128) float64 {
	var elongation complex128
	var squeeze float64
	for j, t := range f.Tangent {
		delta := curve.Dot(moves[j], curve.Normal(t))
		elongation += curve.Scale(f.Curvature[j]*delta*f.Speed[j], t*t)
		squeeze = max(squeeze, math.Abs(delta)*s.film[j])
	}
	return max(tensionWeight*s.tension*curve.Abs(elongation)/float64(len(moves)), filmWeight*squeeze)
}
