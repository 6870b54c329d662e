package curve

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"

	"dropflow/internal/numerics/buffer"
	"dropflow/internal/numerics/fft"
	"dropflow/internal/numerics/nodal"
)

// PanelNodes is the number of Gauss–Legendre nodes on a panel, for which the limits in this file hold.
const PanelNodes = nodal.Nodes

// A 16-point Gauss rule tells a mode of exactWaves waves per node from a constant to 1e-13, and one of
// resolvedWaves from its mirror image to a few per cent.
const (
	exactWaves    = 0.2
	resolvedWaves = 0.32
)

// A panelTable takes n equispaced samples to the nodes of some equal panels, and back. One node of all
// panels is a shifted uniform grid, so mode k is turned by that shift and folded onto mode k mod panels of
// that grid. The rows are for k ≥ 0, and those of −k are their conjugates.
type panelTable struct {
	phases      []nodal.Vectors // exp(ikα) at the nodes of the first panel
	projections []nodal.Vectors // mode k is this row times the folded mode
}

// mostTableRows bounds a workspace's tables, at some 30 MB.
const mostTableRows = 1 << 16

func (w *Workspace) panelTable(n, panels int) *panelTable {
	key := [2]int{n, panels}
	if t := w.tables[key]; t != nil {
		return t
	}
	if w.tables == nil || w.tableRows > mostTableRows {
		w.tables, w.tableRows = map[[2]int]*panelTable{}, 0
	}
	w.tables[key] = newPanelTable(n, panels)
	w.tableRows += n / 2
	return w.tables[key]
}

// newPanelTable finds the Fourier coefficients by the Gauss rule, whose order is twice that of interpolating
// on each panel. The long waves are taken out first, so that they do not spill into the short ones.
func newPanelTable(n, panels int) *panelTable {
	nodes, weights := GaussRule()
	highest := func(waves float64) int { return min(int(waves*float64(PanelNodes*panels)), (n-1)/2) }
	t := &panelTable{make([]nodal.Vectors, (n+1)/2), make([]nodal.Vectors, highest(resolvedWaves)+1)}
	for k := range t.phases {
		for j, node := range nodes {
			t.phases[k][j] = cmplx.Rect(1, math.Pi*float64(k)*(1+node)/float64(panels))
		}
	}
	phase := func(k, j int) complex128 {
		if k < 0 {
			return cmplx.Conj(t.phases[-k][j])
		}
		return t.phases[k][j]
	}
	gauss := func(k, j int) complex128 { return Scale(weights[j]/float64(2*panels), phase(-k, j)) }
	long := highest(exactWaves)
	for k := range t.projections {
		row := &t.projections[k]
		for j := range row {
			row[j] = gauss(k, j)
		}
		for other := k - (k+long)/panels*panels; other <= long; other += panels {
			if other == k {
				continue
			}
			var spill complex128
			for j := range row {
				spill += Scale(float64(panels), gauss(k, j)*phase(other, j))
			}
			for j := range row {
				row[j] -= spill * gauss(other, j)
			}
		}
	}
	return t
}

// OnPanels evaluates a derivative of a series, exactly, at the Gauss nodes of equal panels, panel by panel.
func (w *Workspace) OnPanels(coefficients []complex128, panels, derivative int) []complex128 {
	n, values := len(coefficients), w.Zeros(PanelNodes*panels)
	if derivative > 0 {
		coefficients = w.differentiated(coefficients, n, derivative)
	}
	folded := buffer.View[nodal.Vectors](values)
	for j := range folded[0] {
		folded[0][j] = coefficients[0]
	}
	w.routines.Fold(folded, w.panelTable(n, panels).phases, coefficients)
	return w.transform(values, PanelNodes, fft.Backward)
}

// FromPanels returns n Fourier coefficients of a function that is given, panel by panel, at the Gauss nodes.
func (w *Workspace) FromPanels(values []complex128, n int) []complex128 {
	folded, coefficients := buffer.View[nodal.Vectors](w.transform(values, PanelNodes, fft.Forward)), w.Zeros(n)
	projections := w.panelTable(n, len(folded)).projections
	for j, weight := range &projections[0] {
		coefficients[0] += weight * folded[0][j]
	}
	w.routines.Unfold(coefficients, projections, folded)
	return coefficients
}

// GaussRule returns the Gauss–Legendre nodes on [−1, 1], ascending, and their weights.
func GaussRule() (nodes, weights [PanelNodes]float64) {
	quad.Legendre{}.FixedLocations(nodes[:], weights[:], -1, 1)
	slices.Sort(nodes[:]) // the weights are symmetric
	return nodes, weights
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
