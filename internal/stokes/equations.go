package stokes

import (
	"math"

	"dropflow/ewald"
	"dropflow/internal/buffer"
	"dropflow/internal/curve"
	"dropflow/internal/model"
	"dropflow/internal/teamwork"
)

// equations is the linear system on a set of layers. With R = U + S[φ] + D[μ], its rows are
//
//	drop, λ ≤ 1:  u − 2R/(1+λ) + (1−λ)/(1+λ) n ∮u·n ds/perimeter = 0
//	drop, λ > 1:  x − R = 0, where x = Πu + (1+λ)(u − Πu)/2 and R leaves out the rigid motion Πu
//	solid:        q − R = −(the solid's velocity)
//
// and, where U is unknown, the drive. A vector holds a complex number for each node and then one for U,
// which is zero but on rank 0. The observers' entries stay zero.
type equations struct {
	*layers
	coarse *coarseSpace // nil without solids
	drops  []dropPanels
	// known is the totals of the drops' force, which is on the right-hand side.
	known totals
	// uniform is the constant part of R, for the threads that combine it with the rest.
	uniform complex128
	// carried is what the layers carry for the unknowns: q, u, or u − Πu.
	unknowns, carried []complex128
	split, combine    func(share int)
}

func newEquations(l *layers) *equations {
	q := &equations{layers: l}
	q.split, q.combine = q.splitShare, q.combineShare
	return q
}

// size returns the length of this rank's vectors, in complex numbers.
func (q *equations) size() int { return order*len(q.panels) + 1 }

// driveScale weighs the drive's row and U like a field over the solids.
func (e *environment) driveScale() float64 { return math.Sqrt(float64(order * len(e.layout.spans))) }

// givenVelocity returns the part of U that is not unknown.
func (e *environment) givenVelocity() complex128 {
	if e.problem.Drive.Kind == model.MeanVelocity {
		return e.problem.Drive.Value
	}
	return 0
}

// flowRate returns the flux through a channel, for the totals of a flow.
func (e *environment) flowRate(t totals) float64 {
	return e.problem.Box[1]*real(t.uniform) - real(t.flux) - curve.Dot(t.uniform+t.zeroMode, e.layout.channel.crossing())
}

// driven returns the quantity that the drive fixes, as a velocity: that of the totals, and the one wanted.
func (e *environment) driven(t totals) (have, want complex128) {
	p := e.problem
	switch p.Drive.Kind {
	case model.FlowRate:
		return complex(e.flowRate(t)/p.Box[1], 0), curve.Scale(1/p.Box[1], p.Drive.Value)
	case model.PressureGradient:
		if p.IsChannel() {
			t.force = complex(real(t.force), 0)
		}
		scale := -1 / e.layout.weightedLength
		return curve.Scale(scale, t.force), curve.Scale(scale*p.Box[0]*p.Box[1], p.Drive.Value)
	default:
		return 0, 0
	}
}

// evaluate sets dst to the layers that carry x, without their constant part, and returns the totals.
func (q *equations) evaluate(plan *ewald.Plan, dst, x []complex128) totals {
	t := q.sum(plan, dst, x)
	if q.problem.Drive.Kind != model.MeanVelocity {
		t.uniform = curve.Scale(1/q.driveScale(), x[len(x)-1])
	}
	return q.reduce(t)
}

// carry returns what the layers carry for the unknowns x, and notes the drops' rigid motions.
func (q *equations) carry(x []complex128) []complex128 {
	q.unknowns, q.carried = x, buffer.Resized(q.carried, len(x))
	copy(q.carried, x[:q.fixedCount*order])
	q.carried[len(x)-1] = x[len(x)-1]
	q.Team.Run(q.split)
	return q.carried
}

