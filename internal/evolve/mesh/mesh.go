// Package mesh decides which points a drop needs, and moves the drop and its fields onto them
// (time-stepping.md, "Meshes"). All its work is local to one drop.
package mesh

import (
	"math"
	"slices"

	"dropflow/internal/accuracy"
	"dropflow/internal/evolve/fault"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

const (
	// maxRefinedPoints is the most points that refinement gives a drop, unless a spacing asks for more.
	maxRefinedPoints = 1 << 15
	// maxPoints is the most points on any drop.
	maxPoints = 1 << 22
	// A mesh is coarsened when that leaves at most this share of its points.
	coarseningShare = 0.8
	// growthRoom is the share of the largest allowed spacing that a growing drop is given.
	growthRoom = 0.96
)

// A Rule returns the arclength fractions of a drop's next points, or nil to keep its mesh.
type Rule func(w *curve.Workspace, problem *model.Problem, v Survey) ([]float64, fault.Fault)

// A policy is how a graded mesh follows its drop.
type policy struct {
	allowance float64 // the interpolation error allowed, in units of the tolerance
	ripple    float64 // the height of ripples that need not be resolved, in the same units
	coarsens  bool    // whether points that are not needed are given up
	lifetime  int     // how often a mesh is kept before it may be coarsened
	// gain is the factor by which widening the finest spacing is worth a new mesh in itself, or 0 if it never is.
	gain float64
}

// Explicit is the rule between explicit steps, whose length the finest spacing limits.
func Explicit(w *curve.Workspace, problem *model.Problem, v Survey) ([]float64, fault.Fault) {
	return running(w, problem, v, policy{allowance: runningAllowance, coarsens: true, gain: 1.4})
}

// Implicit is the rule between multistep steps. A new mesh changes the error in space, which shows in the drop's
// past as a jolt and shortens the next few steps. So these meshes last longer.
func Implicit(w *curve.Workspace, problem *model.Problem, v Survey) ([]float64, fault.Fault) {
	return running(w, problem, v, policy{allowance: runningAllowance, ripple: implicitRipple, coarsens: true, lifetime: 4})
}

func running(w *curve.Workspace, problem *model.Problem, v Survey, p policy) ([]float64, fault.Fault) {
	if problem.Numerics.Refine {
		return gradedMesh(w, problem, v, p)
	}
	spacing := problem.Numerics.Spacing
	if spacing == 0 {
		spacing = v.Spacing
	}
	count, n := v.Frame.Integral(nil)/spacing, len(v.Points)
	switch {
	case pointsFor(count) > n || pointsFor(count+model.PanelNodes/2) < n:
		return uniformMesh(v, spacing, 0, maxPoints)
	case materialOf(v.Drop).hasDrifted(v):
		return equalFractions(n), fault.Fault{}
	}
	return nil, fault.Fault{}
}

// Newborn is the rule for a drop that an event has just made. It only adds points.
func Newborn(w *curve.Workspace, problem *model.Problem, v Survey) ([]float64, fault.Fault) {
	return running(w, problem, v, policy{allowance: runningAllowance, ripple: implicitRipple})
}

// Starting is the rule at the start. It only adds points.
func Starting(w *curve.Workspace, problem *model.Problem, v Survey) ([]float64, fault.Fault) {
	p := policy{allowance: startAllowance}
	if problem.Numerics.Refine {
		return gradedMesh(w, problem, v, p)
	}
	need := v.targetSpacing(w, problem, p)
	if meets(v.Frame.Spacings(), need) {
		return nil, fault.Fault{}
	}
	finest := slices.Min(need)
	return uniformMesh(v, headroom*finest, slices.Index(need, finest), maxRefinedPoints)
}

func meets(spacing, need []float64) bool {
	for j, widest := range need {
		if !(spacing[j] <= widest) {
			return false
		}
	}
	return true
}

// uniformMesh lays points at most spacing apart. A fault is placed at the given point.
func uniformMesh(v Survey, spacing float64, point, limit int) ([]float64, fault.Fault) {
	n := pointsFor(v.Frame.Integral(nil) / spacing)
	if n > limit {
		return nil, v.FaultAt(fault.TooManyPoints, point, float64(n))
	}
	return equalFractions(n), fault.Fault{}
}

// widestSpacing returns the largest spacing that the job allows.
func widestSpacing(numerics model.Numerics) float64 {
	if numerics.Spacing == 0 {
		return math.Inf(1)
	}
	return numerics.Spacing
}

// gradedMesh lays a new mesh if the present one fails a need or, in a run, is wasteful.
func gradedMesh(w *curve.Workspace, problem *model.Problem, v Survey, p policy) ([]float64, fault.Fault) {
	spacing, widest := v.Frame.Spacings(), widestSpacing(problem.Numerics)
	need := v.targetSpacing(w, problem, p)
	enough := meets(spacing, need) && slices.Max(spacing) <= widest*(1+1e-6)
	if enough && (!p.coarsens || v.MeshAge < p.lifetime) {
		return nil, fault.Fault{}
	}
	if p.coarsens {
		widest *= growthRoom
	}
	g := newGrading(w, spacing, need, widest, accuracy.Of(problem).FewestPoints())
	if enough && float64(g.points) > coarseningShare*float64(len(spacing)) && (p.gain == 0 || g.finest < p.gain*slices.Min(spacing)) {
		return nil, fault.Fault{}
	}
	return layGrading(w, v, g, need, widest)
}

// layGrading returns the fractions of a grading that is within the limits.
func layGrading(w *curve.Workspace, v Survey, g grading, need []float64, widest float64) ([]float64, fault.Fault) {
	finest := slices.Min(need)
	point, limit := slices.Index(need, finest), fault.FinestSpacing*v.Frame.Measure(v.Curve).Radius()
	if v.Gaps != nil && !math.IsInf(v.Gaps[point].Width, 1) {
		limit /= 10 // the limit is to end a run that has become singular, and a given film beside a tiny body is not that
	}
	switch {
	case g.points > min(max(maxRefinedPoints, 2*pointsFor(v.Frame.Integral(nil)/widest)), maxPoints):
		return nil, v.FaultAt(fault.TooManyPoints, point, float64(g.points))
	case finest < min(limit, widest/maxChange):
		return nil, v.FaultAt(fault.TooFine, point, finest)
	}
	return g.fractions(w), fault.Fault{}
}
