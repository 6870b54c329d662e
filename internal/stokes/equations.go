package stokes

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/numerics/quadrature"
	"dropflow/internal/ranks/collectives"
	"dropflow/internal/stokes/boundary"
	"dropflow/internal/stokes/coarse"
	"dropflow/internal/stokes/domain"
	"dropflow/internal/stokes/films"
	"dropflow/internal/stokes/layers"
	"dropflow/internal/stokes/solids"
)

// equations is the linear system on a set of layers (method.md, "The integral equation").
// With R = U + S[φ] + D[μ], its rows are
//
//	drop, λ ≤ 1:  u − 2R/(1+λ) + (1−λ)/(1+λ) n ∮u·n ds/perimeter = 0
//	drop, λ > 1:  x − R = 0, where x = u_rig + (1+λ)(u − u_rig)/2 and R leaves out the rigid motion u_rig
//	solid:        q − R = −(the solid's velocity)
//
// and, where U is unknown, the drive. A vector holds a complex number for each node and then one for the drive,
// which is zero but on rank 0. The flux path's entries stay zero.
type equations struct {
	*layers.Potentials
	mesh *solids.Mesh
	// time is that at which the imposed flow is taken.
	time         float64
	coarse       *coarse.Space // nil without solids
	driveInverse driveInverse
	drops        []dropPanels
	// rateScale is the last unknown over the shear rate, in a box at a given stress.
	rateScale float64
	// contactChange is this rank's part of what the surfaces' yielding adds to the stress of contact.
	contactChange [2][2]float64
	// The films between solids are inverted for a version of the solids' panels, and those beside drops for each solve.
	fixedFilms, movingFilms *films.Inverse
	amplification           float64 // the largest of any film, or the slowness
	strictness              float64 // by which the thinnest film divides the tolerance
	slowness                float64 // the solids' mean density over the drops' speed, which magnifies errors as a film does
	errorScale              float64 // turns a relative error into the residual that matters as much
	invertedVersion         int
	// infinite gives the creeping drops the rows of λ = ∞.
	infinite bool
	// known is the totals of the drops' force, which is on the right-hand side.
	known domain.Totals
	// uniform is the constant part of R, for the threads that combine it with the rest.
	uniform complex128
	// deflated is the layers' densities for the unknowns: q, u, or u − u_rig. rows is the product being formed.
	unknowns, deflated, rows []complex128
	force                    []complex128 // on the drops, where it depends on the unknowns
	copied                   [2][]float64 // to and from
	split, combine, copy     func(share int)
}

func newEquations(l *layers.Potentials, mesh *solids.Mesh) *equations {
	q := &equations{Potentials: l, mesh: mesh, strictness: 1, fixedFilms: films.New(l.Env), movingFilms: films.New(l.Env)}
	q.split, q.combine, q.copy = q.splitShare, q.combineShare, q.copyShare
	return q
}

// size returns the length of this rank's vectors, in complex numbers.
func (q *equations) size() int { return order*len(q.Panels) + 1 }

// driveScale weighs the drive's row and U like a field over the solids.
func (q *equations) driveScale() float64 { return math.Sqrt(float64(order * len(q.mesh.Bases))) }

// evaluate sets dst to the layers of the densities x and of any force on the drops, without their constant part, and returns the totals.
func (q *equations) evaluate(accuracy layers.Accuracy, dst, x, force []complex128) domain.Totals {
	t := q.SumWithForce(accuracy, dst, x, force)
	if q.Domain.DriveUnknowns() > 0 {
		t.Drive = curve.Scale(1/q.driveScale(), x[len(x)-1])
	}
	return q.Reduce(t)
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
	points, factor := d.nodes(q.Points), 2/(d.lambda+1)
	if q.infinite && d.creeps {
		factor = 2 / (d.lambda - 1) // so that μ = 2 (x − x_rig)
	}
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
	accuracy := q.within(allowed, layers.Low)
	q.deflateRigid(buffer.Complexes(x))
	q.formRows(accuracy, buffer.Complexes(dst), nil)
	return accuracy.Error()
}

