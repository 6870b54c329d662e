// Package fault finds what is wrong with a drop, brings the ranks to one verdict, and words it for the user.
package fault

import (
	"fmt"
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
	None Kind = iota
	UnderResolved
	Inaccurate
	NotFinite
	NoTension
	TooFine
	TooManyPoints
)

// Fault is something wrong at one place on one drop.
type Fault struct {
	Kind Kind
	Size float64 // an error, a concentration, a spacing or a number of points, by kind
	Drop int
	At   complex128
	Gap  model.Gap // there, if its Width is positive and finite
}

// At returns a fault at one of a drop's points.
func At(kind Kind, d *model.Drop, point int, size float64) Fault {
	if !curve.Finite(size) {
		kind, size = NotFinite, 0
	}
	return Fault{Kind: kind, Size: size, Drop: d.ID, At: d.Origin + d.Points[point]}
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
	if d.Concentration != nil && !(problem.Surfactant.Tension(d.Concentration[densest]) > 0) {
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
	ranks.Whole(c, &f.Drop)
	ranks.Whole(c, &f.Gap.Body)
	c.Float(&f.Size, &f.Gap.Width)
	c.Complex(&f.At)
}

// Explain says what is wrong, where, and what to try.
func (f Fault) Explain(problem *model.Problem) string {
	name, place := problem.Name(model.DropBody(f.Drop)), f.place(problem)
	switch f.Kind {
	case UnderResolved:
		return fmt.Sprintf("%s is under-resolved %s, with an error of about %.0e; "+
			"set numerics.refine = true or a smaller numerics.spacing", name, place, f.Size)
	case NoTension:
		return fmt.Sprintf("the surface tension of %s reaches 0 %s, where the concentration is %.6g; "+
			"try a smaller surfactant.elasticity, surfactant.peclet or concentration", name, place, f.Size)
	case TooFine:
		return fmt.Sprintf("%s needs points closer than %g of its radius %s; %s", name, FinestSpacing, place, f.remedy(problem))
	case TooManyPoints:
		return fmt.Sprintf("%s needs %.0f points, more than a drop may have, most densely %s; %s",
			name, f.Size, place, f.remedy(problem))
	case NotFinite:
		return fmt.Sprintf("the position, velocity or concentration of %s is not finite %s; "+
			"check the job for extreme values", name, place)
	default:
		return fmt.Sprintf("%s cannot be followed to time.tolerance %s; %s", name, place, f.remedy(problem))
	}
}

func (f Fault) inFilm() bool { return f.Gap.Width > 0 && !math.IsInf(f.Gap.Width, 0) }

func (f Fault) place(problem *model.Problem) string {
	place := fmt.Sprintf("near (%.6g, %.6g)", real(f.At), imag(f.At))
	switch {
	case !f.inFilm():
		return place
	case f.Gap.Body == model.DropBody(f.Drop):
		return fmt.Sprintf("%s, %.3g from another part of itself", place, f.Gap.Width)
	}
	return fmt.Sprintf("%s, %.3g from %s", place, f.Gap.Width, problem.Name(f.Gap.Body))
}

func (f Fault) remedy(problem *model.Problem) string {
	if f.inFilm() {
		return FilmRemedy(problem)
	}
	return "it may be forming a cusp or a thread or breaking up, which cannot be followed: " +
		"try a smaller flow.capillary, a larger time.tolerance or numerics.spacing, or end the run with stop.deformation"
}

// FilmRemedy says what to try against a film that thins too far.
func FilmRemedy(problem *model.Problem) string {
	remedy := "try a [contact] section, which keeps films from thinning, or end the run with stop.gap"
	if problem.Contact != nil {
		remedy = "try a larger contact.range or contact.strength, or end the run with stop.gap"
	}
	if !problem.Numerics.Refine {
		remedy += "; numerics.refine = true resolves thin films"
	}
	return remedy
}
