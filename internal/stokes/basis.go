package stokes

import (
	"cmp"
	"math"
	"slices"

	"dropflow/internal/spatial"
)

// basis is the coarse functions ψ on the solids: hats on the walls, whose knots are ends of spans so
// that any panels integrate them exactly, and exp(ijα) on closed solids. Each has a complex coefficient.
type basis struct {
	centres []float64 // in x, ascending, in the box
	widest  float64   // how far in x any function reaches from its centre
	onSpan  [][]term  // by span
}

// term is one function on one span: linear between two values at its ends, times exp(i·wave·α).
type term struct {
	function int
	ends     [2]float64
	wave     int
}

// maxDenseFunctions bounds the coarse matrix where all solids couple to all.
const maxDenseFunctions = 2560

func newBasis(l *layers) *basis {
	b, layout := &basis{onSpan: make([][]term, len(l.layout.spans))}, l.layout
	closed, together := len(layout.solids), float64(len(layout.solids))
	if layout.channel != nil {
		closed -= 2
		together = float64(closed) * min(1, 2*probeSeparation*l.problem.Box[1]/l.problem.Box[0])
		gaps := wallGaps(l)
		b.addHats(l.environment, &layout.solids[closed], gaps)
		b.addHats(l.environment, &layout.solids[closed+1], gaps)
	}
	waves := 8
	if together > 64 {
		waves = 6
	}
	for waves > 0 && together*float64(waves) > maxDenseFunctions {
		waves -= 2
	}
	for k := range closed {
		b.addWaves(l.environment, k, waves)
	}
	b.sort()
	return b
}

// wallGaps returns, by span, the gap from a wall to the nearest solid, up to a quarter of the width.
func wallGaps(l *layers) []float64 {
	within := l.layout.channel.width / 4
	var nearby neighbourhood
	nearby.gather(l.environment, l.panels, noMargin, l.extentOf(l.panels, noMargin).Widened(within))
	gaps := slices.Repeat([]float64{-within}, len(l.layout.spans))
	for k := range l.panels {
		if p := &l.panels[k]; p.body != observer {
			span, _, _ := l.layout.spanOf(p)
			gap, _ := nearestFace(l.rule, nearby.facing(nil, p, within), p.body, p.Points[order/2], p.Tangents[order/2], within)
			gaps[span] = max(gaps[span], -gap.Width)
		}
	}
	l.Comm.Max(gaps)
	for k := range gaps {
		gaps[k] = -gaps[k]
	}
	return gaps
}

// addHats puts knots along a wall about as far apart as the gap there is wide.
func (b *basis) addHats(e *environment, wall *laidSolid, gaps []float64) {
	spans, first := e.layout.spans, len(b.centres)
	longest := wall.measures.Perimeter / 4
	for start, last := wall.first, wall.first+wall.count; start < last; {
		end, length, allowed := start+1, spans[start].length, min(gaps[start], longest)
		for end < last && length+spans[end].length/2 < min(allowed, gaps[end]) {
			end, length, allowed = end+1, length+spans[end].length, min(allowed, gaps[end])
		}
		this, next := len(b.centres), len(b.centres)+1
		if end == last {
			next = first
		}
		knot, _, _ := wall.trace.At(spans[start].from)
		b.centres, b.widest = append(b.centres, wrapped(real(wall.origin+knot), e.problem.Box[0])), max(b.widest, length)
		for along := 0.0; start < end; start++ {
			from, to := along/length, (along+spans[start].length)/length
			b.onSpan[start] = []term{{function: this, ends: [2]float64{1 - from, 1 - to}}, {function: next, ends: [2]float64{from, to}}}
			along += spans[start].length
		}
	}
}

// addWaves gives closed solid k the wavenumbers 1 − waves/2 to waves/2, which hold its rigid motions.
func (b *basis) addWaves(e *environment, k, waves int) {
	solid, terms := &e.layout.solids[k], make([]term, waves)
	bounds := spatial.Around(e.problem.Solids[k].Points...)
	for j := range terms {
		terms[j] = term{len(b.centres), [2]float64{1, 1}, j + 1 - waves/2}
		b.centres = append(b.centres, wrapped(real(solid.origin+(bounds.Lo+bounds.Hi)/2), e.problem.Box[0]))
	}
	b.widest = max(b.widest, real(bounds.Hi-bounds.Lo)/2)
	for span := range solid.count {
		b.onSpan[solid.first+span] = slices.Clone(terms)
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
	for _, terms := range b.onSpan {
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
