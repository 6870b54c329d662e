package curve

import (
	"math"
	"math/cmplx"

	"dropflow/internal/fft"
)

// PanelSamples is a periodic function and two derivatives at the same nodes of each of some equal panels.
type PanelSamples struct {
	values        []complex128
	nodes, panels int
}

// At returns the function and its first two derivatives in α at one node of one panel.
func (s PanelSamples) At(panel, node int) (value, first, second complex128) {
	i, plane := node*s.panels+panel, s.nodes*s.panels
	return s.values[i], s.values[i+plane], s.values[i+2*plane]
}

// OnPanels evaluates the interpolant of samples, exactly, at the given nodes in [−1, 1] of equal
// panels. One node of all panels is a shifted uniform grid, so the modes are turned by that shift,
// folded onto the grid and transformed.
func (w *Workspace) OnPanels(samples []complex128, panels int, nodes []float64) PanelSamples {
	modes, n, plane := w.Coefficients(samples), len(samples), len(nodes)*panels
	folded := make([]complex128, 3*plane)
	for j, node := range nodes {
		value, first, second := folded[j*panels:][:panels], folded[plane+j*panels:][:panels], folded[2*plane+j*panels:][:panels]
		value[0] = modes[0]
		turn, phase := cmplx.Rect(1, math.Pi*(1+node)/float64(panels)), complex(1, 0)
		up, down := 0, panels
		for k := 1; 2*k < n; k++ {
			if up++; up == panels {
				up = 0
			}
			if down--; down < 0 {
				down = panels - 1
			}
			phase *= turn
			a, b, wave := modes[k]*phase, modes[n-k]*cmplx.Conj(phase), float64(k)
			value[up] += a
			value[down] += b
			first[up] -= Scale(wave, Normal(a))
			first[down] += Scale(wave, Normal(b))
			second[up] -= Scale(wave*wave, a)
			second[down] -= Scale(wave*wave, b)
		}
	}
	return PanelSamples{w.transform(folded, panels, fft.Backward), len(nodes), panels}
}
