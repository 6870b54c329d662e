package coarse

import (
	"cmp"
	"math"
	"slices"

	"dropflow/internal/geometry/spatial"
	"dropflow/internal/model"
	"dropflow/internal/stokes/boundary"
	"dropflow/internal/stokes/layers"
	"dropflow/internal/stokes/solids"
)

// basis is the coarse functions ψ on the solids: hats on the walls, whose knots are ends of base panels so
// that any panels integrate them exactly, and exp(ijα) on closed solids. Each has a complex coefficient
// (method.md, "The linear solve").
type basis struct {
	centres []float64 // in x, ascending, in the box
	widest  float64   // how far in x any function reaches from its centre
	onBase  [][]term  // by base panel
}

// term is one function on one base panel: linear between two values at its ends, times exp(i·wave·α).
type term struct {
	function int
	ends     [2]float64
	wave     int
}

// maxDenseFunctions bounds the coarse matrix where all solids couple to all.
const maxDenseFunctions = 2560

func newBasis(l *layers.Potentials, mesh *solids.Mesh) *basis {
	b := &basis{onBase: make([][]term, len(mesh.Bases))}
	closed := len(l.Problem.ClosedSolids())
	together := float64(closed) // how many solids act on each other directly
	if l.Problem.IsChannel() {
		length, height := l.Problem.Box[0], l.Problem.Box[1]
		together *= min(1, 2*probeSeparation*height/length)
		bottom, top := l.Problem.WallIndices()
		gaps := wallGaps(l, mesh)
		b.addHats(l.Problem, mesh, &mesh.Solids[bottom], gaps)
		b.addHats(l.Problem, mesh, &mesh.Solids[top], gaps)
	}
	waves := 8
	if together > 64 {
		waves = 6
	}
	for waves > 0 && together*float64(waves) > maxDenseFunctions {
		waves -= 2
	}
	for k := range closed {
		b.addWaves(l.Problem, mesh, k, waves)
	}
	b.sort()
	return b
}

// wallGaps returns, by base panel, the gap from a wall to the nearest solid, up to a quarter of the width.
func wallGaps(l *layers.Potentials, mesh *solids.Mesh) []float64 {
	within := l.Domain.Width() / 4
	var nearby boundary.Neighbourhood
	nearby.Gather(l.Env, l.Panels, boundary.NoMargin, l.ExtentOf(l.Panels, boundary.NoMargin).Widened(within))
	gaps := slices.Repeat([]float64{-within}, len(mesh.Bases))
	for k := range l.Panels {
		if p := &l.Panels[k]; !p.Body.IsFluxPath() {
			base, _, _ := mesh.BaseOf(p)
			gap, _ := boundary.NearestFace(l.Rule, nearby.Facing(nil, p, within), p.Body, p.Points[order/2], p.Tangents[order/2], within)
			gaps[base] = max(gaps[base], -gap.Width)
		}
	}
	l.Comm.Max(gaps)
	for k := range gaps {
		gaps[k] = -gaps[k]
	}
	return gaps
}

// addHats puts knots along a wall about as far apart as the gap there is wide.
func (b *basis) addHats(problem *model.Problem, mesh *solids.Mesh, wall *solids.Solid, gaps []float64) {
	bases, first := mesh.Bases, len(b.centres)
	longest := wall.Measures.Perimeter / 4
	for start, last := wall.First, wall.First+wall.Count; start < last; {
		end, length, allowed := start+1, bases[start].Length, min(gaps[start], longest)
		for end < last && length+bases[end].Length/2 < min(allowed, gaps[end]) {
			end, length, allowed = end+1, length+bases[end].Length, min(allowed, gaps[end])
		}
		this, next := len(b.centres), len(b.centres)+1
		if end == last {
			next = first
		}
		knot, _, _ := wall.Trace.At(bases[start].From)
		b.centres, b.widest = append(b.centres, problem.WrapX(real(wall.Origin+knot))), max(b.widest, length)
		for along := 0.0; start < end; start++ {
			from, to := along/length, (along+bases[start].Length)/length
			b.onBase[start] = []term{{function: this, ends: [2]float64{1 - from, 1 - to}}, {function: next, ends: [2]float64{from, to}}}
			along += bases[start].Length
		}
	}
}

// addWaves gives closed solid k the wavenumbers 1 − waves/2 to waves/2, which hold its rigid motions.
func (b *basis) addWaves(problem *model.Problem, mesh *solids.Mesh, k, waves int) {
	solid, terms := &mesh.Solids[k], make([]term, waves)
	bounds := spatial.Around(problem.Solids[k].Points...)
	for j := range terms {
		terms[j] = term{len(b.centres), [2]float64{1, 1}, j + 1 - waves/2}
		b.centres = append(b.centres, problem.WrapX(real(solid.Origin+(bounds.Lo+bounds.Hi)/2)))
	}
	b.widest = max(b.widest, real(bounds.Hi-bounds.Lo)/2)
	for base := range solid.Count {
		b.onBase[solid.First+base] = slices.Clone(terms)
	}
}

// sort numbers the functions along x, which makes the coarse matrix of a long channel banded.
func (b *basis) sort() {
	byCentre, number := counting(len(b.centres)), make([]int, len(b.centres))
	slices.SortStableFunc(byCentre, func(f, g int) int { return cmp.Compare(b.centres[f], b.centres[g]) })
	for place, f := range byCentre {
		number[f] = place
	}
	slices.Sort(b.centres)
	for _, terms := range b.onBase {
		for k := range terms {
			terms[k].function = number[terms[k].function]
		}
	}
}

// colours divides the functions into sets whose centres are at least a distance apart round the period.
func (b *basis) colours(distance, period float64) [][]int {
	var colours [][]int
	for f, x := range b.centres {
		c := slices.IndexFunc(colours, func(members []int) bool {
			return x-b.centres[members[len(members)-1]] >= distance && b.centres[members[0]]+period-x >= distance
		})
		if c < 0 {
			c, colours = len(colours), append(colours, nil)
		}
		colours[c] = append(colours[c], f)
	}
	return colours
}

// nearest returns the member of a colour whose centre is nearest to that of function f, and how near.
func (b *basis) nearest(members []int, f int, period float64) (int, float64) {
	after, _ := slices.BinarySearch(members, f)
	left, right := members[(after+len(members)-1)%len(members)], members[after%len(members)]
	distance := func(g int) float64 { return math.Abs(math.Remainder(b.centres[g]-b.centres[f], period)) }
	if len(members) > 1 && distance(left) < distance(right) {
		return left, distance(left)
	}
	return right, distance(right)
}
