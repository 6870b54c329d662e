package layers

import (
	"math"
	"math/cmplx"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/numerics/quadrature"
	"dropflow/internal/stokes/boundary"
)

// roundingMatters is the amplification beyond which a film between solids feels the rounding of its nodes.
const roundingMatters = 1e4

// A defect is what the computed double layer of one panel lacks at one node, for a constant density. Rounding moves each node
// off its curve, and the kernel divides that by the square of a tiny distance. The error thus comes from the nearest nodes, so the
// defect times the density there takes most of it away (method.md, "Thin gaps").
type defect struct {
	node, source, nearest int32
	direct                float64
	conjugate             complex128
}

// addDefects appends those at target panel t, from the solids' panels near it.
func (f *nearField) addDefects(rule *quadrature.Rule, t int, reach quadrature.Reach) {
	target, run := &f.Own[t], &f.corrections[t/runLength]
	f.Tree.Each(target.Bounds.Widened(target.Length), func(s int, shift complex128) {
		source := *f.Panel(s)
		source.SingleCoeff = 0
		for i, z := range &target.Points {
			z -= shift
			row, _ := source.CorrectionRow(rule, reach, target, i, shift)
			source.AddPlainRow(&row, rule, z, 1)
			// With θ the direction from z to the source, the exact layer is (1/2π) ∫ μ dθ + μ̄ exp(2iθ) dθ.
			from, to, factor := source.Ends[0]-z, source.Ends[1]-z, source.DoubleCoeff/(2*math.Pi)
			direct := factor * cmplx.Phase(to*cmplx.Conj(from))
			conjugate := complex(0, -factor/2) * (curve.Scale(1/curve.Dot(to, to), to*to) - curve.Scale(1/curve.Dot(from, from), from*from))
			for j := range order {
				direct, conjugate = direct-row.Direct[j], conjugate-row.Conjugate[j]
			}
			nearest, _ := source.NearestNode(z)
			// The angle is known only up to half turns.
			run.defects = append(run.defects, defect{int32(i), int32(s), int32(nearest), math.Remainder(direct, factor*math.Pi), conjugate})
		}
	})
}

func addDefects(dst *quadrature.Vectors, defects []defect, values *boundary.Halo) {
	for _, d := range defects {
		density := values.Values(int(d.source))[d.nearest]
		dst[d.node] += curve.Scale(d.direct, density) + d.conjugate*cmplx.Conj(density)
	}
}
