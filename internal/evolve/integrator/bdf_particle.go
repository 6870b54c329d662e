package integrator

import (
	"gonum.org/v1/gonum/cmplxs"

	"dropflow/internal/evolve/fault"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

// bdfParticle takes one rigid particle through an implicit step. Its pose is extrapolated, and then corrected by
// (rate − extrapolated rate)/c. The contact force yields to that correction within the solve (method.md, "Rigid particles").
type bdfParticle struct {
	prediction
	modes          []complex128 // of the predicted points
	curvatureSlope []float64    // κ_s
}

func predictParticle(w *curve.Workspace, problem *model.Problem, d *model.Drop, now, end float64, rejections int) (bdfBody, fault.Fault) {
	p := &bdfParticle{prediction: newPrediction(problem, d, now, end, rejections, func() []complex128 { return poseRate(d) })}
	p.predicted = posed(*d, p.change)
	if f := fault.Inspect(problem, &p.predicted, d); f.Kind != fault.None {
		return nil, f
	}
	p.frame = w.Frame(p.predicted.Curve)
	p.radius = p.frame.Measure(p.predicted.Curve).Radius()
	p.modes, p.curvatureSlope = w.Coefficients(p.predicted.Points), curve.Quotient(w.RealDerivative(p.frame.Curvature), p.frame.Speed)
	return p, fault.Fault{}
}

func (p *bdfParticle) centroidAt(_ *curve.Workspace, time float64) complex128 {
	change, _ := p.past.extrapolate(p.order, time)
	return change[0]
}

// Respond implements [model.Response]. The correction follows from the velocity at once, so the particle's own
// unknowns are zero. A displacement ξ of the material changes the surface by δ = ξ·n and δκ = −κ_s ξ·t.
func (p *bdfParticle) Respond(w *curve.Workspace, residuals, unknowns, velocity []complex128, linear bool) model.SurfaceChange {
	copy(residuals, unknowns)
	// The velocity's modes are those of the points times i·spin, but for the mean.
	var turning, inertia float64
	for k := 1; k < len(p.modes); k++ {
		turning, inertia = turning+curve.Cross(p.modes[k], velocity[k]), inertia+curve.Dot(p.modes[k], p.modes[k])
	}
	spin := turning / inertia
	translation := velocity[0] - complex(0, spin)*p.modes[0]
	if !linear {
		translation, spin = translation-p.rate[0], spin-real(p.rate[1])
	}
	shape := w.Zeros(len(unknowns))
	for j, t := range p.frame.Tangent {
		move := curve.Scale(1/p.c, translation+complex(0, spin)*p.predicted.Points[j])
		shape[j] = complex(curve.Dot(move, curve.Normal(t)), -p.curvatureSlope[j]*curve.Dot(move, t))
	}
	return model.SurfaceChange{Shape: shape}
}

func (p *bdfParticle) correct(_ *curve.Workspace, solved *model.Drop, _ model.SurfaceChange, narrowest float64) (model.Drop, derivativeSizes) {
	change := poseRate(solved)
	cmplxs.Sub(change, p.rate)
	cmplxs.ScaleReal(1/p.c, change)
	cmplxs.Add(change, p.change)
	d := *solved
	d.Origin, d.Particle.Angle = p.start.Origin+p.carried, p.start.Particle.Angle
	d = posed(d, change)
	differences := p.past.extended(p.end, change)
	d.Fields[model.PastShape] = differences.Part(0, model.MaxOrder)
	return d, p.sizes(differences, narrowest, func(row []complex128) (rms, largest float64, where int) {
		rms, where = poseSize(&p.predicted, p.frame, row)
		_, largest, _ = sizesOf(p.frame, p.frame.NormalPart(displacements(&p.predicted, row)))
		return rms, largest, where
	})
}
