package mesh

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

const (
	// headroom is a new spacing over the widest allowed, so that a mesh lasts.
	headroom = 0.75
	// plateau is the number of points to each side over which a need holds in full.
	plateau = 4
	// maxGradient bounds dΔs/ds: spacing at most triples from one panel to the next.
	maxGradient = 0.07
	// smoothing is the width in points of the Gaussian that rounds the grading. At this width the
	// panels interpolate the parameter itself to 1e-11.
	smoothing = 7.0
)

// grading is a plan for a drop's next mesh.
type grading struct {
	// At the present points and once more at the first: the arclength as a part of the perimeter,
	// and the number of new points before there.
	arclength, index []float64
	points           int
	finest           float64 // the least new spacing
}

// pointsFor rounds a count up to whole panels, and to the usual least.
func pointsFor(count float64) int { return max(wholePanels(count), model.MinPoints) }

func wholePanels(count float64) int {
	const slack = 1e-9 // so that rounding in the count never adds a panel
	return model.PanelNodes * int(math.Ceil(min(count, 1e15)*(1-slack)/model.PanelNodes))
}

// newGrading plans a mesh that meets the need, given at points of the given spacing, and is
// nowhere wider than widest. It has at least the fewest points given.
func newGrading(w *curve.Workspace, spacing, need []float64, widest float64, fewest int) grading {
	n := len(need)
	size := nearbyLeast(w, need, plateau)
	for j := range size {
		size[j] = min(headroom*size[j], widest)
	}
	between := func(i, j int) float64 { return (spacing[i] + spacing[j]) / 2 }
	for range 2 { // twice round in each direction
		for i, j := n-1, 0; j < n; i, j = j, j+1 {
			size[j] = min(size[j], size[i]+maxGradient*between(i, j))
			size[n-1-j] = min(size[n-1-j], size[n-1-i]+maxGradient*between(n-1-i, n-1-j))
		}
	}
	g := grading{arclength: w.Reals(n + 1), index: w.Reals(n + 1)}
	g.arclength[0], g.index[0] = 0, 0
	perimeter := floats.Sum(spacing)
	for i := range n {
		j := (i + 1) % n
		g.arclength[i+1] = g.arclength[i] + between(i, j)/perimeter
		g.index[i+1] = g.index[i] + between(i, j)*(1/size[i]+1/size[j])/2
	}
	g.points = max(wholePanels(g.index[n]), fewest)
	g.finest = slices.Min(size) * g.index[n] / float64(g.points)
	return g
}

// fractions returns the arclength of each new point as a part of the perimeter. It is smoothed as
// a function of the new parameter, which therefore owes none of its roughness to the old.
func (g grading) fractions(w *curve.Workspace) []float64 {
	n, i := float64(g.points), 0
	offsets := make([]complex128, g.points)
	for j := range offsets {
		index := g.index[len(g.index)-1] * float64(j) / n
		for g.index[i+1] < index {
			i++
		}
		part := (index - g.index[i]) / (g.index[i+1] - g.index[i])
		offsets[j] = complex(g.arclength[i]+part*(g.arclength[i+1]-g.arclength[i])-float64(j)/n, 0)
	}
	fractions := curve.Real(w.Samples(w.Weighted(w.Coefficients(offsets), func(waves float64) float64 {
		x := 2 * math.Pi * waves * smoothing
		return math.Exp(-x * x / 2)
	}), g.points, 0))
	for j := range fractions {
		fractions[j] += float64(j) / n
	}
	return fractions
}

// Graded returns the arclength fractions of a smooth mesh that keeps about the spacings needed at points so far apart.
func Graded(w *curve.Workspace, spacing, need []float64) []float64 {
	return newGrading(w, spacing, curve.Scaled(0.95/headroom, need), math.Inf(1), model.MinPoints).fractions(w)
}

func equalFractions(n int) []float64 {
	fractions := make([]float64, n)
	for j := range fractions {
		fractions[j] = float64(j) / float64(n)
	}
	return fractions
}
