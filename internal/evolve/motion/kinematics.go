package motion

import (
	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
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
	return kinematics{frame: f, curvatureSlope: w.RealDerivative(f.Curvature), gains: d.Filter().Gains(n)}
}

// implicitKinematics is the same for implicit steps. Events leave sharp features, which the points then follow. Smooth drops do
// better without that at tight tolerances.
func implicitKinematics(w *curve.Workspace, d *model.Drop, f curve.Frame) kinematics {
	m := newKinematics(w, d, f)
	if d.Generation > 0 {
		m.following = newFollowing(m.frame)
	}
	return m
}

// A surfaceFlow is the fluid's velocity on a drop. Keeping its mean apart keeps a translation exact, however coarse the mesh.
type surfaceFlow struct {
	translation complex128
	rest        []complex128 // at the frame's points
}

// flowOfModes returns the flow that has the given Fourier coefficients.
func (m kinematics) flowOfModes(w *curve.Workspace, velocity []complex128) surfaceFlow {
	translation := velocity[0]
	velocity[0] = 0
	rest := w.Samples(velocity, len(m.frame.Speed), 0)
	velocity[0] = translation
	return surfaceFlow{translation, rest}
}

// flowOf returns that on a solved drop.
func (m kinematics) flowOf(w *curve.Workspace, d *model.Drop) surfaceFlow {
	if len(m.frame.Speed) > len(d.Velocity) {
		return m.flowOfModes(w, w.Coefficients(d.Velocity))
	}
	flow := surfaceFlow{curve.Mean(d.Velocity), w.Room(len(d.Velocity))}
	for j, u := range d.Velocity {
		flow.rest[j] = u - flow.translation
	}
	return flow
}

// apply returns z_t at the drop's n points. If slip is not nil it gets u_t − v, at the frame's points.
func (m kinematics) apply(w *curve.Workspace, u surfaceFlow, n int, slip []float64) []complex128 {
	rates := m.alongAndAcross(w, u.rest)
	m.setSlip(slip, u, rates)
	cmplxs.Mul(rates, m.frame.Tangent)
	rates = m.filtered(w, rates, n, 0)
	cmplxs.AddConst(u.translation, rates)
	return rates
}

// setSlip sets u_t − v, from the result of alongAndAcross.
func (m kinematics) setSlip(slip []float64, u surfaceFlow, rates []complex128) {
	for j := range slip {
		slip[j] = curve.Dot(u.rest[j], m.frame.Tangent[j]) - real(rates[j])
	}
}

// normalPart returns u_n. Its mean, which is zero but for the solver's error, is taken out.
func (m kinematics) normalPart(w *curve.Workspace, u []complex128) []float64 {
	normal, speeds := w.Reals(len(u)), m.frame.Speed[:len(u)]
	var length, flux float64
	for j, t := range m.frame.Tangent[:len(u)] {
		normal[j] = curve.Dot(u[j], curve.Normal(t))
		length, flux = length+speeds[j], flux+speeds[j]*normal[j]
	}
	floats.AddConst(-flux/length, normal)
	return normal
}

// alongAndAcross returns v − i u_n.
//
// This v keeps each point's share of the perimeter: v_s = (∮ κ u_n ds)/perimeter − κ u_n. Its constant makes the
// tangent at the points turn least: it minimises ∮ θ_t² ds, with θ_t = κ v − ∂u_n/∂s. The points then stay with
// the features of the shape that they were placed for, and stand still on a steady drop.
func (m kinematics) alongAndAcross(w *curve.Workspace, u []complex128) []complex128 {
	f, normal, slope := m.frame, m.normalPart(w, u), w.Room(len(u))
	var length, growth float64
	for j, speed := range f.Speed {
		length, growth = length+speed, growth+speed*f.Curvature[j]*normal[j]
	}
	growth /= length
	for j, speed := range f.Speed {
		slope[j] = complex(speed*(growth-f.Curvature[j]*normal[j]), 0)
	}
	v := w.Antiderivative(slope)
	var turning, bending float64
	for j, kappa := range f.Curvature {
		turning += kappa*kappa*f.Speed[j]*real(v[j]) + m.curvatureSlope[j]*normal[j] // by parts
		bending += kappa * kappa * f.Speed[j]
	}
	drift := -turning / bending
	for j := range v {
		v[j] = complex(real(v[j])+drift, -normal[j])
	}
	m.following.adjust(w, f, v)
	return v
}

// filtered returns n samples of a derivative of a function, after the low-pass filter.
func (m kinematics) filtered(w *curve.Workspace, samples []complex128, n, derivative int) []complex128 {
	return w.Filtered(samples, m.gains, n, derivative)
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

// implicitMotion is the same for implicit steps.
func implicitMotion(w *curve.Workspace, d *model.Drop, f curve.Frame) motion {
	return motionOf(w, implicitKinematics(w, d, f), d)
}

func motionOf(w *curve.Workspace, k kinematics, d *model.Drop) motion {
	m := motion{kinematics: k, velocity: make([]complex128, len(d.Points))}
	m.slip = make([]float64, len(m.frame.Speed))
	w.Temporarily(func() { copy(m.velocity, m.apply(w, m.flowOf(w, d), len(d.Points), m.slip)) })
	return m
}

// slipAt returns the slip at the drop's n points.
func (m motion) slipAt(n int) []float64 {
	slip := make([]float64, n)
	for j := range slip {
		slip[j] = m.slip[j*len(m.slip)/n]
	}
	return slip
}
