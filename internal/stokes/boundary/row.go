package boundary

import (
	"math"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/numerics/quadrature"
)

// CorrectionRow returns what the plain rule for the layers of p lacks at node i of a target panel, which is moved back by
// the shift, and whether it lacks anything. At a node of p itself that includes the diagonal limits (method.md, "Quadrature").
func (p *Panel) CorrectionRow(rule *quadrature.Rule, reach quadrature.Reach, target *Panel, i int, shift complex128) (row quadrature.Row, near bool) {
	offset, ratio, onCurve := p.Place(target, shift)
	switch along := offset + ratio*rule.Nodes[i]; {
	case onCurve && offset == 0:
		single := rule.OwnRow(&p.Panel, i, p.SingleCoeff)
		row = rule.Expand(&single, nil, &p.Speed)
		limit := rule.Weights[i] * p.Speed[i] * (p.SingleCoeff + 2*p.Curvature[i]*p.DoubleCoeff) / (8 * math.Pi)
		row.Direct[i] += limit
		row.Conjugate[i] += curve.Scale(limit, p.Tangents[i]*p.Tangents[i])
		return row, true
	case onCurve && math.Abs(along) < quadrature.LogReach:
		single := rule.NeighbourRow(&p.Panel, along, p.SingleCoeff)
		return rule.Expand(&single, nil, &p.Speed), true
	case onCurve:
		return row, false
	}
	z := target.Points[i] - shift
	nearest, _ := p.NearestNode(z)
	preimage, near := rule.Preimage(&p.Panel, z, nearest, reach)
	if !near {
		return row, false
	}
	var pole quadrature.Pole
	rule.SetPole(&pole, &p.Panel, z, preimage)
	single, double := pole.Single(&p.Panel, p.SingleCoeff), pole.Double(p.DoubleCoeff)
	return rule.Expand(&single, &double, &p.Speed), true
}

// AddPlainRow adds the plain rule, in unbounded flow, for the panel's layers at z. The Stokeslet's logarithm is that of r/length, so that the
// single layer is positive definite on a patch of that length.
func (p *Panel) AddPlainRow(row *quadrature.Row, rule *quadrature.Rule, z complex128, length float64) {
	for j, y := range &p.Points {
		r, weight := z-y, rule.Weights[j]*p.Speed[j]/(4*math.Pi)
		row.Direct[j] += weight * p.SingleCoeff * math.Log(length)
		if r == 0 {
			continue
		}
		// As complex numbers, r (r·q)/|r|² = (q + r² q̄/|r|²)/2.
		squared := curve.Dot(r, r)
		radial := weight * (p.SingleCoeff - 4*p.DoubleCoeff*curve.Dot(r, p.Normal(j))/squared) / 2
		row.Direct[j] += radial - weight*p.SingleCoeff*math.Log(squared)/2
		row.Conjugate[j] += curve.Scale(radial/squared, r*r)
	}
}
