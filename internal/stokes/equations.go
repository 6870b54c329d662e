package stokes

import (
	"math"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/numerics/quadrature"
	"dropflow/internal/ranks/collectives"
	"dropflow/internal/stokes/boundary"
	"dropflow/internal/stokes/coarse"
	"dropflow/internal/stokes/domain"
	"dropflow/internal/stokes/layers"
	"dropflow/internal/stokes/solids"
)

// equations is the linear system on a set of layers (method.md, "The integral equation").
// With R = U + A·x + S[φ] + D[μ], its rows are
//
//	drop, λ ≤ 1:  u − 2R/(1+λ) + (1−λ)/(1+λ) n ∮u·n ds/perimeter = 0
//	drop, λ > 1:  x − R = 0, where x = u_rig + (1+λ)(u − u_rig)/2 and R leaves out the rigid motion u_rig
//	solid:        q − R = −(the solid's velocity)
//
// and, where U or the shear rate is unknown, the drive's constraint. A vector holds a complex number for each node and then one for the drive,
// which is zero but on rank 0. The flux path's entries stay zero.
type equations struct {
	*layers.Potentials
	mesh         *solids.Mesh
	coarse       *coarse.Space // nil without solids
	driveInverse driveInverse
	// driveScale weighs the drive's row and its unknown like the velocities that it drives on all the nodes.
	driveScale float64
	drops      []dropPanels
	strategy   strategy
	thinFilms
	errorScale float64 // turns a relative error into the residual that matters as much
	// driven is the part of R that is linear in the place, for the threads that combine it with the rest.
	driven domain.Linear
	// deflated is the layers' densities for the unknowns: q, u, or u − u_rig. rows is the product being formed.
	unknowns, deflated, rows []complex128
	force                    []complex128 // on the drops, where it depends on the unknowns
	copied                   [2][]float64 // to and from
	split, combine, copy     func(share int)
}

func newEquations(l *layers.Potentials, mesh *solids.Mesh) *equations {
	q := &equations{Potentials: l, mesh: mesh, driveScale: math.Sqrt(float64(order * len(mesh.Bases))), thinFilms: newThinFilms(l.Env)}
	q.split, q.combine, q.copy = q.splitShare, q.combineShare, q.copyShare
	return q
}

// size returns the length of this rank's vectors, in complex numbers.
func (q *equations) size() int { return order*len(q.Panels) + 1 }

// A load is a force on the drops, and this rank's part of the shear stress of contact that goes with it. The zero value is none.
type load struct {
	force         []complex128
	contactStress float64
}

// evaluate sets dst to the layers of the densities x and of a load, without their constant part, and returns the totals.
func (q *equations) evaluate(level layers.Level, dst, x []complex128, l load) domain.Totals {
	t := q.Sum(level, dst, x, l.force)
	t.Stress, t.Drive = t.Stress+l.contactStress, q.ownDrive(x)
	return q.Reduce(t)
}

// ownDrive returns this rank's part of the drive's unknown in a vector.
func (q *equations) ownDrive(x []complex128) complex128 {
	if q.Domain.DriveUnknowns() == 0 {
		return 0
	}
	return curve.Scale(1/q.driveScale, x[q.size()-1])
}

// drivenFlow returns the flow that the drive's unknown in a vector imposes. It is collective.
func (q *equations) drivenFlow(x []complex128) domain.Linear {
	drive := []complex128{q.ownDrive(x)}
	q.Comm.Sum(buffer.Floats(drive))
	return q.Domain.Driven(drive[0])
}

// deflateRigid returns the layers' densities for the unknowns x. It takes the rigid motion out of each drop
// with λ > 1, and keeps it with the drop (method.md, "The integral equation").
func (q *equations) deflateRigid(x []complex128) []complex128 {
	q.unknowns, q.deflated = x, buffer.Resized(q.deflated, len(x))
	copy(q.deflated, x[:q.FixedCount*order])
	q.deflated[len(x)-1] = x[len(x)-1]
	q.Team.Run(q.split)
	return q.deflated
}

func (q *equations) splitShare(share int) {
	for k, hi := collectives.Share(len(q.drops), q.Team.Size(), share); k < hi; k++ {
		d := &q.drops[k]
		deflated := d.nodes(q.deflated)
		floats.ScaleTo(buffer.Floats(deflated), 1/d.weight, buffer.Floats(d.nodes(q.unknowns)))
		if d.lambda > 1 {
			d.rigid = q.takeOutRigid(d, deflated)
		}
	}
}

// takeOutRigid turns the unknowns x of a drop with λ > 1 into u − u_rig, and returns u_rig.
func (q *equations) takeOutRigid(d *dropPanels, x []complex128) rigidMotion {
	points, factor := d.nodes(q.Points), d.densityFactor
	rigid := q.nearestRigid(d, x)
	for i, z := range points {
		x[i] = curve.Scale(factor, x[i]-rigid.at(z))
	}
	return rigid
}

// toVelocity turns a drop's unknowns into its velocity, but for any creep.
func (q *equations) toVelocity(d *dropPanels, x []complex128) {
	if d.lambda <= 1 {
		return
	}
	q.scaleDeformation(d, x, 2/(d.lambda+1))
}