// within returns the lowest accuracy whose error is allowed. Where films are inverted that is the full one, since
// their inverses magnify a vector, and the sum's errors with it. A true residual, which allows no error, is then unrounded.
func (q *equations) within(allowed float64, lowest layers.Accuracy) layers.Accuracy {
	switch {
	case !q.hasFilms():
		return q.Within(allowed, lowest)
	case allowed == 0:
		return layers.Unrounded
	}
	return layers.Full
}

func (q *equations) hasFilms() bool { return !q.fixedFilms.IsIdentity() || !q.movingFilms.IsIdentity() }

// formRows sets the rows for the unknowns that were last deflated, and for any force on the drops.
func (q *equations) formRows(accuracy layers.Accuracy, rows, force []complex128) {
	t := q.evaluate(accuracy, rows, q.deflated, force)
	q.rows, q.force, q.uniform = rows, force, q.Domain.Uniform(t.Drive)+t.ZeroMode
	q.Team.Run(q.combine)
	have, _ := q.Domain.DriveRow(t, q.mesh.WeightedLength)
	rows[len(rows)-1] = q.driveRow(have)
	q.addStressRow(rows, force)
}

func (q *equations) driveRow(value complex128) complex128 {
	if q.Comm.Rank() != 0 {
		return 0
	}
	return curve.Scale(q.driveScale(), value)
}

func (q *equations) combineShare(share int) {
	rows, x := q.rows, q.unknowns
	for k, hi := collectives.Share(q.FixedCount, q.Team.Size(), share); k < hi; k++ {
		if q.Panels[k].Body.IsFluxPath() {
			*boundary.On(rows, k) = quadrature.Vectors{}
			continue
		}
		for i := k * order; i < (k+1)*order; i++ {
			rows[i] = x[i] - rows[i] - q.uniform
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
		factor, own, normals, uniform := d.rowFactor(), d.nodes(rows), d.nodes(q.Normals), q.uniform
		for i, unknown := range d.nodes(x) {
			own[i] = unknown - curve.Scale(factor, own[i]+uniform)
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
	q.preconditionSolids(buffer.Complexes(dst))
	// The drive's responses are kept from solve to solve, and the films' inverses would magnify their changes.
	if q.Problem.Drive.Kind == model.PressureGradient && !q.hasFilms() {
		q.preconditionDrive(buffer.Complexes(dst)[:q.size()])
	}
}

func (q *equations) copyShare(share int) {
	lo, hi := collectives.Share(len(q.copied[1]), q.Team.Size(), share)
	copy(q.copied[0][lo:hi], q.copied[1][lo:hi])
}

// preconditionSolids takes the films first. After the coarse space, which magnifies some of the same modes, they would lose digits.
func (q *equations) preconditionSolids(x []complex128) {
	q.fixedFilms.Apply(x)
	q.movingFilms.Apply(x)
	if q.coarse != nil {
		clock := collectives.NewStopwatch(q.Comm)
		q.coarse.Apply(q.Potentials, x)
		q.Times.Preconditioner += clock.Lap()
	}
}

// rightSide turns b, which holds the single layer of the drops' force, into the right-hand side.
func (q *equations) rightSide(b []complex128) {
	for k := range q.FixedCount {
		p, rows := &q.Panels[k], boundary.On(b, k)
		if p.Body.IsFluxPath() {
			*rows = quadrature.Vectors{}
			continue
		}
		for j := range rows {
			rows[j] += q.Domain.Imposed(p.Points[j], q.time) - q.mesh.Velocity(p, j)
		}
	}
	q.Team.Each(len(q.drops), func(_, k int) {
		d := &q.drops[k]
		factor, points, own := d.rowFactor(), d.nodes(q.Points), d.nodes(b)
		for i, z := range points {
			own[i] = curve.Scale(factor, own[i]+q.Domain.Imposed(z, q.time))
		}
	})
	have, want := q.Domain.DriveRow(q.known, q.mesh.WeightedLength)
	b[len(b)-1] = q.driveRow(want - have)
}
