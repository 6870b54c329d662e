// Package geometry finds which bodies are near each other, how far a point is from a curve, and
// where curves touch. It is exact to rounding and has no length scale of its own.
package geometry

import (
	"math"

	"dropflow/internal/geometry/curve"
)

// Index finds the discs near a point, periodic images included. Discs of each octave of size have
// a hashed grid of their own, so a search among discs no smaller than its reach takes constant time.
type Index struct {
	periods [2]float64 // 0 in a direction that is not periodic
	largest float64
	levels  []*level // by octave; nil if empty
	buckets []int32  // 1 + the latest entry in each
	entries []entry
	// upward is the second period of a skewed lattice, or 0. The discs are then kept in the first row of boxes.
	upward complex128
}

type level struct {
	radius  float64
	side    [2]float64
	cells   [2]int // in a period, or 0
	members []int32
}

type entry struct {
	center   complex128
	radius   float64
	cell     [2]int // within the period
	id, next int32
	octave   int
	moved    complex128 // into the first row of a skewed lattice
}

// NewIndex returns an empty index on the scene's lattice, for about count discs of radius up to largest.
func (s *Scene) NewIndex(count int, largest float64) *Index {
	x := &Index{periods: s.Periods, largest: largest, buckets: make([]int32, 4*count+1), entries: make([]entry, 0, count)}
	if s.Skew != 0 {
		x.periods[1], x.upward = 0, complex(s.Skew, s.Periods[1])
	}
	return x
}

// Add puts in a disc.
func (x *Index) Add(id int, center complex128, radius float64) {
	octave := min(max(math.Ilogb(x.largest/radius), 0), 40)
	for len(x.levels) <= octave {
		x.levels = append(x.levels, nil)
	}
	if x.levels[octave] == nil {
		x.levels[octave] = x.newLevel(math.Ldexp(x.largest, -octave))
	}
	l, e := x.levels[octave], entry{center: center, radius: radius, id: int32(id), octave: octave}
	if x.upward != 0 {
		e.moved = curve.Scale(-math.Floor(imag(center)/imag(x.upward)), x.upward)
		e.center += e.moved
	}
	for axis, coordinate := range [2]float64{real(e.center), imag(e.center)} {
		e.cell[axis] = wrap(l.cell(axis, coordinate), l.cells[axis])
	}
	bucket := x.bucket(octave, e.cell)
	e.next, *bucket = *bucket, int32(len(x.entries)+1)
	l.members = append(l.members, int32(len(x.entries)))
	x.entries = append(x.entries, e)
}

func (x *Index) newLevel(radius float64) *level {
	l := &level{radius: radius, side: [2]float64{2 * radius, 2 * radius}}
	for axis, period := range x.periods {
		if period > 0 {
			l.cells[axis] = int(min(max(period/(2*radius), 1), 1<<40))
			l.side[axis] = period / float64(l.cells[axis])
		}
	}
	return l
}

func (l *level) cell(axis int, coordinate float64) int {
	return int(min(max(math.Floor(coordinate/l.side[axis]), -0x1p60), 0x1p60))
}

func wrap(cell, cells int) int {
	if cells == 0 || cell >= 0 && cell < cells {
		return cell
	}
	return (cell%cells + cells) % cells
}

// bucket keeps the cells of a column together in memory.
func (x *Index) bucket(octave int, cell [2]int) *int32 {
	column := uint64(cell[0]*64+octave) * 0x9e3779b97f4a7c15 >> 32
	return &x.buckets[uint32(column+uint64(cell[1]))%uint32(len(x.buckets))]
}

// Near calls visit for each image of a disc that comes within reach of a point. The image is the
// disc moved by shift.
func (x *Index) Near(point complex128, reach float64, visit func(id int, shift complex128)) {
	if x.upward == 0 {
		x.nearInRow(point, reach, visit)
		return
	}
	height := imag(x.upward)
	first, last := periodsWithin(imag(point)-height/2, reach+x.largest+0.51*height, height)
	for j := first; j <= last; j++ {
		row := curve.Scale(float64(j), x.upward)
		x.nearInRow(point-row, reach, func(id int, shift complex128) { visit(id, shift+row) })
	}
}

// nearInRow is Near without the skewed period.
func (x *Index) nearInRow(point complex128, reach float64, visit func(id int, shift complex128)) {
	for octave, l := range x.levels {
		if l == nil {
			continue
		}
		first, last, cells := l.span(point, reach+l.radius)
		if cells > 2*float64(len(l.members)) {
			for _, member := range l.members {
				x.images(&x.entries[member], point, reach, visit)
			}
			continue
		}
		for i := first[0]; i <= last[0]; i++ {
			for j := first[1]; j <= last[1]; j++ {
				cell := [2]int{wrap(i, l.cells[0]), wrap(j, l.cells[1])}
				for next := *x.bucket(octave, cell); next > 0; next = x.entries[next-1].next {
					if e := &x.entries[next-1]; e.cell == cell && e.octave == octave {
						x.images(e, point, reach, visit)
					}
				}
			}
		}
	}
}

// span returns the cells within a distance of a point, each at most once, and how many they are.
func (l *level) span(point complex128, distance float64) (first, last [2]int, cells float64) {
	cells = 1
	for axis, coordinate := range [2]float64{real(point), imag(point)} {
		first[axis], last[axis] = l.cell(axis, coordinate-distance), l.cell(axis, coordinate+distance)
		if l.cells[axis] > 0 {
			last[axis] = min(last[axis], first[axis]+l.cells[axis]-1)
		}
		cells *= float64(last[axis] - first[axis] + 1)
	}
	return first, last, cells
}

func (x *Index) images(e *entry, point complex128, reach float64, visit func(id int, shift complex128)) {
	offset, distance := point-e.center, reach+e.radius
	firstI, lastI := periodsWithin(real(offset), distance, x.periods[0])
	firstJ, lastJ := periodsWithin(imag(offset), distance, x.periods[1])
	for i := firstI; i <= lastI; i++ {
		for j := firstJ; j <= lastJ; j++ {
			shift := complex(float64(i)*x.periods[0], float64(j)*x.periods[1])
			if curve.Dot(offset-shift, offset-shift) <= distance*distance {
				visit(int(e.id), shift+e.moved)
			}
		}
	}
}

// periodsWithin returns the range of k for which k·period is within a distance of offset.
func periodsWithin(offset, distance, period float64) (first, last int) {
	if period == 0 {
		return 0, 0
	}
	return int(math.Ceil((offset - distance) / period)), int(math.Floor((offset + distance) / period))
}
