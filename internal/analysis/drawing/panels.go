package drawing

import (
	"math"
	"math/cmplx"
	"slices"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/numerics/quadrature"
)

// largestTurn is the angle between the sides of a solid's polygon. They then stay within 5e-5 radii of it.
const largestTurn = 0.02

// alongPanels returns a fine polygon for a solid, from its panels of Gauss–Legendre nodes. Those are
// enough for the solver when they are still far too few to be joined by straight lines.
func alongPanels(rule *quadrature.Rule, nodes []complex128) (polygon []complex128) {
	for panel := range slices.Chunk(nodes, model.PanelNodes) {
		turn := 0.0
		for j := 2; j < len(panel); j++ {
			turn += math.Abs(cmplx.Phase((panel[j] - panel[j-1]) * cmplx.Conj(panel[j-1]-panel[j-2])))
		}
		sides := model.PanelNodes + int(turn/largestTurn)
		for i := range sides {
			var z complex128
			for j, weight := range rule.Lagrange(2*float64(i)/float64(sides) - 1) {
				z += curve.Scale(weight, panel[j]-panel[0])
			}
			polygon = append(polygon, panel[0]+z)
		}
	}
	return polygon
}
