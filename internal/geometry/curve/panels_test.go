package curve

import (
	"math"
	"math/cmplx"
	"testing"
)

func TestPanelsCarryASeriesThereAndBack(t *testing.T) {
	const n = 96
	nodes, _ := GaussRule()
	for _, c := range []struct{ panels, wave int }{{6, 3}, {6, -17}, {9, 25}, {12, -36}} {
		k := float64(c.wave)
		f := func(alpha float64) complex128 { return 1 + cmplx.Rect(1e-6, k*alpha) }
		samples, values := make([]complex128, n), make([]complex128, 16*c.panels)
		for j := range samples {
			samples[j] = f(2 * math.Pi * float64(j) / n)
		}
		var w Workspace
		modes := w.Coefficients(samples)
		for i := range values {
			value, first, second := w.OnPanels(modes, c.panels, 0)[i], w.OnPanels(modes, c.panels, 1)[i], w.OnPanels(modes, c.panels, 2)[i]
			wave := f(2*math.Pi*(float64(i/16)+(1+nodes[i%16])/2)/float64(c.panels)) - 1
			if values[i] = value; Abs(value-1-wave)+Abs(first-complex(0, k)*wave)+Abs(second+Scale(k*k, wave)) > 1e-11 {
				t.Fatalf("%+v: node %d has %v, %v, %v", c, i, value, first, second)
			}
		}
		for j, got := range w.Samples(w.FromPanels(values, n), n, 0) {
			if e := Abs(got - samples[j]); !(e < 1e-6/100) { // interpolating on each panel errs by up to a tenth
				t.Fatalf("%+v: sample %d errs by %.1e", c, j, e)
			}
		}
	}
}