// scaleDeformation multiplies what a drop's values have besides their rigid motion.
func (q *equations) scaleDeformation(d *dropPanels, x []complex128, factor float64) {
	rigid := q.nearestRigid(d, x)
	for i, z := range d.nodes(q.Points) {
		motion := rigid.at(z)
		x[i] = motion + curve.Scale(factor, x[i]-motion)
	}
}

// Apply implements [krylov.System]. It uses one sum of low accuracy at most, since each takes memory.
func (q *equations) Apply(dst, x []float64, allowed float64) float64 {
	level := q.strategy.sum(allowed, layers.Low)
	q.formRows(level, buffer.Complexes(dst), buffer.Complexes(x), load{})
	return level.Error()
}

// formRows sets the rows for the unknowns x and a load. Both vectors may go on beyond those of these equations.
func (q *equations) formRows(level layers.Level, rows, x []complex128, l load) {
	t := q.evaluate(level, rows, q.deflateRigid(x[:q.size()]), l)
	q.rows, q.force, q.driven = rows, l.force, q.Domain.Driven(t.Drive).Plus(domain.Linear{Uniform: t.ZeroMode})
	q.Team.Run(q.combine)
	have, _ := q.Domain.Constraint(t, q.mesh.WeightedLength)
	rows[q.size()-1] = q.driveRow(have)
}

// addLoad adds to b what a load puts on the right-hand side.
func (q *equations) addLoad(b []complex128, l load) {
	rows := make([]complex128, len(b))
	q.formRows(layers.Full, rows, make([]complex128, len(b)), l)
	cmplxs.Sub(b, rows)
}

func (q *equations) driveRow(value complex128) complex128 {
	if q.Comm.Rank() != 0 {
		return 0
	}
	return curve.Scale(q.driveScale, value)
}

func (q *equations) combineShare(share int) {
	rows, x := q.rows, q.unknowns
	for k, hi := collectives.Share(q.FixedCount, q.Team.Size(), share); k < hi; k++ {
		if q.Panels[k].Body.IsFluxPath() {
			*boundary.On(rows, k) = quadrature.Vectors{}
			continue
		}
		for i := k * order; i < (k+1)*order; i++ {
			rows[i] = x[i] - rows[i] - q.driven.Uniform
		}
	}
	lo, hi := collectives.Share(len(q.drops), q.Team.Size(), share)
	for _, d := range q.drops[lo:hi] {
		if q.force != nil {
			q.addOnCurve(&d, rows, q.force)
		}
		// Null-space deflation: the term in ∮u·n ds is zero in the solution, and removes the null vectors of bubbles.
		deflation := 0.0
		for i := d.first * order; i < d.end*order && d.lambda < 1; i++ {
			deflation += q.Weights[i] * curve.Dot(x[i], q.Normals[i])
		}
		deflation *= (1 - d.lambda) / (1 + d.lambda) / d.perimeter
		factor, own, normals, points, offset := d.rowFactor(), d.nodes(rows), d.nodes(q.Normals), d.nodes(q.Points), q.Panels[d.first].ZeroModeOffset
		for i, unknown := range d.nodes(x) {
			own[i] = unknown - curve.Scale(factor, own[i]+q.driven.At(points[i]+offset))
		}
		if d.lambda < 1 {
			floats.AddScaled(buffer.Floats(own), deflation, buffer.Floats(normals))
		}
	}
}

// Precondition sets dst to M·x.
func (q *equations) Precondition(dst, x []float64) {
	q.copied = [2][]float64{dst, x}
	q.Team.Run(q.copy)
	q.strategy.precondition(buffer.Complexes(dst)[:q.size()])
}

func (q *equations) copyShare(share int) {
	lo, hi := collectives.Share(len(q.copied[1]), q.Team.Size(), share)
	copy(q.copied[0][lo:hi], q.copied[1][lo:hi])
}

// preconditionSolids applies the coarse space.
func (q *equations) preconditionSolids(x []complex128) {
	if q.coarse != nil {
		clock := collectives.NewStopwatch(q.Comm)
		q.coarse.Apply(q.Potentials, x)
		q.Times.Preconditioner += clock.Lap()
	}
}

// rightSide returns the right-hand side for the imposed flow and the given velocities. It reuses b.
func (q *equations) rightSide(b []complex128) []complex128 {
	b, known := buffer.Resized(b, q.size()), q.Domain.Known()
	for k := range q.FixedCount {
		p, rows := &q.Panels[k], boundary.On(b, k)
		*rows = quadrature.Vectors{}
		for j := 0; j < order && !p.Body.IsFluxPath(); j++ {
			rows[j] = known.Uniform - q.mesh.Velocity(p, j)
		}
	}
	q.Team.Each(len(q.drops), func(_, k int) {
		d := &q.drops[k]
		own, offset := d.nodes(b), q.Panels[d.first].ZeroModeOffset
		for i, z := range d.nodes(q.Points) {
			own[i] = curve.Scale(d.rowFactor(), known.At(z+offset))
		}
		if d.given != nil {
			cmplxs.Sub(own, d.given)
		}
	})
	_, want := q.Domain.Constraint(domain.Totals{}, q.mesh.WeightedLength)
	b[len(b)-1] = q.driveRow(want)
	return b
}
