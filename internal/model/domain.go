package model

import (
	"slices"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/geometry/spatial"
	"dropflow/internal/ranks"
	"dropflow/parallel"
)

// DomainKind is the name of a kind of domain, as snapshots save it.
type DomainKind string

// The kinds of domain.
const (
	Box     DomainKind = "box"
	Channel DomainKind = "channel"
	Sheared DomainKind = "sheared"
	Plane   DomainKind = "unbounded"
)

// Kind returns the kind of the problem's domain.
func (p *Problem) Kind() DomainKind {
	switch {
	case p.IsChannel():
		return Channel
	case p.Unbounded:
		return Plane
	case p.Ambient != nil:
		return Sheared
	}
	return Box
}

// IsChannel reports whether the flow is between walls.
func (p *Problem) IsChannel() bool { return len(p.ClosedSolids()) < len(p.Solids) }

// IsBehindWalls reports whether a channel's walls lie between the fluid and its image at a shift.
func (p *Problem) IsBehindWalls(shift complex128) bool { return imag(shift) != 0 && p.IsChannel() }

// AmbientAt returns the ambient flow's Gradient at an instant.
func (p *Problem) AmbientAt(at Instant) Matrix {
	if p.Ambient == nil {
		return Matrix{}
	}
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

// Undriven returns the problem's lattice alone, with no solids and no flow.
func (p *Problem) Undriven() *Problem {
	alone := &Problem{Lattice: p.Lattice, Capillary: 1, Numerics: p.Numerics}
	if p.Ambient != nil {
		alone.Ambient = &Ambient{}
	}
	return alone
}

// Own returns a copy of the problem, whose drives the caller may set.
func (p *Problem) Own() *Problem {
	own := *p
	own.Solids = slices.Clone(p.Solids)
	if p.Ambient != nil {
		own.Ambient = new(*p.Ambient)
	}
	return &own
}

// SetTime gives each of the problem's numbers that has a signal its value at an instant.
func (p *Problem) SetTime(at Instant) {
	if len(p.Signals) == 0 {
		return
	}
	p.Drive.Value = p.vectorValue(p.Drive.Signals, p.Drive.Value, at)
	if p.Ambient != nil {
		p.Ambient.Gradient = p.AmbientAt(at)
	}
	for k := range p.Solids {
		s := &p.Solids[k]
		s.SetSpeed(p.Value(s.Signal, s.Speed(), at))
	}
}
