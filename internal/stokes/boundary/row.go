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
