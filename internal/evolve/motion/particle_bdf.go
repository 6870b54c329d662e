package motion

import (
	"math"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"dropflow/internal/evolve/fault"
	"dropflow/internal/evolve/integrator"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

// predictedParticle takes one rigid particle through an implicit step. Its pose is extrapolated, and then corrected by
// (rate − extrapolated rate)/c. The contact force yields to that correction within the solve (method.md, "Rigid particles").
type predictedParticle struct {
	prediction
	modes    []complex128          // of the predicted points
	unknowns [poseUnknowns]float64 // as last yielded
}

func (particle) predict(w *curve.Workspace, problem *model.Problem, d *model.Drop, span integrator.Span) (predictedKind, fault.Fault) {
	p := &predictedParticle{prediction: prediction{problem: problem, start: d}}
	p.Prediction = span.Predict(w, d.Fields[model.PastShape], d.Order, func() []complex128 { return poseRate(d) })
	p.predicted = posed(*d, p.Change)
	if f := fault.Inspect(problem, &p.predicted, d); f.Kind != fault.None {
		return nil, f
	}
	p.frame = w.Frame(p.predicted.Curve)
	p.radius = p.frame.Measure(p.predicted.Curve).Radius()
	p.modes = w.Coefficients(p.predicted.Points)
	return p, fault.Fault{}
}

func (p *predictedParticle) driftAt(w *curve.Workspace, time float64) complex128 {
	change, _ := p.At(w, p.Order, time)
	return change[0]
}

// poseUnknowns is the number of a particle's unknowns: c times the corrections to its place and its angle, and one that is zero.
const poseUnknowns = 4

// Unknowns implements [model.Response].
func (*predictedParticle) Unknowns() int { return poseUnknowns }

// weights returns those that make a translation and a spin as large as their velocities at all the points.
func (p *predictedParticle) weights() (translation, spin float64) {
	root := math.Sqrt(float64(len(p.modes)))
	return root, root * p.radius
}

// setMotion sets the rows to the weighted motion of a velocity, less a rate of the pose.
func (p *predictedParticle) setMotion(rows []float64, velocity []complex128, translation complex128, spin float64) {
	// The velocity's modes are those of the points times i·spin, but for the mean.
	var turning, inertia float64
	for k := 1; k < len(p.modes); k++ {
		turning, inertia = turning+curve.Cross(p.modes[k], velocity[k]), inertia+curve.Dot(p.modes[k], p.modes[k])
	}
	along, round := p.weights()
	moving := curve.Scale(along, velocity[0]-complex(0, turning/inertia)*p.modes[0]-translation)
	copy(rows, []float64{real(moving), imag(moving), round * (turning/inertia - spin), 0})
}

// Expect implements [model.Response].
func (p *predictedParticle) Expect(_ *curve.Workspace, rightSide []float64, velocity []complex128) {
	p.setMotion(rightSide, velocity, p.Rate[0], real(p.Rate[1]))
}

// Yield implements [model.Response]. A displacement ξ of the material changes the surface by δ = ξ·n.
func (p *predictedParticle) Yield(w *curve.Workspace, unknowns []float64) model.SurfaceChange {
	copy(p.unknowns[:], unknowns)
	along, round := p.weights()
	shift, turn := curve.Scale(1/(p.C*along), complex(unknowns[0], unknowns[1])), complex(0, unknowns[2]/(p.C*round))
	delta := w.Reals(len(p.modes))
	for j, t := range p.frame.Tangent {
		delta[j] = curve.Dot(shift+turn*p.predicted.Points[j], curve.Normal(t))
	}
	return model.SurfaceChange{Shape: w.WithSlope(delta)}
}

// Balance implements [model.Response].
func (p *predictedParticle) Balance(_ *curve.Workspace, rows []float64, velocity []complex128) {
	p.setMotion(rows, velocity, 0, 0)
	floats.SubTo(rows, p.unknowns[:], rows)
}

func (p *predictedParticle) correct(w *curve.Workspace, solved *model.Drop, films []model.PanelFilm, _ float64, e *integrator.Errors) model.Drop {
	change := poseRate(solved)
	cmplxs.Sub(change, p.Rate)
	cmplxs.ScaleReal(1/p.C, change)
	cmplxs.Add(change, p.Change)
	d := *solved
	d.Origin, d.Particle.Angle = p.start.Origin, p.start.Particle.Angle
	d = posed(d, change)
	leeway := p.filmLeeway(w, films, math.Inf(1))
	d.Fields[model.PastShape], _ = p.Extend(w, change, func(row []complex128) (asError, ofLeeway integrator.Size) {
		moves, size := displacements(&p.predicted, p.frame, p.radius, row)
		return size, leeway.used(p.frame, moves)
	}, e)
	return d
}
