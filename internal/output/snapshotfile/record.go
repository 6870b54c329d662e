package snapshotfile

import (
	"slices"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/ranks"
)

// A record is a drop with all that is saved of it. Its owner makes it.
type record struct {
	model.Drop
	curve.Measures
	mass             float64
	centroidVelocity complex128
	curvature        []float64
	triangles        []int32
}

func newRecord(drop model.Drop, w *curve.Workspace) record {
	frame := w.Frame(drop.Curve)
	drop.Fields = model.Fields{} // they are not saved
	r := record{Drop: drop, Measures: frame.Measure(drop.Curve), curvature: frame.Curvature, triangles: triangulate(drop.Points)}
	if drop.Concentration != nil {
		r.mass = frame.Integral(drop.Concentration)
	}
	r.centroidVelocity = frame.CentroidVelocity(drop.Curve, r.Measures, drop.Velocity)
	return r
}

func (r *record) concentrationRange() complex128 {
	return complex(slices.Min(r.Concentration), slices.Max(r.Concentration))
}

// code lists what travels to rank 0.
func (r *record) code(c *ranks.Codec) {
	r.Code(c)
	c.Float(&r.Area, &r.Perimeter, &r.Deformation, &r.Inclination, &r.mass)
	c.Complex(&r.Centroid, &r.centroidVelocity)
	c.Floats(&r.curvature)
	ranks.Length(c, &r.triangles)
	for i := range r.triangles {
		ranks.Whole(c, &r.triangles[i])
	}
}
