package drawing

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/plot/vg"

	"dropflow/internal/geometry/curve"
)

// The velocity is sampled on square cells of this size on the page. Other lengths count cells.
const (
	cellPoints = 1.25
	separation = 10  // of a new line from the others
	closest    = 2   // that a line may come to another
	traceStep  = 0.5 // along a line
)

// A flowGrid holds velocities at whole coordinates, and marks where lines have passed.
type flowGrid struct {
	nx, ny   int
	velocity []complex128
	taken    []bool
	still    float64 // a speed below this is rounding noise
}

// streamlines returns evenly spread streamlines. perPoint is the length that a point of the page shows.
func streamlines(view region, perPoint float64, velocity func([]complex128) ([]complex128, error)) ([][]complex128, error) {
	cell := cellPoints * perPoint
	g := &flowGrid{nx: int(view.x.length()/cell) + 2, ny: int(view.y.length()/cell) + 2}
	place := func(z complex128) complex128 { return complex(view.x.lo, view.y.lo) + curve.Scale(cell, z) }
	points := make([]complex128, g.nx*g.ny)
	for k := range points {
		points[k] = place(complex(float64(k%g.nx), float64(k/g.nx)))
	}
	var err error
	if g.velocity, err = velocity(points); err != nil {
		return nil, err
	}
	for _, u := range g.velocity {
		if !cmplx.IsNaN(u) {
			g.still = max(g.still, 1e-7*curve.Abs(u))
		}
	}
	lines := g.fill()
	for _, line := range lines {
		for j, z := range line {
			line[j] = place(z)
		}
	}
	return lines, nil
}

// fill starts lines from the fastest places first, so that the main stream is drawn unbroken.
func (g *flowGrid) fill() (lines [][]complex128) {
	g.taken = make([]bool, len(g.velocity))
	var seeds []complex128
	for j := 1; j < g.ny-1; j += 2 {
		for i := 1; i < g.nx-1; i += 2 {
			if seed := complex(float64(i), float64(j)); g.direction(seed) != 0 {
				seeds = append(seeds, seed)
			}
		}
	}
	speed := func(z complex128) float64 { return curve.Abs(g.velocity[g.index(z)]) }
	slices.SortStableFunc(seeds, func(a, b complex128) int { return int(math.Round((speed(b) - speed(a)) / g.still)) })
	for _, seed := range seeds {
		if g.crowded(seed, separation) {
			continue
		}
		line := g.line(seed)
		if float64(len(line))*traceStep < 2*separation {
			continue
		}
		for _, z := range line {
			g.taken[g.index(z)] = true
		}
		lines = append(lines, line)
	}
	return lines
}

func (g *flowGrid) index(z complex128) int { return int(imag(z))*g.nx + int(real(z)) }

func (g *flowGrid) crowded(z complex128, reach int) bool {
	i, j := int(real(z)), int(imag(z))
	for row := max(j-reach, 0); row <= min(j+reach, g.ny-1); row++ {
		if slices.Contains(g.taken[row*g.nx+max(i-reach, 0):row*g.nx+min(i+reach+1, g.nx)], true) {
			return true
		}
	}
	return false
}

// direction interpolates the velocity to unit length. It is 0 off the grid, in solids and at rest.
func (g *flowGrid) direction(z complex128) complex128 {
	x, y := real(z), imag(z)
	if x < 0 || y < 0 || x >= float64(g.nx-1) || y >= float64(g.ny-1) {
		return 0
	}
	k, s, t := g.index(z), complex(x-math.Floor(x), 0), complex(y-math.Floor(y), 0)
	v := g.velocity
	u := (1-t)*((1-s)*v[k]+s*v[k+1]) + t*((1-s)*v[k+g.nx]+s*v[k+g.nx+1])
	if speed := curve.Abs(u); speed > g.still {
		return curve.Scale(1/speed, u)
	}
	return 0
}

// line returns the streamline through a seed, in the direction of the flow.
func (g *flowGrid) line(seed complex128) []complex128 {
	ahead, closed := g.trace(seed, traceStep)
	if closed {
		return append(ahead, seed)
	}
	behind, _ := g.trace(seed, -traceStep)
	slices.Reverse(behind)
	return append(behind, ahead[1:]...)
}

// trace follows the flow by the midpoint rule until it ends, nears another line or meets itself.
func (g *flowGrid) trace(seed complex128, step float64) (line []complex128, closed bool) {
	const recent = 20 // the steps within which a line may stay in one cell
	line = []complex128{seed}
	firstVisit := map[int]int{}
	for z := seed; ; line = append(line, z) {
		z += curve.Scale(step, g.direction(z+curve.Scale(step/2, g.direction(z))))
		if len(line) > recent && curve.Abs(z-seed) < 1 {
			return line, true
		}
		if z == line[len(line)-1] || g.direction(z) == 0 || g.crowded(z, closest) {
			return line, false
		}
		if visit, seen := firstVisit[g.index(z)]; !seen {
			firstVisit[g.index(z)] = len(line)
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
