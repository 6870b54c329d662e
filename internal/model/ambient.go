package model

import (
	"math"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/geometry/spatial"
	"dropflow/internal/ranks"
	"dropflow/parallel"
)

// MaxSpread is the largest size of a cloud of drops in the unbounded plane, over the smallest radius. Beyond it,
// rounding in their places within the cloud would spoil their shapes.
const MaxSpread = 1e7

// Ambient is the linear flow u = A·x that is imposed on a sheared box or on the unbounded plane.
// In a box only A[0][1], the shear rate, is not zero.
type Ambient struct {
	Gradient Matrix // at t = 0
	Signals  [2][2]SignalID
	// IsStress says that the entry for the shear rate is the shear stress, and that the rate is unknown.
	IsStress bool
	Strain   float64 // of a box, at t = 0
}

// AmbientAt returns the ambient flow's Gradient at an instant.
func (p *Problem) AmbientAt(at Instant) Matrix {
	m := p.Ambient.Gradient
	for i := range m {
		for j := range m {
			m[i][j] = p.Value(p.Ambient.Signals[i][j], m[i][j], at)
		}
	}
	return m
}

// IsSheared reports whether the domain is a Lees–Edwards box.
func (p *Problem) IsSheared() bool { return p.Ambient != nil && !p.Unbounded }

// FirstStrain returns the strain at t = 0, which is 0 but in a sheared box.
func (p *Problem) FirstStrain() float64 {
	if p.Ambient == nil {
		return 0
	}
	return p.Ambient.Strain
}

// HoldsStress reports whether the domain is a box that is sheared at a given stress.
func (p *Problem) HoldsStress() bool { return p.Ambient != nil && p.Ambient.IsStress }

// LatticeOf returns the lattice at a strain. In the unbounded plane its box is one round all ranks' drops, and it is collective.
func (p *Problem) LatticeOf(comm *parallel.Comm, drops []Drop, strain float64) spatial.Lattice {
	const margin = 1.5 // times the reach of the largest drop
	if !p.Unbounded {
		return p.Strained(strain)
	}
	origins, reach := spatial.Empty(), 0.0
	for k := range drops {
		origins, reach = origins.With(drops[k].Origin), max(reach, margin*curve.Largest(drops[k].Points))
	}
	most := []float64{-real(origins.Lo), -imag(origins.Lo), real(origins.Hi), imag(origins.Hi), reach}
	comm.Max(most)
	reach = most[4]
	if reach == 0 {
		return p.Lattice
	}
	return spatial.Lattice{Box: [2]float64{most[2] + most[0] + 2*reach, most[3] + most[1] + 2*reach},
		Corner: complex(-most[0]-reach, -most[1]-reach), Unbounded: true}
}

// EvenStrips divides a lattice's box equally among the ranks. A sheared box is cut into bands along the
// flow, which its images slide along.
func (p *Problem) EvenStrips(l spatial.Lattice, count int) ranks.Strips {
	if p.IsSheared() {
		return ranks.NewBands(l.Box, l.Corner, count)
	}
	return ranks.NewStrips(l.Box, l.Corner, count)
}

// StrainPast is what a multistep method knows of the strain of a box at a given stress.
type StrainPast struct {
	// Rows holds a time and the divided difference of the strain over the state's own time and the times so far.
	Rows         [MaxOrder][2]float64
	Count, Order int
}

// Matrix is a linear map of the plane.
type Matrix [2][2]float64

// Shear returns the matrix that takes (x, y) to (amount·y, 0).
func Shear(amount float64) Matrix { return Matrix{{0, amount}} }

// Apply returns m·z.
func (m Matrix) Apply(z complex128) complex128 {
	return complex(m[0][0]*real(z)+m[0][1]*imag(z), m[1][0]*real(z)+m[1][1]*imag(z))
}

// Times returns the product m·n.
func (m Matrix) Times(n Matrix) (product Matrix) {
	for i := range m {
		for j := range m {
			product[i][j] = m[i][0]*n[0][j] + m[i][1]*n[1][j]
		}
	}
	return product
}

// Plus returns m + factor·n.
func (m Matrix) Plus(factor float64, n Matrix) Matrix {
	for i := range m {
		for j := range m {
			m[i][j] += factor * n[i][j]
		}
	}
	return m
}

// Norm returns the largest size of an entry.
func (m Matrix) Norm() float64 {
	return max(math.Abs(m[0][0]), math.Abs(m[0][1]), math.Abs(m[1][0]), math.Abs(m[1][1]))
}
