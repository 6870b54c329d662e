package stokes

import "dropflow/internal/geometry/curve"

// rigidMotion is a translation and a rotation. The double layer of one is that motion inside a curve and zero
// outside, so on a viscous drop it need not be summed, where λ would magnify the sum's errors
// (method.md, "The integral equation").
type rigidMotion struct {
	centre, velocity complex128
	spin             float64
}

func (m *rigidMotion) at(z complex128) complex128 {
	return m.velocity + complex(0, m.spin)*(z-m.centre)
}

// fit makes m the motion that is nearest, in the mean square, to the values at a curve's nodes.
func (m *rigidMotion) fit(values, points []complex128, weights []float64, perimeter float64) {
	var middle, mean complex128
	var turning, inertia float64
	for i, v := range values {
		w, arm := weights[i]/perimeter, points[i]-points[0]
		middle, mean = middle+curve.Scale(w, arm), mean+curve.Scale(w, v)
		turning, inertia = turning+w*curve.Cross(arm, v), inertia+w*curve.Dot(arm, arm)
	}
	*m = rigidMotion{points[0] + middle, mean, (turning - curve.Cross(middle, mean)) / (inertia - curve.Dot(middle, middle))}
}
