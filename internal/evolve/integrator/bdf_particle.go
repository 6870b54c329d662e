package integrator

import (
	"math"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"dropflow/internal/evolve/fault"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

// bdfParticle takes one rigid particle through an implicit step. Its pose is extrapolated, and then corrected by
// (rate − extrapolated rate)/c. The contact force yields to that correction within the solve (method.md, "Rigid particles").
type bdfParticle struct {
	prediction
	modes    []complex128          // of the predicted points
	unknowns [poseUnknowns]float64 // as last yielded
}

func predictParticle(w *curve.Workspace, problem *model.Problem, d *model.Drop, now, end float64, rejections int) (bdfBody, fault.Fault) {
	p := &bdfParticle{prediction: newPrediction(w, problem, d, now, end, rejections, func() []complex128 { return poseRate(d) })}
	p.predicted = posed(*d, p.change)
	if f := fault.Inspect(problem, &p.predicted, d); f.Kind != fault.None {
		return nil, f
	}
	p.frame = w.Frame(p.predicted.Curve)
	p.radius = p.frame.Measure(p.predicted.Curve).Radius()
	p.modes = w.Coefficients(p.predicted.Points)
	return p, fault.Fault{}
}

func (p *bdfParticle) centroidAt(w *curve.Workspace, time float64) complex128 {
	change, _ := p.past.extrapolate(w, p.order, time)
	return change[0]
}

// poseUnknowns is the number of a particle's unknowns: c times the corrections to its place and its angle, and one that is zero.
const poseUnknowns = 4

// Unknowns implements [model.Response].
func (*bdfParticle) Unknowns() int { return poseUnknowns }

// weights returns those that make a translation and a spin as large as their velocities at all the points.
func (p *bdfParticle) weights() (translation, spin float64) {
	root := math.Sqrt(float64(len(p.modes)))
	return root, root * p.radius
}

// setMotion sets the rows to the weighted motion of a velocity, less a rate of the pose.
func (p *bdfParticle) setMotion(rows []float64, velocity []complex128, translation complex128, spin float64) {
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
func (p *bdfParticle) Expect(_ *curve.Workspace, rightSide []float64, velocity []complex128) {
	p.setMotion(rightSide, velocity, p.rate[0], real(p.rate[1]))
}

// Yield implements [model.Response]. A displacement ξ of the material changes the surface by δ = ξ·n.
func (p *bdfParticle) Yield(w *curve.Workspace, unknowns []float64) model.SurfaceChange {
	copy(p.unknowns[:], unknowns)
	along, round := p.weights()
	shift, turn := curve.Scale(1/(p.c*along), complex(unknowns[0], unknowns[1])), complex(0, unknowns[2]/(p.c*round))
	delta := w.Reals(len(p.modes))
	for j, t := range p.frame.Tangent {
		delta[j] = curve.Dot(shift+turn*p.predicted.Points[j], curve.Normal(t))
	}
	return model.SurfaceChange{Shape: w.WithSlope(delta)}
}

// Balance implements [model.Response].
func (p *bdfParticle) Balance(_ *curve.Workspace, rows []float64, velocity []complex128) {
	p.setMotion(rows, velocity, 0, 0)
	floats.SubTo(rows, p.unknowns[:], rows)
}

func (p *bdfParticle) correct(w *curve.Workspace, solved *model.Drop, gauges gauges) (model.Drop, derivativeSizes) {
	change := poseRate(solved)
	cmplxs.Sub(change, p.rate)
	cmplxs.ScaleReal(1/p.c, change)
	cmplxs.Add(change, p.change)
	d := *solved
	d.Origin, d.Particle.Angle = p.start.Origin+p.carried, p.start.Particle.Angle
	d = posed(d, change)
	differences := p.past.extended(w, p.end, change)
	d.Fields[model.PastShape] = differences.Part(0, model.MaxOrder)
	return d, p.sizes(differences, gauges, func(row []complex128) (rms float64, where int, moves []complex128) {
		rms, where = poseSize(&p.predicted, p.frame, row)
		return rms, where, displacements(&p.predicted, row)
	})
}
