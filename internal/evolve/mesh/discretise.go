package mesh

import (
	"errors"
	"slices"

	"dropflow/internal/accuracy"
	"dropflow/internal/evolve/fault"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

// MaxPasses bounds the rounds of measuring and remeshing at the start.
const MaxPasses = 16

// Discretise returns the drops on the mesh that their shapes and concentrations need, with their
// Spacing, InitialArea and InitialMass. The drops given may be sampled in any smooth parameter.
// It is local; a run goes on to refine for gaps and for the flow.
func Discretise(problem *model.Problem, drops []model.Drop, team *curve.Team) ([]model.Drop, error) {
	meshed, faults := make([]model.Drop, len(drops)), make([]fault.Fault, len(drops))
	team.Each(len(drops), func(w *curve.Workspace, k int) {
		meshed[k], faults[k] = discretise(w, problem, drops[k])
	})
	if f := fault.Gravest(faults...); f.Kind != fault.None {
		return nil, errors.New(f.Explain(problem))
	}
	return meshed, nil
}

func discretise(w *curve.Workspace, problem *model.Problem, d model.Drop) (model.Drop, fault.Fault) {
	d.Velocity, d.ExtraPanels, d.Fields = nil, 0, model.Fields{}
	if problem.SurfactantOn(&d) == nil {
		d.Concentration = nil
	}
	if f := fault.Inspect(problem, &d, &d); f.Kind != fault.None {
		return d, f
	}
	source := oversampled(w, d)
	v, first := source, 0.0
	for pass := range MaxPasses {
		fractions, f := shapeMesh(w, problem, v, pass)
		if f.Kind != fault.None {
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
		d, _ = resampled(w, problem, *source.Drop, source.Frame, fractions)
		v = Survey{Drop: &d, Frame: w.Frame(d.Curve)}
	}
	d = WithPanels(w, problem, d)
	SetInvariants(problem, &d, v.Frame)
	return d, fault.Inspect(problem, &d, &d)
}

// shapeMesh is the rule for a drop of which only the shape and the concentration are known.
// The first passes may coarsen; the rest only add points, so that the passes end.
func shapeMesh(w *curve.Workspace, problem *model.Problem, v Survey, pass int) ([]float64, fault.Fault) {
	numerics := problem.Numerics
	switch {
	case !numerics.Adapts() && pass == 0:
		return uniformMesh(v, numerics.Spacing, 0, maxPoints)
	case !numerics.Adapts():
		return nil, fault.Fault{}
	case pass > 0 && (pass > MaxPasses/2 || len(v.Points) <= model.MinPoints):
		return Starting(w, problem, v)
	}
	spacing, need := v.Frame.Spacings(), v.targetSpacing(w, problem, policy{allowance: startAllowance})
	finest := slices.Min(need)
	fractions, f := uniformMesh(v, headroom*finest, slices.Index(need, finest), maxRefinedPoints)
	if widest := widestSpacing(numerics); numerics.Refine {
		fractions, f = layGrading(w, v, newGrading(w, spacing, need, widest, accuracy.Of(problem).FewestPoints()), need, widest)
	}
	if pass > 0 && meets(spacing, need) && float64(len(fractions)) > coarseningShare*float64(len(spacing)) {
		return nil, fault.Fault{}
	}
	return fractions, f
}

// oversampled returns the drop on enough samples to resolve its speed, and so its arclength.
func oversampled(w *curve.Workspace, d model.Drop) Survey {
	const most, negligible = 1 << 17, 1e-14
	points, rho := d.Points, curve.Complex(d.Concentration)
	for n := pointsFor(float64(len(points) + 1)); ; n *= 2 {
		d.Points = w.Resample(points, n)
		f := w.Frame(d.Curve)
		modes := w.Coefficients(curve.Complex(f.Speed))
		// Rounding in the derivative grows with the number of samples.
		if n >= most || curve.Largest(modes[3*n/8:n/2]) < negligible*max(1, float64(n)/1024)*real(modes[0]) {
			if d.Concentration != nil {
				d.Concentration = curve.Real(w.Resample(rho, n))
			}
			return Survey{Drop: &d, Frame: f}
		}
	}
}

// SetInvariants records what a drop, on its starting mesh, is to keep.
func SetInvariants(problem *model.Problem, d *model.Drop, f curve.Frame) {
	measures := f.Measure(d.Curve)
	d.InitialArea, d.InitialMass, d.Spacing = measures.Area, 0, problem.Numerics.Spacing
	if d.Concentration != nil {
		d.InitialMass = f.Integral(d.Concentration)
	}
	if d.Spacing == 0 {
		d.Spacing = measures.Perimeter / float64(len(d.Points))
	}
}
