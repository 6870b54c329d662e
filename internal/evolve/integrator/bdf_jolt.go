package integrator

import (
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

// Jolted returns a drop whose flow has jumped from that of one solve to that of another, both on its present mesh.
// The jump in its rates is added to the first divided differences. That tilts the past's polynomials and
// leaves their higher terms, so the drop keeps its order.
func Jolted(w *curve.Workspace, problem *model.Problem, d model.Drop, before, after *model.Drop) model.Drop {
	tilt := func(name model.FieldName, rate func(*model.Drop) []complex128) {
		if f := &d.Fields[name]; len(f.Rows) > 0 {
			row := rate(after)
			cmplxs.Sub(row, rate(before))
			cmplxs.Add(row, f.Rows[0])
			f.Rows = slices.Concat([][]complex128{row}, f.Rows[1:])
		}
	}
	for _, guess := range [...]model.FieldName{model.PastSolutions, model.PastRightSides, model.PastViscousTension} {
		d.Fields[guess] = after.Fields[guess]
	}
	if d.IsParticle() {
		tilt(model.PastShape, poseRate)
		p, from, to := &d.Particle, &before.Particle, &after.Particle
		d.SetMotion(p.Translation+to.Translation-from.Translation, p.Spin+to.Spin-from.Spin)
		return d
	}
	f := w.Frame(d.Curve)
	tilt(model.PastShape, func(solved *model.Drop) []complex128 { return implicitMotion(w, solved, f).velocity })
	tilt(model.PastPressure, func(solved *model.Drop) []complex128 { return pressureRate(w, problem, solved) })
	d.Velocity = cmplxs.AddTo(make([]complex128, len(d.Points)), d.Velocity, after.Velocity)
	cmplxs.Sub(d.Velocity, before.Velocity)
	return d
}