func (q *equations) splitShare(share int) {
	for k, hi := teamwork.Share(len(q.drops), q.Team.Size(), share); k < hi; k++ {
		d := &q.drops[k]
		carried, points := d.nodes(q.carried), d.nodes(q.points)
		if copy(carried, d.nodes(q.unknowns)); d.lambda > 1 {
			d.rigid.fit(carried, points, q.weights[d.first*order:], d.perimeter)
			for i, x := range carried {
				carried[i] = curve.Scale(2/(1+d.lambda), x-d.rigid.at(points[i]))
			}
		}
	}
}

// Apply sets dst to A·x.
func (q *equations) Apply(dst, x []float64) { q.apply(q.plan, dst, x) }

// ApplyRoughly does the same by the rough sum.
func (q *equations) ApplyRoughly(dst, x []float64) {
	if q.roughIsStale {
		q.roughPlan.SetPoints(q.points, len(q.points))
		q.roughIsStale = false
	}
	q.apply(q.roughPlan, dst, x)
}

// RoughError returns the rough sum's RMS error, which is well below the largest that its plan allows.
func (q *equations) RoughError() float64 {
	if q.roughPlan == nil {
		return math.Inf(1)
	}
	return roughTolerance / 4
}

func (q *equations) apply(plan *ewald.Plan, dst, x []float64) {
	rows := buffer.Complexes(dst)
	t := q.evaluate(plan, rows, q.carry(buffer.Complexes(x)))
	q.uniform = t.uniform + t.zeroMode
	q.Team.Run(q.combine)
	have, _ := q.driven(t)
	rows[len(rows)-1] = q.driveRow(have)
}

func (q *equations) driveRow(value complex128) complex128 {
	if q.Comm.Rank() != 0 {
		return 0
	}
	return curve.Scale(q.driveScale(), value)
}

func (q *equations) combineShare(share int) {
	rows, x := q.dst, q.unknowns
	for k, hi := teamwork.Share(q.fixedCount, q.Team.Size(), share); k < hi; k++ {
		if q.panels[k].body == observer {
			*on(rows, k) = vectors{}
			continue
		}
		for i := k * order; i < (k+1)*order; i++ {
			rows[i] = x[i] - rows[i] - q.uniform
		}
	}
	lo, hi := teamwork.Share(len(q.drops), q.Team.Size(), share)
	for _, d := range q.drops[lo:hi] {
		// The leak is zero in the solution. Its term removes the null vectors of bubbles.
		leak := 0.0
		for i := d.first * order; i < d.end*order && d.lambda < 1; i++ {
			leak += q.weights[i] * curve.Dot(x[i], q.normals[i])
		}
		leak *= (1 - d.lambda) / (1 + d.lambda) / d.perimeter
		factor := d.rowFactor()
		for i := d.first * order; i < d.end*order; i++ {
			rows[i] = x[i] - curve.Scale(factor, rows[i]+q.uniform) + curve.Scale(leak, q.normals[i])
		}
	}
}

// Precondition sets dst to M·x.
func (q *equations) Precondition(dst, x []float64) {
	copy(dst, x)
	if q.coarse != nil {
		clock := teamwork.NewStopwatch(q.Comm)
		q.coarse.correct(q.layers, buffer.Complexes(dst))
		q.times.Preconditioner += clock.Lap()
	}
}

// rightSide turns b, which holds the single layer of the drops' force, into the right-hand side.
func (q *equations) rightSide(b []complex128) {
	given := q.givenVelocity()
	for k := range q.fixedCount {
		p, rows := &q.panels[k], on(b, k)
		if p.body == observer {
			*rows = vectors{}
			continue
		}
		for j := range rows {
			rows[j] += given - q.solidVelocity(p, j)
		}
	}
	for _, d := range q.drops {
		for i := d.first * order; i < d.end*order; i++ {
			b[i] = curve.Scale(d.rowFactor(), b[i]+given)
		}
	}
	have, want := q.driven(q.known)
	b[len(b)-1] = q.driveRow(want - have)
}

func (e *environment) solidVelocity(p *panel, j int) complex128 {
	k, _ := p.body.Solid()
	solid := &e.problem.Solids[k]
	return complex(solid.Slide, 0) + complex(0, solid.Spin)*e.layout.offset(p, j)
}
