package topology

import (
	"math"
	"slices"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

// child returns a drop like the parent, with the given points of the spliced curve. They count from the parent's Origin.
func (s *spliced) child(problem *model.Problem, parent *model.Drop, points []complex128) model.Drop {
	d := model.Drop{Curve: curve.Curve{Origin: parent.Origin, Points: points}.Centred(), ViscosityRatio: parent.ViscosityRatio,
		BodyForce: parent.BodyForce, Material: parent.Material, Generation: parent.Generation + 1, Spacing: parent.Spacing, AreaCorrection: parent.AreaCorrection}
	if s.pressures != nil {
		d.Concentration, _ = problem.SurfactantOn(&d).Concentrations(s.pressures)
	}
	return d
}

// amounts are what an event conserves.
type amounts struct{ area, mass float64 }

func amountsOf(d *model.Drop, f curve.Frame) amounts {
	a := amounts{area: f.Measure(d.Curve).Area}
	if d.Concentration != nil {
		a.mass = f.Integral(d.Concentration)
	}
	return a
}

// bequeath shares the parents' surfactant, and what they were to conserve, among their children in proportion. It returns
// the children if they are sound, and nil if one has a loop or no room for its surfactant.
func bequeath(w *curve.Workspace, problem *model.Problem, children []model.Drop, parents ...*outline) []model.Drop {
	var present, initial, inherited amounts
	for _, p := range parents {
		own := amountsOf(p.Drop, p.frame)
		present.area, present.mass = present.area+own.area, present.mass+own.mass
		initial.area, initial.mass = initial.area+p.InitialArea, initial.mass+p.InitialMass
	}
	frames := make([]curve.Frame, len(children))
	for k := range children {
		frames[k] = w.Frame(children[k].Curve)
		inherited.mass += amountsOf(&children[k], frames[k]).mass
	}
	for k, f := range frames {
		d := &children[k]
		own := amountsOf(d, f)
		share := own.area / present.area
		d.InitialArea = share * initial.area
		if inherited.mass > 0 {
			share = own.mass / inherited.mass
		}
		d.InitialMass = share * initial.mass
		if turns := f.Integral(f.Curvature) / (2 * math.Pi); !(math.Abs(turns-1) < 0.2) || !cover(problem, d, f, share*present.mass) {
			return nil
		}
	}
	return children
}

// cover gives a drop with frame f a mass of surfactant, and reports whether its surface can bear that.
func cover(problem *model.Problem, d *model.Drop, f curve.Frame, mass float64) bool {
	if d.Concentration == nil {
		return true
	}
	surfactant := problem.SurfactantOn(d)
	d.Concentration = surfactant.WithMass(f, surfactant.Pressures(d.Concentration), mass)
	return math.Abs(f.Integral(d.Concentration)-mass) <= 1e-12*math.Abs(mass) && surfactant.Tension(slices.Max(d.Concentration)) > 0
}
