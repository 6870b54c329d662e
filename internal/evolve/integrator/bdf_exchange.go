package integrator

import (
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

// exchangedMass returns the mass that the drop should have at the end of the step. The mass has an equation of its
// own, in which only the perimeter appears. That is taken on the formula's polynomial.
func (s *bdfCover) exchangedMass(w *curve.Workspace, end *model.Drop) float64 {
	const intervals = 4
	field := end.Fields[model.PastShape]
	shapes, dt := pastOf(field, s.end, nil), s.end-field.Times[0]
	perimeters := make([]float64, intervals+1)
	for i := range perimeters {
		c := end.Curve
		if i > 0 {
			c = moved(w, c, shapes.interpolate(s.order, s.end-dt*float64(i)/intervals))
		}
		perimeters[i] = w.Frame(c).Integral(nil)
	}
	return s.surfactant.MassAfter(s.start.InitialMass, dt, perimeters)
}
