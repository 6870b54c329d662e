package stokes

import (
	"math"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/ranks/collectives"
)

// In an ambient flow A·x, a drop's unknown is its velocity less A·c, that of the ambient flow at its centroid. The double
// layer of a constant is known exactly, so the drop's rows then have A·(x − c) for the imposed flow. Nothing in
// them depends on which image of the drop is laid, or on how far it has gone (method.md, "Ambient flows").

// place sets the lattice and the ambient flow of a configuration. It is collective.
func (s *Solver) place(c model.Configuration) {
	if s.Problem.Ambient != nil && !s.latticeIsGiven {
		s.Lattice = s.Problem.LatticeOf(s.Comm, c.Drops, c.Strain)
		s.ambient = s.Problem.AmbientAt(model.Instant{Time: c.Time, Before: c.Before})
	}
}

// addAmbient adds to the drops' rows what a velocity gradient puts on their right-hand side.
func (q *equations) addAmbient(rows []complex128, gradient model.Matrix) {
	for _, d := range q.drops {
		offset, factor := q.Panels[d.first].ZeroModeOffset, d.rowFactor()
		for i := d.first * order; i < d.end*order; i++ {
			rows[i] += curve.Scale(factor, gradient.Apply(q.Points[i]+offset))
		}
	}
}

// ambientRightSide adds the given flow, or the given stress, to the right-hand side. known is the force that
// is on that side, or nil. It is collective.
func (s *Solver) ambientRightSide(known []complex128) {
	q, ambient := s.system, s.Problem.Ambient
	if ambient == nil {
		return
	}
	if !ambient.IsStress {
		q.addAmbient(s.b, s.ambient)
		return
	}
	stress := q.shearStress(nil, known) + s.contactStress[0][1]/q.Problem.Area()
	collectives.SumEach(s.Comm, &stress)
	s.b[len(s.b)-1] = q.stressRow(s.ambient[0][1] - stress)
}

// weighShearRate sets the factor between the shear rate and its unknown. That makes the unknown about as large as
// the velocities which it drives on all the drops' nodes, and is a power of two so that it stays the same through a run.
func (s *Solver) weighShearRate() {
	q := s.system
	if !s.Problem.HoldsStress() || q.rateScale > 0 {
		return
	}
	square := 0.0
	for _, d := range q.drops {
		square += model.MinPoints * d.radius * d.radius
	}
	collectives.SumEach(s.Comm, &square)
	q.rateScale = 1
	if square > 0 && square < math.Inf(1) {
		q.rateScale = math.Ldexp(1, math.Ilogb(square)/2)
	}
}

// addStressRow completes the rows at a given stress: the unknown shear rate drives the drops, and the last row is γ̇ + Σxy.
func (q *equations) addStressRow(rows, force []complex128) {
	if !q.Problem.HoldsStress() {
		return
	}
	rate, stress := real(q.deflated[len(q.deflated)-1])/q.rateScale, q.shearStress(q.deflated, force)+q.contactChange[0][1]/q.Problem.Area()
	collectives.SumEach(q.Comm, &rate, &stress)
	q.addAmbient(rows, model.Shear(-rate))
	rows[len(rows)-1] = q.stressRow(rate + stress)
}

// strainChange returns the change of the strain for the unknowns x, which are whole or an increment. It is collective.
func (q *coupled) strainChange(x []float64, whole bool) float64 {
	if q.strain.Compliance == 0 {
		return 0
	}
	rate := x[2*(q.size()-1)] / q.rateScale
	collectives.SumEach(q.Comm, &rate)
	if whole {
		return q.strain.Change(rate)
	}
	return q.strain.Compliance * rate
}

func (q *equations) stressRow(stress float64) complex128 {
	if q.Comm.Rank() != 0 {
		return 0
	}
	return complex(q.rateScale*stress, 0)
}

// shearStress returns this rank's part of Σxy, for the layers' densities x and the drops' force. Either may be nil.
func (q *equations) shearStress(x, force []complex128) (stress float64) {
	for _, d := range q.drops {
		p := &q.Panels[d.first]
		for i := d.first * order; i < d.end*order; i++ {
			if x != nil {
				stress += q.Weights[i] * p.DoubleCoeff * imag(x[i]*q.Normals[i])
			}
			if force != nil {
				stress -= q.Weights[i] * real(force[i]) * imag(q.Points[i]+p.ZeroModeOffset)
			}
		}
	}
	return stress / q.Problem.Area()
}

// completeAmbient gives the flow of the solve in hand its velocity gradient and, in a sheared box, its stress and
// its viscosity. It is collective.
func (s *Solver) completeAmbient(flow *model.Flow) {
	q, ambient := s.system, s.Problem.Ambient
	if ambient == nil {
		return
	}
	flow.Gradient = s.ambient
	if s.Problem.Unbounded {
		return
	}
	rate := &flow.Gradient[0][1]
	flow.ShearStress = *rate + flow.DropStress[0][1]
	if ambient.IsStress {
		*rate, flow.ShearStress = real(s.x[len(s.x)-1])/q.rateScale, s.ambient[0][1]
		collectives.SumEach(s.Comm, rate)
	}
	if *rate != 0 {
		flow.RelativeViscosity = flow.ShearStress / *rate
	}
}

// ambientAt returns the ambient flow at an offset z, and its p − iω.
func (f *Field) ambientAt(z complex128) value {
	return value{f.gradient.Apply(z), complex(0, f.gradient[0][1]-f.gradient[1][0])}
}
