package domain

import (
	"math"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/numerics/quadrature"
	"dropflow/internal/stokes/boundary"
)

// channel is a periodic box that holds two walls (method.md, "Channels"). All that lies between the top wall and the next
// image of the bottom wall is one slab, whose fictitious flux must be taken off the box's. It is
// measured on a path through the slab, from where one wall's period starts to where the other's does.
type channel struct {
	box
	length, height float64 // of the box
	width          float64 // the mean distance between the walls
	bottom, top    wall
	path           [4]complex128 // the corners of the flux path
}

// wall is one of a channel's two.
type wall struct {
	Placement
	solid      int     // its index among the solids
	meanHeight float64 // from the box's corner
}

// seams is where the periods of the top wall and of the bottom wall start: at these parameters, and these places in the box.
type seams struct {
	TopStart, BottomStart float64
	Top, Bottom           complex128
}

// findSeams starts the top wall's period at its highest point, and ends the bottom wall's at the
// nearest of its lowest. From those a vertical line leaves the fluid at once, overhangs or not.
func findSeams(problem *model.Problem) (s seams) {
	var w curve.Workspace
	bottom, top := problem.Walls()
	lowest, highest, corner := bottom.Extent(&w).Lowest, top.Extent(&w).Highest, imag(problem.Corner)
	slack := (problem.Box[1] - (highest - lowest)) / 1000
	s.TopStart, s.Top = extreme(&w, laid(problem, top), highest-corner, slack, func(float64) float64 { return 0 })
	s.BottomStart, s.Bottom = extreme(&w, laid(problem, bottom), lowest-corner, slack,
		func(x float64) float64 { return math.Abs(math.Remainder(x-real(s.Top), problem.Box[0])) })
	return s
}

// laid returns a wall with its origin in the box.
func laid(problem *model.Problem, wall *model.Solid) curve.Curve {
	c := wall.Curve
	c.Origin = complex(problem.WrapX(real(c.Origin-problem.Corner)), imag(c.Origin-problem.Corner))
	return c
}

func newChannel(problem *model.Problem, s seams) *channel {
	var w curve.Workspace
	bottomWall, topWall := problem.Walls()
	low, high := bottomWall.Extent(&w), topWall.Extent(&w)
	length, height := problem.Box[0], problem.Box[1]
	c := &channel{box: box{problem}, length: length, height: height, width: high.Mean - low.Mean}
	bottom, top := &c.bottom, &c.top
	bottom.solid, top.solid = problem.WallIndices()
	bottom.meanHeight, top.meanHeight = low.Mean-imag(problem.Corner), high.Mean-imag(problem.Corner)
	bottom.Origin, top.Origin = laid(problem, bottomWall).Origin, laid(problem, topWall).Origin
	bottom.Start, top.Start = s.BottomStart, s.TopStart

	a, b := s.Top, s.Bottom
	periods := complex(length*math.Round(real(a-b)/length), 0)
	bottom.Origin += periods + complex(length, 0) // it runs towards −x, so its left end is a period on
	b += periods + complex(0, height)

	middle := (imag(a) + imag(b)) / 2
	c.path = [4]complex128{a, complex(real(a), middle), complex(real(b), middle), b}
	top.Centre = complex(real(a)+length/2, height/2)
	bottom.Centre = top.Centre
	return c
}

// extreme returns, of the samples within slack of the given height, the one of least cost.
func extreme(w *curve.Workspace, shape curve.Curve, height, slack float64, cost func(x float64) float64) (alpha float64, at complex128) {
	n, least := 4*max(len(shape.Points), 16), math.Inf(1)
	shape.Points = w.Resample(shape.Points, n)
	for j, z := range shape.Positions() {
		trial := 2 * math.Pi * float64(j) / float64(n)
		if math.Abs(imag(z)-height) <= slack && cost(real(z)) < least {
			alpha, at, least = trial, z, cost(real(z))
		}
	}
	return alpha, at
}

func (c *channel) Width() float64 { return c.width }

func (c *channel) AveragingArea() float64 { return c.length * c.width }

func (c *channel) Place(k int) Placement {
	switch k {
	case c.bottom.solid:
		return c.bottom.Placement
	case c.top.solid:
		return c.top.Placement
	}
	return c.box.Place(k)
}

func (c *channel) Beyond(z complex128) (model.Body, bool) {
	y := imag(z - c.problem.Corner)
	if y < 0 {
		return model.SolidBody(c.bottom.solid), true
	}
	return model.SolidBody(c.top.solid), y >= c.height
}

