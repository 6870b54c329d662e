package integrator

import (
	"gonum.org/v1/gonum/cmplxs"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/numerics/symbol"
)

// kinematics is the linear map from the fluid's velocity on a drop to that of its points,
// z_t = u_n n + v t (time-stepping.md, "Motion").
type kinematics struct {
	// frame is at the drop's points. With extra panels it is at twice as many, since products of the drop's
	// shortest waves would otherwise alias and grow.
	frame          curve.Frame
	curvatureSlope []float64 // κ_α
	gains          []float64 // of the filter, by wavenumber
	following      following // zero if the points keep their shares of the perimeter
}

// newKinematics returns the map for a drop whose frame is f.
func newKinematics(w *curve.Workspace, d *model.Drop, f curve.Frame) kinematics {
	n := len(d.Points)
	if d.ExtraPanels > 0 {
		f = w.Frame(curve.Curve{Points: w.Resample(d.Points, 2*n)})
	}
	return kinematics{frame: f, curvatureSlope: w.RealDerivative(f.Curvature), gains: filterOf(d).gains(n)}
}

// apply returns z_t, for the Fourier coefficients of the fluid's velocity. If slip is not nil it gets u_t − v, at the frame's points.
func (m kinematics) apply(w *curve.Workspace, velocity []complex128, slip []float64) []complex128 {
	f, n := m.frame, len(velocity)
	// Taking out the translation keeps it exact, however coarse the mesh.
	translation, u := velocity[0], w.Samples(velocity, len(f.Speed), 0)
	cmplxs.AddConst(-translation, u)
	rates := m.alongAndAcross(w, u)
	for j := range slip {
		slip[j] = curve.Dot(u[j], f.Tangent[j]) - real(rates[j])
	}
	cmplxs.Mul(rates, f.Tangent)
	rates = m.filtered(w, rates, n, 0)
	cmplxs.AddConst(translation, rates)
	return rates
}

// across is apply without the sliding v.
func (m kinematics) across(w *curve.Workspace, velocity []complex128) []complex128 {
	f, translation := m.frame, velocity[0]
	rates := w.Samples(velocity, len(f.Speed), 0)
	var length, flux float64
	for j, t := range f.Tangent {
		normal := curve.Dot(rates[j]-translation, curve.Normal(t))
		rates[j], length, flux = complex(normal, 0), length+f.Speed[j], flux+f.Speed[j]*normal
	}
	mean := flux / length
	for j, t := range f.Tangent {
		rates[j] = curve.Scale(real(rates[j])-mean, curve.Normal(t)) + translation
	}
	return m.filtered(w, rates, len(velocity), 0)
}

// alongAndAcross returns v − i u_n. The mean of u_n, which is zero but for the solver's error, is taken out.
//
// This v keeps each point's share of the perimeter: v_s = (∮ κ u_n ds)/perimeter − κ u_n. Its constant makes the
// tangent at the points turn least: it minimises ∮ θ_t² ds, with θ_t = κ v − ∂u_n/∂s. The points then stay with
// the features of the shape that they were placed for, and stand still on a steady drop.
func (m kinematics) alongAndAcross(w *curve.Workspace, u []complex128) []complex128 {
	f, normal, slope := m.frame, w.Zeros(len(u)), w.Zeros(len(u))
	var length, flux, growth, turn float64
	for j, t := range f.Tangent {
		across := curve.Dot(u[j], curve.Normal(t))
		normal[j] = complex(across, 0)
		length, turn = length+f.Speed[j], turn+f.Speed[j]*f.Curvature[j]
		flux, growth = flux+f.Speed[j]*across, growth+f.Speed[j]*f.Curvature[j]*across
	}
	mean := flux / length
	growth = (growth - mean*turn) / length
	for j, speed := range f.Speed {
		normal[j] -= complex(mean, 0)
		slope[j] = complex(speed*(growth-f.Curvature[j]*real(normal[j])), 0)
	}
	v := w.Antiderivative(slope)
	var turning, bending float64
	for j, kappa := range f.Curvature {
		turning += kappa*kappa*f.Speed[j]*real(v[j]) + m.curvatureSlope[j]*real(normal[j]) // by parts
		bending += kappa * kappa * f.Speed[j]
	}
	drift := -turning / bending
	for j := range v {
		v[j] = complex(real(v[j])+drift, -real(normal[j]))
	}
	m.following.adjust(w, f, v)
	return v
}

// filtered returns n samples of a derivative of a function, after the low-pass filter.
func (m kinematics) filtered(w *curve.Workspace, samples []complex128, n, derivative int) []complex128 {
	modes := w.Coefficients(samples)
	symbol.ApplyGains(modes, m.gains)
	return w.Samples(modes, n, derivative)
}

// motion is how a drop's points move in a given flow.
type motion struct {
	kinematics
	velocity []complex128 // z_t
	slip     []float64    // u_t − v, the speed of the fluid past the points of the frame
}

// newMotion returns the motion of a drop whose Velocity is known and whose frame is f.
func newMotion(w *curve.Workspace, d *model.Drop, f curve.Frame) motion {
	return motionOf(w, newKinematics(w, d, f), d)
}

// implicitMotion is the same for implicit steps. Events leave sharp features, which the points then follow. Smooth drops do
// better without that at tight tolerances.
func implicitMotion(w *curve.Workspace, problem *model.Problem, d *model.Drop, f curve.Frame) motion {
	k := newKinematics(w, d, f)
	if problem.ChangesTopology() {
		k.following = newFollowing(k.frame)
	}
	return motionOf(w, k, d)
}

func motionOf(w *curve.Workspace, k kinematics, d *model.Drop) motion {
	m := motion{kinematics: k, velocity: make([]complex128, len(d.Points))}
	m.slip = make([]float64, len(m.frame.Speed))
	w.Temporarily(func() { copy(m.velocity, m.apply(w, w.Coefficients(d.Velocity), m.slip)) })
	return m
}

// convection returns −∂_α[(u_t − v) ρ], the explicit rate of the mass ρ s_α.
func (m motion) convection(w *curve.Workspace, concentration []float64) []float64 {
	n := len(concentration)
	if len(m.slip) > n {
		concentration = curve.Real(w.Resample(curve.Complex(concentration), len(m.slip)))
	}
	return curve.Scaled(-1, curve.Real(m.filtered(w, curve.Complex(curve.Product(m.slip, concentration)), n, 1)))
}

// slipAt returns the slip at the drop's n points.
func (m motion) slipAt(n int) []float64 {
	slip := make([]float64, n)
	for j := range slip {
		slip[j] = m.slip[j*len(m.slip)/n]
	}
	return slip
}
