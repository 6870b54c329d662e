package curve

import (
	"math"
	"math/cmplx"

	"dropflow/internal/fft"
)

// PanelNodes is the number of Gauss–Legendre nodes on a panel, for which the limits in this file hold.
const PanelNodes = 16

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

// A 16-point Gauss rule tells a mode of exactWaves waves per node from a constant to 1e-13, and one of
// resolvedWaves from its mirror image to a few per cent.
const (
	exactWaves    = 0.2
	resolvedWaves = 0.32
)

// FromPanels returns n equispaced samples of a function that is given, panel by panel, at the nodes of
// a Gauss rule. It finds the Fourier coefficients by that rule, whose order is twice that of interpolating on
// each panel. The long waves are taken out first, so that they do not spill into the short ones.
func (w *Workspace) FromPanels(values []complex128, n int, nodes, weights []float64) []complex128 {
	panels, modes := len(values)/len(nodes), make([]complex128, n)
	left := make([]complex128, len(values)) // node by node
	for i, v := range values {
		left[i%len(nodes)*panels+i/len(nodes)] = Scale(1/float64(panels), v)
	}
	left = w.transform(left, panels, fft.Forward)
	highest := func(waves float64) int { return min(int(waves*float64(len(values))), (n-1)/2) }
	// each visits the modes up to a wavenumber, with their place and their phase among the folded ones.
	each := func(last int, visit func(mode, folded, node int, phase complex128)) {
		for j, node := range nodes {
			visit(0, j*panels, j, 1)
			turn, phase := cmplx.Rect(1, math.Pi*(1+node)/float64(panels)), complex(1, 0)
			for k, up := 1, 0; k <= last; k++ {
				if up++; up == panels {
					up = 0
				}
				phase *= turn
				visit(k, j*panels+up, j, phase)
				visit(n-k, j*panels+(panels-up)*min(up, 1), j, cmplx.Conj(phase))
			}
		}
	}
	project := func(mode, folded, node int, phase complex128) {
		modes[mode] += Scale(weights[node]/2, left[folded]*cmplx.Conj(phase))
	}
	each(highest(exactWaves), project)
	each(highest(exactWaves), func(mode, folded, _ int, phase complex128) { left[folded] -= modes[mode] * phase })
	each(highest(resolvedWaves), project)
	return w.transform(modes, n, fft.Backward)
}

// PanelError returns the error with which panels of 16 Gauss nodes interpolate a mode of so many waves
// per node: 2 (8π waves)¹⁶/16!, levelling off at 1.
func PanelError(waves float64) float64 {
	const factorial16 = 20922789888000
	x := Power16(8 * math.Pi * waves)
	return x / (factorial16/2 + x)
}

// Power16 returns x¹⁶, far sooner than math.Pow.
func Power16(x float64) float64 {
	for range 4 {
		x *= x
	}
	return x
}
