package contact

import (
	"math"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/numerics/quadrature"
	"dropflow/internal/stokes/boundary"
)

// repulsion is the pair energy e(r) = scale·(1 − r²/R²)⁶/r² between surfaces, which is zero beyond
// the range R. With Φ(x) = ∫ e ds over the other surfaces, moving a drop's surface outwards costs
// ∂Φ/∂n + κΦ, which is the disjoining pressure. It grows as 1/h² in a thin film (method.md, "The disjoining pressure").
type repulsion struct {
	rule         *quadrature.Rule
	reach, scale float64
}

// potential is Φ, its gradient, and Σ ∇e ⊗ (target − source).
type potential struct {
	value    float64
	gradient complex128
	virial   [2][2]float64
}

// newRepulsion scales the energy to give the pressure Strength/(Ca·R) in a flat film of thickness R/2.
func newRepulsion(e *boundary.Env) repulsion {
	c := e.Problem.Contact
	r := repulsion{e.Rule, c.Range, 1}
	var flat quadrature.Panel
	for j, node := range e.Rule.Nodes {
		flat.SetNode(j, complex(c.Range*node, 0), complex(c.Range, 0), 0, 1)
	}
	e.Rule.Fit(&flat)
	var film potential
	r.add(&film, &flat, complex(0, -c.Range/2), 1i, false)
	r.scale = c.Strength / (e.Problem.Capillary * c.Range) / imag(film.gradient)
	return r
}

// add adds what a source panel does at the point z of a surface with the given normal. The integral runs
// over just the part within range, in a variable that spreads out the peak, so that it is smooth in z
// however coarse the panel. Within one body, only parts that have turned to face each other repel.
func (r *repulsion) add(sum *potential, source *quadrature.Panel, z, normal complex128, sameBody bool) {
	node, squared := source.NearestNode(z)
	if math.Sqrt(squared) > r.reach+source.Length/16 {
		return
	}
	foot := r.rule.Foot(source, z, node)
	gap := curve.Abs(foot.Point - z)
	if gap >= r.reach || curve.Dot(foot.Point-z, normal-curve.Normal(foot.Tangent)) <= 0 {
		return
	}
	peak := max(gap, r.reach*1e-6) / foot.Speed
	lo, hi := math.Asinh((r.edge(source, z, foot, -1)-foot.T)/peak), math.Asinh((r.edge(source, z, foot, 1)-foot.T)/peak)
	for j, x := range &r.rule.Nodes {
		grown := math.Exp(lo + (hi-lo)*(1+x)/2)
		point, first, _ := source.At(foot.T + peak*(grown-1/grown)/2)
		way, speed := z-point, curve.Abs(first)
		squared := curve.Dot(way, way)
		inside := 1 - squared/(r.reach*r.reach)
		weight := r.scale * r.rule.Weights[j] * (hi - lo) / 2 * peak * (grown + 1/grown) / 2 * speed
		if sameBody {
			weight *= smoothStep(-curve.Dot(normal, curve.Normal(first)) / speed / 0.7)
		}
		if inside <= 0 || weight == 0 {
			continue
		}
		weight *= inside * inside * inside * inside * inside / squared
		gradient := curve.Scale(-2*weight*(6/(r.reach*r.reach)+inside/squared), way)
		sum.value += weight * inside
		sum.gradient += gradient
		boundary.AddOuter(&sum.virial, 1, gradient, way)
	}
}

// edge returns the t, on one side of the foot, at which the panel leaves the range or ends.
func (r *repulsion) edge(source *quadrature.Panel, z complex128, foot quadrature.Foot, side float64) float64 {
	gap := foot.Point - z
	t := foot.T + side*math.Sqrt(r.reach*r.reach-curve.Dot(gap, gap))/foot.Speed
	for range 4 { // the energy vanishes to sixth order there, so a few steps of Newton's method do
		t = min(max(t, -1), 1)
		point, first, _ := source.At(t)
		slope := 2 * curve.Dot(point-z, first)
		if side*slope <= 0 {
			break
		}
		t -= (curve.Dot(point-z, point-z) - r.reach*r.reach) / slope
	}
	return side * min(max(side*t, side*foot.T), 1)
}

// smoothStep rises from 0 at x ≤ 0 to 1 at x ≥ 1, with three continuous derivatives.
func smoothStep(x float64) float64 {
	x = min(max(x, 0), 1)
	return x * x * x * x * (35 + x*(-84+x*(70-20*x)))
}
