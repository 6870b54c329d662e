package stokes

import (
	"dropflow/internal/geometry/curve"
	"dropflow/internal/numerics/quadrature"
	"dropflow/internal/stokes/boundary"
)

// rigidMotion is a translation and a rotation. The double layer of one is that motion inside a curve and zero
// outside, so on a viscous drop it need not be summed, where λ would magnify the sum's errors
// (method.md, "The integral equation").
type rigidMotion struct {
	centre, velocity complex128
	spin             float64
}

func (m *rigidMotion) at(z complex128) complex128 {
	return m.velocity - curve.Scale(m.spin, curve.Normal(z-m.centre))
}

// inertia is what the nearest rigid motion to any values on a curve depends on.
type inertia struct {
	centre               complex128 // of the curve's length
	perLength, perMoment float64    // the inverses of ∮ ds and ∮ |z − centre|² ds
}

func newInertia(rule *quadrature.Rule, panels []boundary.Panel) inertia {
	var middle complex128
	var length, moment float64
	first := panels[0].Points[0]
	for k := range panels {
		for j, z := range &panels[k].Points {
			arm, weight := z-first, rule.Weights[j]*panels[k].Speed[j]
			length, middle, moment = length+weight, middle+curve.Scale(weight, arm), moment+weight*curve.Dot(arm, arm)
		}
	}
	middle = curve.Scale(1/length, middle)
	return inertia{first + middle, 1 / length, 1 / (moment - length*curve.Dot(middle, middle))}
}

// nearestRigid returns the motion that is nearest, in the mean square, to the values at a drop's nodes.
func (q *equations) nearestRigid(d *dropPanels, values []complex128) rigidMotion {
	points, weights, centre := d.nodes(q.Points)[:len(values)], q.Weights[d.first*order:][:len(values)], d.inertia.centre
	var total complex128
	var turning float64
	for i, v := range values {
		v = curve.Scale(weights[i], v-values[0]) // so that the centre's rounding does not turn a translation into a spin
		total, turning = total+v, turning+curve.Cross(points[i]-centre, v)
	}
	return rigidMotion{centre, values[0] + curve.Scale(d.inertia.perLength, total), turning * d.inertia.perMoment}
}
