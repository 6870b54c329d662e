package integrator

import (
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

// motion is how a drop's points move: z_t = u_n n + v t (time-stepping.md, "Motion").
type motion struct {
	velocity []complex128 // z_t
	slip     []float64    // u_t − v, the speed of the fluid past the points; perhaps at twice as many
	filter   lowPass
}

// newMotion returns the motion of a drop whose Velocity is known and whose frame is f.
func newMotion(w *curve.Workspace, d *model.Drop, f curve.Frame) motion {
	n := len(d.Points)
	if d.NodesPerPoint() > 1 {
		// Products of its shortest waves would alias and grow, so they are formed on twice the points.
		fine := model.Drop{Velocity: w.Resample(d.Velocity, 2*n)}
		fine.Points = w.Resample(d.Points, 2*n)
		m := newMotion(w, &fine, w.Frame(fine.Curve))
		m.filter = filterOf(d)
		m.velocity = m.filter.filtered(w, w.Resample(m.velocity, n), 0)
		return m
	}
	// Taking out the translation keeps it exact, however coarse the mesh.
	translation := curve.Mean(d.Velocity)
	u := curve.Shifted(d.Velocity, -translation)
	normal := f.NormalPart(u)
	inflow := f.Integral(normal) / f.Integral(nil) // zero but for the solver's error
	for j := range normal {
		normal[j] -= inflow
	}
	m := motion{make([]complex128, len(u)), make([]float64, len(u)), filterOf(d)}
	for j, v := range tangentialVelocity(w, f, normal) {
		m.velocity[j] = complex(v, -normal[j]) * f.Tangent[j]
		m.slip[j] = curve.Dot(u[j], f.Tangent[j]) - v
	}
	m.velocity = curve.Shifted(m.filter.filtered(w, m.velocity, 0), translation)
	return m
}

// tangentialVelocity returns a v that keeps each point's share of the perimeter:
// v_s = (∮ κ u_n ds)/perimeter − κ u_n.
func tangentialVelocity(w *curve.Workspace, f curve.Frame, normal []float64) []float64 {
	stretching := curve.Product(f.Curvature, normal)
	growth := f.Integral(stretching) / f.Integral(nil)
	slope := make([]complex128, len(normal))
	for j, speed := range f.Speed {
		slope[j] = complex(speed*(growth-stretching[j]), 0)
	}
	v := curve.Real(w.Antiderivative(slope))
	drift := steadiestDrift(f, v, w.RealDerivative(normal))
	for j := range v {
		v[j] += drift
	}
	return v
}

// steadiestDrift returns the constant that, added to v, makes the tangent at the points turn
// least: it minimises ∮ θ_t² ds, with θ_t = κ v − ∂u_n/∂s. The points then stay with the features
// of the shape that they were placed for, and stand still on a steady drop.
func steadiestDrift(f curve.Frame, v, normalSlope []float64) float64 {
	var turning, bending float64
	for j, kappa := range f.Curvature {
		turning += kappa * (kappa*v[j]*f.Speed[j] - normalSlope[j])
		bending += kappa * kappa * f.Speed[j]
	}
	return -turning / bending
}

// convection returns −∂_α[(u_t − v) ρ], the explicit rate of the mass ρ s_α.
func (m motion) convection(w *curve.Workspace, concentration []float64) []float64 {
	n := len(concentration)
	if len(m.slip) == n {
		return curve.Scaled(-1, curve.Real(m.filter.filtered(w, curve.Complex(curve.Product(m.slip, concentration)), 1)))
	}
	flux := curve.Product(m.slip, curve.Real(w.Resample(curve.Complex(concentration), len(m.slip))))
	return curve.Scaled(-1, curve.Real(m.filter.filtered(w, w.Resample(curve.Complex(flux), n), 1)))
}
