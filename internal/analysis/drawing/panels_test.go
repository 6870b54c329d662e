package drawing

import (
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"dropflow/internal/model"
	"dropflow/internal/numerics/quadrature"
)

func TestADiscOfFourPanelsIsDrawnRound(t *testing.T) {
	var nodes []complex128
	for panel := range 4 {
		for j := range model.PanelNodes {
			place, _ := quad.Legendre{}.FixedLocationSingle(model.PanelNodes, model.PanelNodes-1-j, 0, 1)
			nodes = append(nodes, cmplx.Rect(1, (float64(panel)+place)*math.Pi/2))
		}
	}
	polygon := alongPanels(quadrature.NewRule(), nodes)
	for j, z := range polygon {
		next := polygon[(j+1)%len(polygon)]
		if !(math.Abs(cmplx.Abs(z)-1) < 1e-12 && 1-cmplx.Abs(z+next)/2 < 5e-5 && cmplx.Phase(next/z) > 0) {
			t.Fatalf("side %d of %d goes from %v to %v", j, len(polygon), z, next)
		}
	}
}