// Behind takes a wall's image above or below the box for the far side of the slab, which belongs to the other wall.
func (c *channel) Behind(surface model.Body, shift complex128) model.Body {
	bottom, top := model.SolidBody(c.bottom.solid), model.SolidBody(c.top.solid)
	switch {
	case imag(shift) != 0 && surface == bottom:
		return top
	case imag(shift) != 0 && surface == top:
		return bottom
	}
	return surface
}

func (*channel) DriveUnknowns() int { return 1 }

// Driven is along the channel. Where the pressure gradient is given, the imaginary part of the drive's unknown
// is the flow rate over H, which the solve then finds without a further sum.
func (*channel) Driven(drive complex128) Linear { return Linear{Uniform: complex(real(drive), 0)} }

func (c *channel) Constraint(t Totals, weightedLength float64) (have, want complex128) {
	if c.problem.Drive.Kind == model.FlowRate {
		return complex(c.flowRate(t)/c.height, imag(t.Drive)), curve.Scale(1/c.height, c.problem.Drive.Value)
	}
	have, want = c.box.Constraint(t, weightedLength)
	return complex(real(have), imag(t.Drive)-c.flowRate(t)/c.height), want
}

// flowRate returns H U_x − ∫ R·ν ds (method.md, "Channels"). The totals' flux lacks the constant part of R.
func (c *channel) flowRate(t Totals) float64 {
	pathNormal := curve.Normal(c.path[3] - c.path[0]) // ∫ ν ds
	return c.height*real(t.Drive) - t.Flux - curve.Dot(c.Driven(t.Drive).Uniform+t.ZeroMode, pathNormal)
}

// FluxPath doubles the panels' lengths away from each wall. Those that run along the slab are as long as it is thin.
func (c *channel) FluxPath(rule *quadrature.Rule, endLength func(int) float64, keep func(complex128) bool) []boundary.Panel {
	var panels []boundary.Panel
	add := func(from, to complex128) {
		if from == to || !keep(from) {
			return
		}
		p := boundary.Panel{Body: model.FluxPath}
		for j, node := range rule.Nodes {
			p.SetNode(j, from+curve.Scale((1+node)/2, to-from), to-from, 0, 0.5)
		}
		shift := complex(c.problem.WrapX(real(p.Points[0]))-real(p.Points[0]), 0)
		for j := range p.Points {
			p.Points[j] += shift
		}
		p.Finish(rule)
		panels = append(panels, p)
	}
	rise := imag(c.path[1] - c.path[0])
	for near, far := 0.0, min(endLength(c.top.solid), rise); near < rise; near, far = far, min(2*far, rise) {
		add(c.path[0]+complex(0, near), c.path[0]+complex(0, far))
	}
	for near, far := 0.0, min(endLength(c.bottom.solid), rise); near < rise; near, far = far, min(2*far, rise) {
		add(c.path[3]-complex(0, far), c.path[3]-complex(0, near))
	}
	run := c.path[2] - c.path[1]
	count := math.Ceil(math.Abs(real(run)) / (2 * rise) * (1 - 1e-9))
	for i := 0.0; i < count && curve.Abs(run) > 1e-14*rise; i++ {
		add(c.path[1]+curve.Scale(i/count, run), c.path[1]+curve.Scale((i+1)/count, run))
	}
	return panels
}

// CompleteLoads adds to each wall's force the terms of F_x beyond η ∫ q_x ds (method.md, "Channels").
func (c *channel) CompleteLoads(flow *model.Flow, sums LoadSums) {
	drive := c.problem.Drive
	if drive.Kind == model.PressureGradient {
		flow.FlowRate, flow.PressureGradient = c.height*imag(sums.Drive), complex(real(drive.Value), 0)
	} else {
		flow.FlowRate, flow.PressureGradient = real(drive.Value), complex(1/c.problem.Area()*real(sums.Force), 0)
	}
	pressureRise := real(sums.Force) / c.height
	complete := func(w *wall, sign float64) {
		flow.Forces[w.solid] += complex(sign*sums.Shear/c.height+pressureRise*(c.height/2+sign*(w.meanHeight-c.height/2)), 0)
		flow.Torques[w.solid] = 0
	}
	complete(&c.bottom, 1)
	complete(&c.top, -1)
}

func (c *channel) GradientWork(flow model.Flow) float64 {
	return -real(flow.PressureGradient) * flow.FlowRate * c.length
}

// MeanPressure counts y from the middle of the box. The gradient across a channel is fictitious, and
// only cancels a slope of the periodic part of the pressure.
func (c *channel) MeanPressure(gradient, z complex128) float64 {
	return curve.Dot(gradient, z-complex(0, imag(c.problem.Corner)+c.height/2))
}
