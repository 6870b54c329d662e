package stokes

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/ranks/collectives"
	"dropflow/internal/stokes/domain"
	"dropflow/internal/stokes/layers"
)

// setDriveScale sets the scale of the drive's unknown where there are no solids to do that. It is a power of two, and stays the same through a run.
// It is collective.
func (q *equations) setDriveScale() {
	if q.driveScale > 0 {
		return
	}
	square := 0.0
	for _, d := range q.drops {
		square += model.MinPoints * d.radius * d.radius
	}
	collectives.SumEach(q.Comm, &square)
	q.driveScale = 1
	if square > 0 && square < math.Inf(1) {
		q.driveScale = math.Ldexp(1, math.Ilogb(square)/2)
	}
}

// driveInverse extends the solids' preconditioner M to a given pressure gradient, by its Schur complement (method.md, "The linear solve"). Left to itself,
// the drive gives GMRES two outlying eigenvalues, which cost as many iterations in every solve.
type driveInverse struct {
	version   int             // of the solids' panels
	responses [2][]complex128 // M times the uniform velocity of each component of the drive's unknown
	// The drive's row for each component with its response. Refining the panels hardly changes it, so it is found once.
	rows    [2]complex128
	isKnown bool
}

// preconditionDrive completes a product with M, which has left the drive's entry as it was. It is collective.
func (q *equations) preconditionDrive(dst []complex128) {
	inverse := &q.driveInverse
	if inverse.version != q.FixedVersion {
		q.findDriveResponses()
	}
	last, rows := len(dst)-1, inverse.rows
	defect, determinant := q.driveDefect(dst, dst[last]), curve.Cross(rows[0], rows[1])
	if !(math.Abs(determinant) > 0) {
		return
	}
	amounts := [2]float64{curve.Cross(defect, rows[1]) / determinant, curve.Cross(rows[0], defect) / determinant}
	for i, response := range inverse.responses {
		floats.AddScaled(buffer.Floats(dst[:len(response)]), amounts[i], buffer.Floats(response))
	}
	dst[last] = q.driveRow(complex(amounts[0], amounts[1]))
}

func (q *equations) findDriveResponses() {
	inverse, x := &q.driveInverse, make([]complex128, q.size())
	for i, unit := range [2]complex128{1, 1i} {
		clear(x)
		for k := range order * q.FixedCount {
			if !q.Panels[k/order].Body.IsFluxPath() {
				x[k] = q.Domain.Driven(unit).Uniform
			}
		}
		q.preconditionSolids(x)
		inverse.responses[i] = append(inverse.responses[i][:0], x[:order*q.FixedCount]...)
		if !inverse.isKnown {
			x[len(x)-1] = q.driveRow(unit)
			totals := q.evaluate(layers.Full, make([]complex128, len(x)), x, load{})
			inverse.rows[i], _ = q.Domain.Constraint(totals, q.mesh.WeightedLength)
		}
	}
	inverse.version, inverse.isKnown = q.FixedVersion, true
}

// driveDefect returns what the drive's row lacks of its wanted value, for a density on the solids. It takes no sum, and so leaves out
// a channel's flux, on which nothing else depends.
func (q *equations) driveDefect(density []complex128, wanted complex128) complex128 {
	sums := []complex128{0, curve.Scale(1/q.driveScale, wanted)}
	for i, x := range density[:order*q.FixedCount] {
		sums[0] += curve.Scale(q.Weights[i]*q.Panels[i/order].SingleCoeff, x)
	}
	q.Comm.Sum(buffer.Floats(sums))
	have, _ := q.Domain.Constraint(domain.Totals{Force: sums[0]}, q.mesh.WeightedLength)
	return sums[1] - have
}
