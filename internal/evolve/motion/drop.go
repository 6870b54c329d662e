package motion

import (
	"dropflow/internal/evolve/integrator"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

// A drop is stepped by its points, and by the parts that its surface carries.
type drop struct{}

// A part is a function on a drop's surface that has an equation of its own, and that changes the surface's tension.
type part interface {
	// decay returns the rate at which a short wave of wavenumber k decays at point j, where that of a clean drop is k times the mobility.
	decay(b Body, j int, k, mobility float64) float64
	changeRate(w *curve.Workspace, b Body) float64
	// unsteadiness is that of [kind], where the fluid has the velocity u relative to the centroid.
	unsteadiness(w *curve.Workspace, b Body, u []complex128) float64
	stages(w *curve.Workspace, b Body) stagedPart
	// predict also puts the part on the predicted drop.
	predict(w *curve.Workspace, p *predictedDrop) predictedPart
}

// A stagedPart is a part within a Runge–Kutta step. It has a number at each of the drop's points, and the methods of a [stagedKind].
type stagedPart interface {
	setRates(w *curve.Workspace, explicit, stiff []float64, solved *model.Drop, m motion)
	// stage and finish put the part on a drop that has moved, and has the frame f.
	stage(w *curve.Workspace, d *model.Drop, f curve.Frame, change []float64, h float64)
	finish(w *curve.Workspace, d *model.Drop, f curve.Frame, change []float64)
	// relative returns an error in units of the part's size.
	relative(estimate []float64, f curve.Frame) []float64
}

// A predictedPart is a part within an implicit step. It has an unknown at each of the drop's points, and the methods of a [model.Response].
type predictedPart interface {
	// prepare is called once the predicted drop has been found sound.
	prepare(w *curve.Workspace)
	expect(w *curve.Workspace, rightSide []float64, velocity []complex128, u surfaceFlow)
	// yield returns the change of the tension, as in [model.SurfaceChange].
	yield(w *curve.Workspace, unknowns []float64) []complex128
	balance(w *curve.Workspace, rows []float64, velocity []complex128, u surfaceFlow)
	// correct puts the part and its past on the drop at the end of the step, whose frame is f. The solution holds on the normal through each
	// predicted point, and the points have slid from there by the shifts in α.
	correct(w *curve.Workspace, d *model.Drop, f curve.Frame, shifts []float64, e *integrator.Errors)
}

// partsOf returns those that a body carries.
func partsOf(problem *model.Problem, d *model.Drop) (parts []part) {
	if s := problem.Surface(d).Surfactant; s != nil {
		parts = append(parts, surfactant{s})
	}
	return parts
}

func (drop) centroid(w *curve.Workspace, d *model.Drop) complex128 { return centroidOf(w, d.Points) }

// centroidOf returns that of a closed curve's points. It is quicker than [curve.Frame.Measure].
func centroidOf(w *curve.Workspace, points []complex128) complex128 {
	var area float64
	var moment complex128
	w.Temporarily(func() {
		for j, slope := range w.Derivative(points) {
			flux := curve.Cross(points[j], slope)
			area, moment = area+flux/2, moment+curve.Scale(flux/3, points[j])
		}
	})
	return curve.Scale(1/area, moment)
}

// stiffness is that of the shortest wave. One of wavenumber k relaxes at k σ/(2 (1+λ) Ca), and the fluid carries it past the points.
func (drop) stiffness(w *curve.Workspace, b Body) (largest float64) {
	mobility, parts := b.problem.Surface(b.Drop).CapillarySpeed(b.ViscosityRatio), partsOf(b.problem, b.Drop)
	slip := newMotion(w, b.Drop, b.Frame).slipAt(len(b.Points))
	for j, spacing := range b.Frame.Spacings() {
		k := b.Filter().FastestWave() / spacing
		decay := k * mobility
		for _, part := range parts {
			decay = part.decay(b, j, k, mobility)
		}
		largest = max(largest, curve.Abs(complex(decay, k*slip[j])))
	}
	return largest
}

func (drop) unsteadiness(w *curve.Workspace, b Body, velocity complex128) float64 {
	u := curve.Shifted(b.Velocity, -velocity)
	largest := curve.Largest(curve.Complex(b.Frame.NormalPart(u)))
	for _, part := range partsOf(b.problem, b.Drop) {
		largest = max(largest, part.unsteadiness(w, b, u))
	}
	return largest
}
