package fault

import (
	"fmt"

	"dropflow/internal/model"
)

// Explain says what is wrong, where, and what to try.
func (f Fault) Explain(problem *model.Problem) string {
	name, place := problem.Name(model.DropBody(f.Drop)), f.place(problem)
	switch f.Kind {
	case Limiting:
		return fmt.Sprintf("the error of %s limits it %s; %s", name, place, f.remedy(problem))
	case Necking:
		return fmt.Sprintf("%s is drawn out %s. The run slows as the thread thins, and may fail; "+
			"a [breakup] section cuts it, and stop.neck ends the run", name, place)
	case UnderResolved:
		return fmt.Sprintf("%s is under-resolved %s, with an error of about %.0e; "+
			"set numerics.refine = true or a smaller numerics.spacing", name, place, f.Size)
	case NoTension:
		return fmt.Sprintf("the surface tension of %s reaches 0 %s, where the concentration is %.6g; "+
			"%s", name, place, f.Size, problem.SurfactantOn(&model.Drop{Material: f.Material}).TensionRemedy())
	case TooFine:
		return fmt.Sprintf("%s needs points closer than %g of its radius %s; %s", name, FinestSpacing, place, f.remedy(problem))
	case TooManyPoints:
		return fmt.Sprintf("%s needs %.0f points, more than a drop may have, most densely %s; %s",
			name, f.Size, place, f.remedy(problem))
	case Pinching:
		return fmt.Sprintf("%s is about %.2g in time from closing %s; %s", name, f.Size, place, f.remedy(problem))
	case Drained:
		return fmt.Sprintf("the film beside %s has all but drained %s; %s. To go on at this pace, resume the run", name, place, f.remedy(problem))
	case NotFinite:
		return fmt.Sprintf("the position, velocity or concentration of %s is not finite %s; "+
			"check the job for extreme values", name, place)
	default:
		return fmt.Sprintf("%s cannot be followed to time.tolerance %s; %s", name, place, f.remedy(problem))
	}
}

func (f Fault) place(problem *model.Problem) string {
	place := fmt.Sprintf("near (%.6g, %.6g)", real(f.At), imag(f.At))
	switch {
	case f.Feature == Film && f.Beyond == model.DropBody(f.Drop):
		return fmt.Sprintf("%s, %.3g from another part of itself", place, f.Width)
	case f.Feature == Film:
		return fmt.Sprintf("%s, %.3g from %s", place, f.Width, problem.Name(f.Beyond))
	case f.Feature == Neck:
		return fmt.Sprintf("%s, where it has a neck %.2g wide", place, f.Width)
	case f.Feature == Tip:
		return fmt.Sprintf("%s, where it has a tip of radius %.2g", place, f.Width)
	case f.Feature == Front:
		return fmt.Sprintf("%s, where its surfactant has a front %.2g wide", place, f.Width)
	}
	return place
}

func (f Fault) remedy(problem *model.Problem) string {
	const calmer = "try a smaller flow.capillary, or end the run with stop.deformation"
	if _, rigid := model.DropBody(f.Drop).Particle(); rigid && (f.Feature == Neck || f.Feature == Tip) {
		return "so sharp a shape is costly: try a blunter one, or a larger time.tolerance"
	}
	switch f.Feature {
	case Film:
		return FilmRemedy(problem)
	case Neck:
		if problem.Breakup != nil {
			return "it is cut at breakup.neck unless that leaves a fragment below breakup.smallest: " +
				"try a larger breakup.neck or a smaller breakup.smallest, or end the run with stop.neck"
		}
		return "the thread is too thin to follow: a [breakup] section cuts it; or " + calmer
	case Tip:
		return "it is forming a cusp: " + calmer
	case Front:
		return "without enough diffusion such a front steepens into a jump: try a finite or smaller surfactant.peclet"
	}
	return "try a larger time.tolerance or numerics.spacing, and check that the job's numbers are in one set of units"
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
