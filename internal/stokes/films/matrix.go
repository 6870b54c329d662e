package films

import (
	"gonum.org/v1/gonum/blas/blas64"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/numerics/quadrature"
	"dropflow/internal/stokes/boundary"
)

// quadratureTolerance is well below the smallest eigenvalues, which are 1e-8 in a gap of 1e-5.
const quadratureTolerance = 1e-13

// matrix returns the integral equation on some panels alone, with the kernels of unbounded flow.
func matrix(rule *quadrature.Rule, members []boundary.Face) blas64.General {
	n, reach, length := 2*order*len(members), quadrature.NewReach(quadratureTolerance), 0.0
	m := blas64.General{Rows: n, Cols: n, Stride: n, Data: make([]float64, n*n)}
	for _, member := range members {
		length += member.Length
	}
	for t, target := range members {
		for s, source := range members {
			rowFactor, _ := scales(target.Panel)
			_, density := scales(source.Panel)
			shift, factor := source.Shift-target.Shift, rowFactor*density
			for i := range order {
				row, _ := source.CorrectionRow(rule, reach, target.Panel, i, shift)
				source.AddPlainRow(&row, rule, target.Points[i]-shift, length)
				along, across := m.Data[2*(t*order+i)*n+2*s*order:], m.Data[(2*(t*order+i)+1)*n+2*s*order:]
				for j, direct := range &row.Direct {
					a, b := factor*direct, curve.Scale(factor, row.Conjugate[j])
					along[2*j], along[2*j+1], across[2*j], across[2*j+1] = -a-real(b), -imag(b), -imag(b), real(b)-a
				}
			}
		}
	}
	for i := range n {
		m.Data[i*n+i]++
	}
	return m
}

// scales returns what multiplies the layers in a panel's rows, and the part of its unknown that is the layers' density.
// The rigid motion of a viscous drop is left in: it changes the matrix only by rank 3.
func scales(p *boundary.Panel) (row, density float64) {
	if !p.Body.IsDrop() {
		return 1, 1
	}
	ratio := 2 / (1 + p.ViscosityRatio())
	return max(ratio, 1), min(ratio, 1)
}
