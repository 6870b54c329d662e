package evolve

import (
	"math"
	"slices"

	"dropflow/internal/curve"
	"dropflow/internal/model"
)

const (
	// maxRefinedPoints is the most points that refinement gives a drop, unless a spacing asks for more.
	maxRefinedPoints = 1 << 15
	// maxPoints is the most points on any drop.
	maxPoints = 1 << 22
	// finestSpacing is the least spacing that refinement gives a drop, over its radius.
	finestSpacing = 1e-5
	// A mesh is coarsened when that leaves at most this share of its points,
	coarseningShare = 0.8
	// or widens its finest spacing, and with it the step, by this factor.
	coarseningGain = 1.4
	// growthRoom is the share of the largest allowed spacing that a growing drop is given.
	growthRoom = 0.96
	// maxUnevenness is the ratio of spacings at which a uniform mesh is laid afresh.
	maxUnevenness = 1.05
)

// A meshRule returns the arclength fractions of a drop's next points, or nil to keep its mesh.
type meshRule func(w *curve.Workspace, problem *model.Problem, v survey) ([]float64, fault)

// runningMesh is the rule between steps.
func runningMesh(w *curve.Workspace, problem *model.Problem, v survey) ([]float64, fault) {
	if problem.Numerics.Refine {
		return gradedMesh(w, problem, v, runningAllowance, true)
	}
	spacing := problem.Numerics.Spacing
	if spacing == 0 {
		spacing = v.Spacing
	}
	count, n := v.frame.Integral(nil)/spacing, len(v.Points)
	switch {
	case pointsFor(count) > n || pointsFor(count+model.PanelNodes/2) < n:
		return uniformMesh(v, spacing, 0, maxPoints)
	// Cutting off short waves leaves a ripple in the spacing, which nothing else would smooth out.
	case v.NodesPerPoint() > 1 || slices.Max(v.frame.Speed) >= maxUnevenness*slices.Min(v.frame.Speed):
		return equalFractions(n), fault{}
	}
	return nil, fault{}
}

// startingMesh is the rule at the start. It only adds points.
func startingMesh(w *curve.Workspace, problem *model.Problem, v survey) ([]float64, fault) {
	if problem.Numerics.Refine {
		return gradedMesh(w, problem, v, startAllowance, false)
	}
	need := v.need(w, problem, problem.Numerics.AllowedError(startAllowance))
	if meets(spacings(v.frame), need) {
		return nil, fault{}
	}
	finest := slices.Min(need)
	return uniformMesh(v, headroom*finest, slices.Index(need, finest), maxRefinedPoints)
}

func meets(spacing, need []float64) bool { return slices.Min(quotient(need, spacing)) >= 1 }

// uniformMesh lays points at most spacing apart. A fault is placed at the given point.
func uniformMesh(v survey, spacing float64, point, limit int) ([]float64, fault) {
	n := pointsFor(v.frame.Integral(nil) / spacing)
	if n > limit {
		return nil, v.faultAt(tooManyPoints, point, float64(n))
	}
	return equalFractions(n), fault{}
}

// widestSpacing returns the largest spacing that the job allows.
func widestSpacing(numerics model.Numerics) float64 {
	if numerics.Spacing == 0 {
		return math.Inf(1)
	}
	return numerics.Spacing
}

// gradedMesh lays a new mesh if the present one fails a need or, in a run, is wasteful.
func gradedMesh(w *curve.Workspace, problem *model.Problem, v survey, allowance float64, running bool) ([]float64, fault) {
	spacing, widest := spacings(v.frame), widestSpacing(problem.Numerics)
	need := v.need(w, problem, problem.Numerics.AllowedError(allowance))
	enough := meets(spacing, need) && slices.Max(spacing) <= widest*(1+1e-6)
	if running {
		widest *= growthRoom
	} else if enough {
		return nil, fault{}
	}
	g := newGrading(spacing, need, widest)
	if enough && float64(g.points) > coarseningShare*float64(len(spacing)) && g.finest < coarseningGain*slices.Min(spacing) {
		return nil, fault{}
	}
	return layGrading(w, v, g, need, widest)
}

// layGrading returns the fractions of a grading that is within the limits.
func layGrading(w *curve.Workspace, v survey, g grading, need []float64, widest float64) ([]float64, fault) {
	finest := slices.Min(need)
	point := slices.Index(need, finest)
	switch {
	case g.points > min(max(maxRefinedPoints, 2*pointsFor(v.frame.Integral(nil)/widest)), maxPoints):
		return nil, v.faultAt(tooManyPoints, point, float64(g.points))
	case finest < min(finestSpacing*v.frame.Measure(v.Curve).Radius(), widest/maxChange):
		return nil, v.faultAt(tooFine, point, finest)
	}
	return g.fractions(w), fault{}
}

// resampled returns the drop, whose frame is f, with points at the given fractions of its
// perimeter, and the parameters that they had.
func resampled(w *curve.Workspace, d model.Drop, f curve.Frame, fractions []float64) (model.Drop, []float64) {
	if d.NodesPerPoint() > 1 {
		return dealiased(w, d, len(fractions))
	}
	former := w.Divide(f.Speed, fractions)
	d.Points, d.Velocity = w.Trace(d.Curve).Sample(former), nil
	centre(&d)
	if d.Concentration != nil {
		rho := curve.Real(w.Interpolate(curve.Complex(d.Concentration)).Sample(former))
		d.Concentration = withMass(w.Frame(d.Curve), rho, f.Integral(d.Concentration))
	}
	return d, former
}

// dealiased returns a drop whose shortest waves matter on n evenly spaced points, and the parameters that
// they had. It is resampled on twice as many, and the waves that do not fit are cut off rather than folded back.
func dealiased(w *curve.Workspace, d model.Drop, n int) (model.Drop, []float64) {
	resample := func(n int) curve.Frame {
		d.Points = w.Resample(d.Points, n)
		if d.Concentration != nil {
			d.Concentration = curve.Real(w.Resample(curve.Complex(d.Concentration), n))
		}
		return w.Frame(d.Curve)
	}
	f, panels := resample(2*len(d.Points)), d.Panels
	mass := f.Integral(d.Concentration)
	d.Panels = 0
	d, former := resampled(w, d, f, equalFractions(2*n))
	if f = resample(n); d.Concentration != nil {
		d.Concentration = withMass(f, d.Concentration, mass)
	}
	d.Panels = panels
	for j := range n {
		former[j] = former[2*j]
	}
	return d, former[:n]
}

// remeshed applies a rule to a drop. If the mesh stays, or cannot be changed, former is nil.
func remeshed(w *curve.Workspace, problem *model.Problem, v survey, rule meshRule) (d model.Drop, former []float64, f fault) {
	fractions, f := rule(w, problem, v)
	if fractions == nil {
		return *v.Drop, nil, f
	}
	d, former = resampled(w, *v.Drop, v.frame, fractions)
	if f = inspect(problem, &d, v.Drop); f.kind != noFault {
		return *v.Drop, nil, f
	}
	return d, former, f
}
