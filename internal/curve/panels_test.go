package curve

import (
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
)

func TestPanelsCarryASeriesThereAndBack(t *testing.T) {
	const n = 96
	nodes, weights := make([]float64, 16), make([]float64, 16)
	quad.Legendre{}.FixedLocations(nodes, weights, -1, 1)
	for _, c := range []struct{ panels, wave int }{{6, 3}, {6, -17}, {9, 25}, {12, -36}} {
		k := float64(c.wave)
		f := func(alpha float64) complex128 { return 1 + cmplx.Rect(1e-6, k*alpha) }
		samples, values := make([]complex128, n), make([]complex128, 16*c.panels)
		for j := range samples {
			samples[j] = f(2 * math.Pi * float64(j) / n)
		}
		var w Workspace
		onPanels := w.OnPanels(samples, c.panels, nodes)
		for i := range values {
			value, first, second := onPanels.At(i/16, i%16)
			wave := f(2*math.Pi*(float64(i/16)+(1+nodes[i%16])/2)/float64(c.panels)) - 1
			if values[i] = value; Abs(value-1-wave)+Abs(first-complex(0, k)*wave)+Abs(second+Scale(k*k, wave)) > 1e-11 {
				t.Fatalf("%+v: node %d has %v, %v, %v", c, i, value, first, second)
			}
		}
		for j, got := range w.FromPanels(values, n, nodes, weights) {
			if e := Abs(got - samples[j]); !(e < 1e-6/100) { // interpolating on each panel errs by up to a tenth
				t.Fatalf("%+v: sample %d errs by %.1e", c, j, e)
			}
		}
	}
}
