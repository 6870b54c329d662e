package evolve

import (
	"errors"
	"slices"

	"dropflow/internal/curve"
	"dropflow/internal/model"
	"dropflow/parallel"
)

// maxPasses bounds the rounds of measuring and remeshing at the start.
const maxPasses = 16

// Discretise returns the drops on the mesh that their shapes and concentrations need, with their
// Spacing, InitialArea and InitialMass. The drops given may be sampled in any smooth parameter.
// It is local; [Stepper.Begin] goes on to refine for gaps and for the flow.
func Discretise(problem *model.Problem, drops []model.Drop, team *parallel.Team) ([]model.Drop, error) {
	meshed, faults := make([]model.Drop, len(drops)), make([]fault, len(drops))
	workspaces := make([]curve.Workspace, team.Size())
	team.Each(len(drops), func(share, k int) {
		meshed[k], faults[k] = discretise(&workspaces[share], problem, drops[k])
	})
	if f := gravest(faults...); f.kind != noFault {
		return nil, errors.New(f.explain(problem))
	}
	return meshed, nil
}

func discretise(w *curve.Workspace, problem *model.Problem, d model.Drop) (model.Drop, fault) {
	d.Velocity = nil
	if problem.Surfactant == nil {
		d.Concentration = nil
	}
	if f := inspect(problem, &d, &d); f.kind != noFault {
		return d, f
	}
	source := oversampled(w, d)
	v, first := source, 0.0
	for pass := range maxPasses {
		fractions, f := shapeMesh(w, problem, v, pass)
		if f.kind != noFault {
			return d, f
		}
		if fractions == nil {
			break
		}
		// Each mesh is cut from the source, so that a coarse one loses nothing for the next.
		// Its fractions count from the last mesh's first point.
		for j := range fractions {
			fractions[j] += first
		}
		first = fractions[0]
		d, _ = resampled(w, *source.Drop, source.frame, fractions)
		v = survey{Drop: &d, frame: w.Frame(d.Curve)}
	}
	setInvariants(problem, &d, v.frame)
	return d, inspect(problem, &d, &d)
}

// shapeMesh is the rule for a drop of which only the shape and the concentration are known.
// The first passes may coarsen; the rest only add points, so that the passes end.
func shapeMesh(w *curve.Workspace, problem *model.Problem, v survey, pass int) ([]float64, fault) {
	numerics := problem.Numerics
	switch {
	case !numerics.Adapts() && pass == 0:
		return uniformMesh(v, numerics.Spacing, 0, maxPoints)
	case !numerics.Adapts():
		return nil, fault{}
	case pass > 0 && (pass > maxPasses/2 || len(v.Points) == model.MinPoints):
		return startingMesh(w, problem, v)
	}
	spacing, need := spacings(v.frame), v.need(w, problem, numerics.AllowedError(startAllowance))
	finest := slices.Min(need)
	fractions, f := uniformMesh(v, headroom*finest, slices.Index(need, finest), maxRefinedPoints)
	if widest := widestSpacing(numerics); numerics.Refine {
		fractions, f = layGrading(w, v, newGrading(spacing, need, widest), need, widest)
	}
	if pass > 0 && meets(spacing, need) && float64(len(fractions)) > coarseningShare*float64(len(spacing)) {
		return nil, fault{}
	}
	return fractions, f
}

// oversampled returns the drop on enough samples to resolve its speed, and so its arclength.
func oversampled(w *curve.Workspace, d model.Drop) survey {
	const most, negligible = 1 << 17, 1e-14
	points, rho := d.Points, curve.Complex(d.Concentration)
	for n := pointsFor(float64(len(points) + 1)); ; n *= 2 {
		d.Points = w.Resample(points, n)
		f := w.Frame(d.Curve)
		modes := w.Coefficients(curve.Complex(f.Speed))
		// Rounding in the derivative grows with the number of samples.
		if n >= most || largestSize(modes[3*n/8:n/2]) < negligible*max(1, float64(n)/1024)*real(modes[0]) {
			if d.Concentration != nil {
				d.Concentration = curve.Real(w.Resample(rho, n))
			}
			return survey{Drop: &d, frame: f}
		}
	}
}

// setInvariants records what a drop, on its starting mesh, is to keep.
func setInvariants(problem *model.Problem, d *model.Drop, f curve.Frame) {
	measures := f.Measure(d.Curve)
	d.InitialArea, d.InitialMass, d.Spacing = measures.Area, 0, problem.Numerics.Spacing
	if d.Concentration != nil {
		d.InitialMass = f.Integral(d.Concentration)
	}
	if d.Spacing == 0 {
		d.Spacing = measures.Perimeter / float64(len(d.Points))
	}
}
