package evolve

import (
	"fmt"
	"math"

	"dropflow/internal/buffer"
	"dropflow/internal/model"
	"dropflow/internal/teamwork"
	"dropflow/parallel"
)

// faultKind is what is wrong with a drop. Later kinds are graver.
type faultKind int

const (
	noFault faultKind = iota
	underResolved
	inaccurate
	notFinite
	noTension
	tooFine
	tooManyPoints
)

// fault is something wrong at one place on one drop.
type fault struct {
	kind faultKind
	size float64 // an error, a concentration, a spacing or a number of points, by kind
	drop int
	at   complex128
	gap  model.Gap // there, if its Width is positive and finite
}

func faultAt(kind faultKind, d *model.Drop, point int, size float64) fault {
	if math.IsNaN(size) || math.IsInf(size, 0) {
		kind, size = notFinite, 0
	}
	return fault{kind: kind, size: size, drop: d.ID, at: d.Origin + d.Points[point]}
}

// inspect returns what keeps d from being solved for. Where d is not finite, it is placed on sound.
func inspect(problem *model.Problem, d, sound *model.Drop) fault {
	if !finite(buffer.Floats(d.Points)) || !finite(d.Concentration) || !finite(buffer.Floats(d.Velocity)) {
		return faultAt(notFinite, sound, 0, 0)
	}
	densest := 0
	for j, rho := range d.Concentration {
		if rho > d.Concentration[densest] {
			densest = j
		}
	}
	if d.Concentration != nil && !(problem.Surfactant.Tension(d.Concentration[densest]) > 0) {
		return faultAt(noTension, d, densest, d.Concentration[densest])
	}
	return fault{}
}

// gravest returns the gravest of the faults; of one kind, the largest.
func gravest(faults ...fault) fault {
	var worst fault
	for _, f := range faults {
		if f.kind > worst.kind || f.kind == worst.kind && f.size > worst.size {
			worst = f
		}
	}
	return worst
}

// share returns on every rank the gravest of the ranks' faults, whose kind they have agreed on.
// It is collective.
func (f fault) share(comm *parallel.Comm, kind faultKind) fault {
	record := []float64{math.MaxFloat64, float64(f.drop), real(f.at), imag(f.at), f.gap.Width, float64(f.gap.Body)}
	if f.kind == kind {
		record[0] = -f.size
	}
	r := teamwork.Least(comm, record)
	return fault{kind, -r[0], int(r[1]), complex(r[2], r[3]), model.Gap{Width: r[4], Body: model.Body(r[5])}}
}

// explain says what is wrong, where, and what to try.
func (f fault) explain(problem *model.Problem) string {
	name, place := problem.Name(model.Body(f.drop)), f.place(problem)
	switch f.kind {
	case underResolved:
		return fmt.Sprintf("%s is under-resolved %s, with an error of about %.0e; "+
			"set numerics.refine = true or a smaller numerics.spacing", name, place, f.size)
	case noTension:
		return fmt.Sprintf("the surface tension of %s reaches 0 %s, where the concentration is %.6g; "+
			"try a smaller surfactant.elasticity, surfactant.peclet or concentration", name, place, f.size)
	case tooFine:
		return fmt.Sprintf("%s needs points closer than %g of its radius %s; %s", name, finestSpacing, place, f.remedy(problem))
	case tooManyPoints:
		return fmt.Sprintf("%s needs %.0f points, more than a drop may have, most densely %s; %s",
			name, f.size, place, f.remedy(problem))
	case notFinite:
		return fmt.Sprintf("the position, velocity or concentration of %s is not finite %s; "+
			"check the job for extreme values", name, place)
	default:
		return fmt.Sprintf("%s cannot be followed to time.tolerance %s; %s", name, place, f.remedy(problem))
	}
}

func (f fault) inFilm() bool { return f.gap.Width > 0 && !math.IsInf(f.gap.Width, 0) }

func (f fault) place(problem *model.Problem) string {
	place := fmt.Sprintf("near (%.6g, %.6g)", real(f.at), imag(f.at))
	switch {
	case !f.inFilm():
		return place
	case f.gap.Body == model.Body(f.drop):
		return fmt.Sprintf("%s, %.3g from another part of itself", place, f.gap.Width)
	}
	return fmt.Sprintf("%s, %.3g from %s", place, f.gap.Width, problem.Name(f.gap.Body))
}

func (f fault) remedy(problem *model.Problem) string {
	if f.inFilm() {
		return filmRemedy(problem)
	}
	return "it may be forming a cusp or a thread or breaking up, which cannot be followed: " +
		"try a smaller flow.capillary, a larger time.tolerance or numerics.spacing, or end the run with stop.deformation"
}

func filmRemedy(problem *model.Problem) string {
	remedy := "try a [contact] section, which keeps films from thinning, or end the run with stop.gap"
	if problem.Contact != nil {
		remedy = "try a larger contact.range or contact.strength, or end the run with stop.gap"
	}
	if !problem.Numerics.Refine {
		remedy += "; numerics.refine = true resolves thin films"
	}
	return remedy
}
