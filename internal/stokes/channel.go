package stokes

import (
	"math"

	"dropflow/internal/curve"
	"dropflow/internal/model"
	"dropflow/internal/quadrature"
)

// channel is what two walls add to a periodic box. All that lies between the top wall and the next
// image of the bottom wall is one slab, whose fictitious flux must be taken off the box's. It is
// measured on a path through the slab, from where one wall's period starts to where the other's does.
type channel struct {
	width       float64    // the mean
	meanHeights [2]float64 // of the bottom and the top wall, from the box's corner
	centre      complex128 // the c of both walls' zero mode
	path        [4]complex128
}

// newChannel starts the top wall's period at its highest point, and ends the bottom wall's at the
// nearest of its lowest. From those a vertical line leaves the fluid at once, overhangs or not.
func newChannel(problem *model.Problem, w *curve.Workspace, walls []laidSolid) *channel {
	bottomWall, topWall := problem.Walls()
	bottom, top := &walls[0], &walls[1]
	low, high := bottomWall.Extent(w), topWall.Extent(w)
	length, height := problem.Box[0], problem.Box[1]
	c := &channel{width: high.Mean - low.Mean, meanHeights: [2]float64{low.Mean - imag(problem.Corner), high.Mean - imag(problem.Corner)}}
	margin := height - (high.Highest - low.Lowest)

	var a, b complex128
	top.start, a = top.extreme(len(topWall.Points), high.Highest-imag(problem.Corner), margin/1000, func(float64) float64 { return 0 })
	bottom.start, b = bottom.extreme(len(bottomWall.Points), low.Lowest-imag(problem.Corner), margin/1000,
		func(x float64) float64 { return math.Abs(math.Remainder(x-real(a), length)) })
	periods := complex(length*math.Round(real(a-b)/length), 0)
	bottom.origin += periods + complex(length, 0) // it runs towards −x, so its left end is a period on
	b += periods + complex(0, height)

	middle := (imag(a) + imag(b)) / 2
	c.path = [4]complex128{a, complex(real(a), middle), complex(real(b), middle), b}
	c.centre = complex(real(a)+length/2, height/2)
	return c
}

// extreme returns, of the samples within slack of the given height, the one of least cost.
func (s *laidSolid) extreme(points int, height, slack float64, cost func(x float64) float64) (alpha float64, at complex128) {
	n, least := 4*max(points, 16), math.Inf(1)
	for j := range n {
		trial := 2 * math.Pi * float64(j) / float64(n)
		z, _, _ := s.trace.At(trial)
		if z += s.origin; math.Abs(imag(z)-height) <= slack && cost(real(z)) < least {
			alpha, at, least = trial, z, cost(real(z))
		}
	}
	return alpha, at
}

// crossing returns ∫ ν ds along the path.
func (c *channel) crossing() complex128 { return curve.Normal(c.path[3] - c.path[0]) }

// observers returns those of the path's panels that keep accepts, by a point of each. They start from the
// walls at the given lengths and double; between the walls they are as long as the slab is thin.
func (c *channel) observers(rule *quadrature.Rule, topLength, bottomLength float64, keep func(complex128) bool) []panel {
	var panels []panel
	add := func(from, to complex128) {
		if from == to || !keep(from) {
			return
		}
		p := panel{body: observer}
		for j, node := range rule.Nodes {
			p.SetNode(j, from+curve.Scale((1+node)/2, to-from), to-from, 0, 0.5)
		}
		p.finish(rule)
		panels = append(panels, p)
	}
	rise := imag(c.path[1] - c.path[0])
	for near, far := 0.0, min(topLength, rise); near < rise; near, far = far, min(2*far, rise) {
		add(c.path[0]+complex(0, near), c.path[0]+complex(0, far))
	}
	for near, far := 0.0, min(bottomLength, rise); near < rise; near, far = far, min(2*far, rise) {
		add(c.path[3]-complex(0, far), c.path[3]-complex(0, near))
	}
	run := c.path[2] - c.path[1]
	count := math.Ceil(math.Abs(real(run)) / (2 * rise) * (1 - 1e-9))
	for i := 0.0; i < count && curve.Abs(run) > 1e-14*rise; i++ {
		add(c.path[1]+curve.Scale(i/count, run), c.path[1]+curve.Scale((i+1)/count, run))
	}
	return panels
}
