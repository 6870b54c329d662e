// Package fault finds what is wrong with a drop, brings the ranks to one verdict, and words it for the user.
package fault

import (
	"math"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/ranks"
	"dropflow/internal/ranks/collectives"
	"dropflow/parallel"
)

// FinestSpacing is the least spacing that refinement gives a drop, over its radius.
const FinestSpacing = 1e-5

// Kind is what is wrong with a drop. Later kinds are graver.
type Kind int

// The kinds of fault.
const (
	None     Kind = iota
	Limiting      // not wrong, but where the error is that sets the step
	Necking       // not wrong either, but it may be where the drop should break up
	UnderResolved
	Inaccurate
	NotFinite
	NoTension
	TooFine
	TooManyPoints
	Pinching
	Drained
)

// Fault is something wrong at one place on one drop.
type Fault struct {
	Kind     Kind
	Size     float64 // an error, a concentration, a spacing, a number of points, a time or a thinness, by kind
	Drop     int
	Material int // the drop's
	At       complex128
	// The sharp feature that is there, its width, and the body beyond it if it is a film.
	Feature Feature
	Width   float64
	Beyond  model.Body
}

// Feature is something sharp on a drop, which may be the cause of a fault.
type Feature int

// The features.
const (
	Plain Feature = iota // there is none
	Film
	Neck
	Tip
	Front // in the surfactant
)

// At returns a fault at one of a drop's points.
func At(kind Kind, d *model.Drop, point int, size float64) Fault {
	if !curve.Finite(size) {
		kind, size = NotFinite, 0
	}
	return Fault{Kind: kind, Size: size, Drop: d.ID, Material: d.Material, At: d.Origin + d.Points[point]}
}

// Inspect returns what keeps d from being solved for. If d is not finite it has no place to name,
// so the fault is placed on lastFinite, an earlier state of the same drop.
func Inspect(problem *model.Problem, d, lastFinite *model.Drop) Fault {
	if !curve.Finite(buffer.Floats(d.Points)...) || !curve.Finite(d.Concentration...) || !curve.Finite(buffer.Floats(d.Velocity)...) {
		return At(NotFinite, lastFinite, 0, 0)
	}
	densest := 0
	for j, rho := range d.Concentration {
		if rho > d.Concentration[densest] {
			densest = j
		}
	}
	if d.Concentration != nil && !(problem.SurfactantOn(d).Tension(d.Concentration[densest]) > 0) {
		return At(NoTension, d, densest, d.Concentration[densest])
	}
	return Fault{}
}

// Gravest returns the gravest of the faults; of one kind, the largest.
func Gravest(faults ...Fault) Fault {
	var worst Fault
	for _, f := range faults {
		if f.Kind > worst.Kind || f.Kind == worst.Kind && f.Size > worst.Size {
			worst = f
		}
	}
	return worst
}

// Agree returns on every rank the gravest of the ranks' faults. In the same reduction it replaces each of the
// values by its maximum over the ranks. It is collective.
func Agree(comm *parallel.Comm, f Fault, values ...*float64) Fault {
	maxima := []float64{float64(f.Kind)}
	for _, value := range values {
		maxima = append(maxima, *value)
	}
	comm.Max(maxima)
	for k, value := range values {
		*value = maxima[k+1]
	}
	if Kind(maxima[0]) == None {
		return Fault{}
	}
	rank := math.MaxFloat64
	if f.Kind == Kind(maxima[0]) {
		rank = -f.Size
	}
	least := collectives.Least(comm, ranks.Encode([]float64{rank}, &f, (*Fault).code))
	return ranks.Decode(nil, least[1:], (*Fault).code)[0]
}

func (f *Fault) code(c *ranks.Codec) {
	ranks.Whole(c, &f.Kind)
	ranks.Whole(c, &f.Drop, &f.Material)
	ranks.Whole(c, &f.Beyond)
	ranks.Whole(c, &f.Feature)
	c.Float(&f.Size, &f.Width)
	c.Complex(&f.At)
}
