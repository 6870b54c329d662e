package drawing

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/plot/vg"

	"dropflow/internal/geometry/curve"
)

// These lengths count the cells of the flow's grid.
const (
	separation = 10  // of a new line from the others
	closest    = 2   // that a line may come to another
	traceStep  = 0.5 // along a line
)

// A tracer follows the flow on a grid, and marks where lines have passed.
type tracer struct {
	*flowGrid
	taken []bool
	still float64 // a speed below this is rounding noise
}

// streamlines returns evenly spread ones. They start from the fastest places first, so that the main stream is drawn unbroken.
func (g *flowGrid) streamlines() (lines [][]complex128) {
	tr := &tracer{flowGrid: g, taken: make([]bool, len(g.samples))}
	for _, sample := range g.samples {
		if !cmplx.IsNaN(sample.Velocity) {
			tr.still = max(tr.still, 1e-7*curve.Abs(sample.Velocity))
		}
	}
	var seeds []complex128
	for j := 1; j < tr.ny-1; j += 2 {
		for i := 1; i < tr.nx-1; i += 2 {
			if seed := complex(float64(i), float64(j)); tr.direction(seed) != 0 {
				seeds = append(seeds, seed)
			}
		}
	}
	speed := func(z complex128) float64 { return curve.Abs(g.samples[tr.index(z)].Velocity) }
	slices.SortStableFunc(seeds, func(a, b complex128) int { return int(math.Round((speed(b) - speed(a)) / tr.still)) })
	for _, seed := range seeds {
		if tr.crowded(seed, separation) {
			continue
		}
		line := tr.line(seed)
		if float64(len(line))*traceStep < 2*separation {
			continue
		}
		for j, z := range line {
			tr.taken[tr.index(z)], line[j] = true, g.place(z)
		}
		lines = append(lines, line)
	}
	return lines
}

func (tr *tracer) index(z complex128) int { return int(imag(z))*tr.nx + int(real(z)) }

func (tr *tracer) crowded(z complex128, reach int) bool {
	i, j := int(real(z)), int(imag(z))
	for row := max(j-reach, 0); row <= min(j+reach, tr.ny-1); row++ {
		if slices.Contains(tr.taken[row*tr.nx+max(i-reach, 0):row*tr.nx+min(i+reach+1, tr.nx)], true) {
			return true
		}
	}
	return false
}

// direction interpolates the velocity to unit length. It is 0 off the grid, in solids and at rest.
func (tr *tracer) direction(z complex128) complex128 {
	x, y := real(z), imag(z)
	if x < 0 || y < 0 || x >= float64(tr.nx-1) || y >= float64(tr.ny-1) {
		return 0
	}
	var u complex128
	nodes, weights := tr.around(z)
	for i, node := range nodes {
		u += curve.Scale(weights[i], tr.samples[node].Velocity)
	}
	if speed := curve.Abs(u); speed > tr.still {
		return curve.Scale(1/speed, u)
	}
	return 0
}

// line returns the streamline through a seed, in the direction of the flow.
func (tr *tracer) line(seed complex128) []complex128 {
	ahead, closed := tr.trace(seed, traceStep)
	if closed {
		return append(ahead, seed)
	}
	behind, _ := tr.trace(seed, -traceStep)
	slices.Reverse(behind)
	return append(behind, ahead[1:]...)
}

// trace follows the flow by the midpoint rule until it ends, nears another line or meets itself.
func (tr *tracer) trace(seed complex128, step float64) (line []complex128, closed bool) {
	const recent = 20 // the steps within which a line may stay in one cell
	line = []complex128{seed}
	firstVisit := map[int]int{}
	for z := seed; ; line = append(line, z) {
		z += curve.Scale(step, tr.direction(z+curve.Scale(step/2, tr.direction(z))))
		if len(line) > recent && curve.Abs(z-seed) < 1 {
			return line, true
		}
		if z == line[len(line)-1] || tr.direction(z) == 0 || tr.crowded(z, closest) {
			return line, false
		}
		if visit, seen := firstVisit[tr.index(z)]; !seen {
			firstVisit[tr.index(z)] = len(line)
		} else if len(line)-visit > recent {
			return line, false
		}
	}
}

// paintStreamline draws a line with arrowheads about 200 points apart.
func (a axes) paintStreamline(line []complex128) {
	a.stroke(pen(streamColor(), 0.4), a.path(line, 0))
	arrows := 1 + int(float64(len(line))*traceStep*cellPoints/200)
	for k := range arrows {
		j := (2*k + 1) * len(line) / (2 * arrows)
		tail, ahead := a.point(line[j]), a.point(line[j+1])
		along := ahead.Sub(tail).Scale(vg.Length(1 / distance(ahead, tail)))
		across := vg.Point{X: -along.Y, Y: along.X}.Scale(1.2)
		if tip := tail.Add(along.Scale(4)); a.Contains(tail) && a.Contains(tip) {
			a.FillPolygon(streamColor(), []vg.Point{tip, tail.Add(across), tail.Sub(across)})
		}
	}
}
