package boundary

import (
	"math"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/geometry/spatial"
	"dropflow/internal/model"
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/numerics/quadrature"
	"dropflow/internal/ranks"
)

const order = quadrature.Order

// Panel is a part of a drop, solid or wall. Its positions count from the box's corner, and are
// brought near the box by whole periods.
type Panel struct {
	quadrature.Panel
	Body model.Body
	// From and To name its ends along the body; a neighbour shares one. Width is its length in α.
	From, To, Width float64
	// The unknown x on the panel gives the single layer, of Stokeslets, the density φ = SingleCoeff·x,
	// and the double layer, of stresslets, the density μ = DoubleCoeff·x (method.md, "The integral equation").
	SingleCoeff, DoubleCoeff float64
	// ZeroModeOffset, added to a position, gives the y − c of the stresslet's zero mode.
	ZeroModeOffset complex128
	Ends           [2]complex128 // shared with its neighbours; of a drop's panels, only where the drop starts and ends
	Bounds         spatial.Rect
}

// LayDrop sets panels of one length in α on a drop whose Origin is laid at the given place. It leaves their ZeroModeOffset to the caller.
func (e *Env) LayDrop(w *curve.Workspace, panels []Panel, d *model.Drop, origin complex128) {
	modes, n := w.Coefficients(d.Points), len(panels)
	z, first, second := w.OnPanels(modes, n, 0), w.OnPanels(modes, n, 1), w.OnPanels(modes, n, 2)
	for k := range panels {
		p := &panels[k]
		*p = Panel{Body: model.DropBody(d.ID), From: float64(k), To: float64((k + 1) % n),
			Width: 2 * math.Pi / float64(n), DoubleCoeff: d.ViscosityRatio - 1}
		for j := range order {
			i := k*order + j
			p.SetNode(j, e.Lattice.Snapped(origin+z[i]), first[i], second[i], p.Width/2)
		}
		p.Finish(e.Rule)
	}
	start := origin + d.Points[0]
	panels[0].Ends[0], panels[n-1].Ends[1] = start, start
}

// Normal returns the unit normal at node j, which points into the bulk.
func (p *Panel) Normal(j int) complex128 { return curve.Normal(p.Tangents[j]) }

// ViscosityRatio returns that of the panel's body, which is +Inf unless it is a drop.
func (p *Panel) ViscosityRatio() float64 {
	if p.Body.IsDrop() {
		return p.DoubleCoeff + 1
	}
	return math.Inf(1)
}

// Finish completes a panel whose nodes are set.
func (p *Panel) Finish(rule *quadrature.Rule) {
	rule.Fit(&p.Panel)
	p.Bounds = spatial.Around(p.Points[:]...).Widened(p.Length / 100) // the ends lie beyond the nodes
}

// Place reports whether the target, moved back by shift, is p itself or next to it on the same curve.
// If so, the point t of the target is at offset + ratio·t in the parameter of p.
func (p *Panel) Place(target *Panel, shift complex128) (offset, ratio float64, onCurve bool) {
	if target.Body != p.Body {
		return 0, 0, false
	}
	ratio = target.Width / p.Width
	joined := func(i, j int) bool {
		return curve.Abs(target.Points[i]-shift-p.Points[j]) < (p.Length+target.Length)/20
	}
	switch {
	case target.From == p.From && joined(0, 0):
		return 0, 1, true
	case target.From == p.To && joined(0, order-1):
		return 1 + ratio, ratio, true
	case target.To == p.From && joined(order-1, 0):
		return -1 - ratio, ratio, true
	}
	return 0, 0, false
}

// code lists what a ghost needs. The rest follows from [Panel.Finish].
func (p *Panel) code(c *ranks.Codec) {
	ranks.Whole(c, &p.Body)
	c.Float(&p.From, &p.To, &p.Width, &p.SingleCoeff, &p.DoubleCoeff)
	c.Complex(&p.Ends[0], &p.Ends[1], &p.ZeroModeOffset)
	c.Array(buffer.Floats(p.Points[:]))
	c.Array(buffer.Floats(p.Tangents[:]))
	c.Array(p.Speed[:])
	c.Array(p.Curvature[:])
}

// On returns the part of a vector of node values that belongs to panel k.
func On(values []complex128, k int) *quadrature.Vectors {
	return (*quadrature.Vectors)(values[k*order:])
}
