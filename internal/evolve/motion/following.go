package motion

import (
	"math"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/numerics/symbol"
)

// meshStiffness is what the stretching of a mesh weighs against the turning of the tangent at its points.
const meshStiffness = 2

// following lets a mesh stretch, so that its points stay with each of several sharp features that move apart. A feature
// that ran through its fine points would need short steps and ever new meshes. The extra sliding e minimises
//
//	∮ (κ (v + e) − ∂u_n/∂s)² + meshStiffness (∂e/∂s)² ds.
//
// It is zero on a steady drop. Any smooth e describes the same motion, so finite differences are good enough.
type following struct{ form *symbol.DifferenceForm }

func newFollowing(f curve.Frame) following {
	mass := curve.Product(curve.Product(f.Speed, f.Curvature), f.Curvature)
	form := symbol.NewDifferenceForm(mass, arclengthLinks(f.Speed, meshStiffness))
	return following{&form}
}

// adjust adds e to the rates v − i u_n.
func (m following) adjust(w *curve.Workspace, f curve.Frame, rates []complex128) {
	if m.form == nil {
		return
	}
	n := len(rates)
	extra := buffer.Floats(w.Zeros(n))[:n]
	for j, kappa := range f.Curvature {
		slope := -imag(8*(rates[(j+1)%n]-rates[(j+n-1)%n])-rates[(j+2)%n]+rates[(j+n-2)%n]) * float64(n) / (24 * math.Pi)
		extra[j] = kappa * (slope - kappa*f.Speed[j]*real(rates[j]))
	}
	m.form.Solve(extra)
	for j, e := range extra {
		rates[j] += complex(e, 0)
	}
}
