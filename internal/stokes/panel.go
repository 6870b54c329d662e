package stokes

import (
	"math"

	"dropflow/internal/buffer"
	"dropflow/internal/curve"
	"dropflow/internal/model"
	"dropflow/internal/quadrature"
	"dropflow/internal/spatial"
)

const order = quadrature.Order

// vectors is a value for each node of a panel.
type vectors = quadrature.Vectors

// observer stands for the body of a panel on the path across the slab, which has no density.
const observer model.Body = math.MinInt32

// panel is a piece of a drop, solid or wall. Its positions count from the box's corner, and are
// brought near the box by whole periods.
type panel struct {
	quadrature.Panel
	body model.Body
	// from and to name its ends along the body; a neighbour shares one. width is its length in α.
	from, to, width float64
	// The unknown x on the panel is the density φ = single·x and μ = double·x of the two layers.
	single, double float64
	// lever is what turns a position into the y − c of the stresslet's zero mode.
	lever  complex128
	bounds spatial.Rect
}

func (p *panel) isDrop() bool { return p.body >= 0 }

func (p *panel) normal(j int) complex128 { return curve.Normal(p.Tangents[j]) }

// finish completes a panel whose nodes are set.
func (p *panel) finish(rule *quadrature.Rule) {
	rule.Fit(&p.Panel)
	p.bounds = spatial.Around(p.Points[:]...).Widened(p.Length / 100) // the ends lie beyond the nodes
}

// place returns where the point t of a target panel lies in p's own parameter, if the target, moved
// back by shift, is p itself or next to it on the same curve.
func (p *panel) place(target *panel, shift complex128) (offset, ratio float64, onCurve bool) {
	if target.body != p.body {
		return 0, 0, false
	}
	ratio = target.width / p.width
	joined := func(i, j int) bool {
		return curve.Abs(target.Points[i]-shift-p.Points[j]) < (p.Length+target.Length)/20
	}
	switch {
	case target.from == p.from && joined(0, 0):
		return 0, 1, true
	case target.from == p.to && joined(0, order-1):
		return 1 + ratio, ratio, true
	case target.to == p.from && joined(order-1, 0):
		return -1 - ratio, ratio, true
	}
	return 0, 0, false
}

// packedPanel is the length of a panel in a message.
const packedPanel = 6 + 6*order

func (p *panel) pack(message []float64) []float64 {
	message = append(message, float64(p.body), p.from, p.to, p.width, p.single, p.double)
	message = append(append(message, buffer.Floats(p.Points[:])...), buffer.Floats(p.Tangents[:])...)
	return append(append(message, p.Speed[:]...), p.Curvature[:]...)
}

func (p *panel) unpack(rule *quadrature.Rule, message []float64) {
	*p = panel{body: model.Body(message[0]), from: message[1], to: message[2], width: message[3], single: message[4], double: message[5]}
	message = message[6:]
	for _, part := range [...][]float64{buffer.Floats(p.Points[:]), buffer.Floats(p.Tangents[:]), p.Speed[:], p.Curvature[:]} {
		message = message[copy(part, message):]
	}
	p.finish(rule)
}

// on returns the part of a vector of node values that belongs to panel k.
func on(values []complex128, k int) *vectors { return (*vectors)(values[k*order:]) }

// wrapped returns x moved by whole periods into [0, period).
func wrapped(x, period float64) float64 { return x - period*math.Floor(x/period) }

// intoBox returns a point of the user's plane, counted from the box's corner and moved into the box.
func intoBox(problem *model.Problem, z complex128) complex128 {
	z -= problem.Corner
	return complex(wrapped(real(z), problem.Box[0]), wrapped(imag(z), problem.Box[1]))
}
