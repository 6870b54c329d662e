package contact

import (
	"math"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/numerics/nodal"
	"dropflow/internal/numerics/quadrature"
	"dropflow/internal/stokes/boundary"
)

// repulsion is the pair energy e(r) = scale·(1 − r²/r_Π²)⁶/r² between surfaces, which is zero beyond
// the range r_Π. With Φ(x) = ∫ e ds over the other surfaces, moving a drop's surface outwards costs
// ∂Φ/∂n + κΦ, which is the disjoining pressure. It grows as 1/h² in a thin film (method.md, "The disjoining pressure").
type repulsion struct {
	rule         *quadrature.Rule
	reach, scale float64
	widest       float64 // the span of v that one Gauss rule covers
}

// A target is a point of a drop's surface.
type target struct {
	point, normal complex128
	curvature     float64
}

// potential is what one source panel does at a target.
type potential struct {
	gap       float64       // from the target to the panel; the range if the panel only adjoins it
	foot      complex128    // the panel's nearest point
	value     float64       // Φ
	gradient  complex128    // ∇Φ
	stiffness complex128    // ∂∇Φ/∂n
	virial    [2][2]float64 // ∫ ∇e ⊗ (target − source) ds
	// moments[k] is the change of Π when the source moves along its normal by tᵏ.
	moments quadrature.Reals
}

// newRepulsion scales the energy to give the pressure Strength/(Ca·r_Π) in a flat film of thickness r_Π/2.
func newRepulsion(e *boundary.Env) repulsion {
	c := e.Problem.Contact
	// Over a span s of v the rule errs by about 1e-11·(s/2.6)¹⁹, as measured in flat films.
	r := repulsion{e.Rule, c.Range, 1, 2.6 * math.Pow(min(max(e.Problem.Numerics.Tolerance, 1e-14), 1e-6)/1e-11, 1./19)}
	var flat quadrature.Panel
	for j, node := range e.Rule.Nodes {
		flat.SetNode(j, complex(c.Range*node, 0), complex(c.Range, 0), 0, 1)
	}
	e.Rule.Fit(&flat)
	film, _ := r.integrate(&flat, target{point: complex(0, -c.Range/2), normal: 1i}, false, false)
	r.scale = c.Strength / (e.Problem.Capillary * c.Range) / imag(film.gradient)
	return r
}

// integrate returns what a source panel does at a target, and whether it is within range. The integral runs
// over just the part within range, in a variable that spreads out the peak, so that it is smooth in the target
// however coarse the panel. Within one body, only parts that have turned to face each other repel.
func (r *repulsion) integrate(source *quadrature.Panel, at target, sameBody, withMoments bool) (sum potential, felt bool) {
	z, normal := at.point, at.normal
	node, squared := source.NearestNode(z)
	if !source.MayBeWithin(r.reach, squared) {
		return sum, false
	}
	foot := r.rule.Foot(source, z, node)
	gap := curve.Abs(foot.Point - z)
	if gap >= r.reach || sameBody && curve.Dot(foot.Point-z, normal-curve.Normal(foot.Tangent)) <= 0 {
		return sum, false
	}
	// The variable is v, where t = foot + peak·sinh v.
	peak := max(gap, r.reach*1e-6) / foot.Speed
	lo, hi := asinh((r.edge(source, z, foot, -1)-foot.T)/peak), asinh((r.edge(source, z, foot, 1)-foot.T)/peak)
	pieces := math.Ceil((hi - lo) / r.widest)
	for k := 0.0; k < pieces; k++ {
		var places, weights quadrature.Reals
		r.spread(&places, &weights, foot.T, peak, lo+(hi-lo)*k/pieces, lo+(hi-lo)*(k+1)/pieces)
		r.add(&sum, source, &places, &weights, at, sameBody, withMoments)
	}
	sum.gap, sum.foot = gap, foot.Point
	if sameBody && !boundary.IsFold(foot.Point-z, normal, curve.Normal(foot.Tangent)) {
		sum.gap = r.reach
	}
	return sum, sum.value > 0
}

// add adds the terms at some places of the source.
func (r *repulsion) add(sum *potential, source *quadrature.Panel, places, weights *quadrature.Reals, at target, sameBody, withMoments bool) {
	var changes quadrature.Reals
	var trace nodal.Trace
	z, normal := at.point, at.normal
	source.Trace(&trace, places, z)
	perRange := 1 / (r.reach * r.reach)
	var xx, xy, yy float64 // of the virial, which is symmetric
	for j, weight := range weights {
		offset, first, second := trace.At(j)
		way, speed := -offset, curve.Abs(first)
		perSpeed, perSquared := 1/speed, 1/curve.Dot(way, way)
		facing, inside := curve.Scale(perSpeed, curve.Normal(first)), 1-curve.Dot(way, way)*perRange
		weight *= r.scale * speed
		if sameBody {
			weight *= smoothStep(-curve.Dot(normal, facing) / 0.7)
		}
		if inside <= 0 || weight == 0 {
			continue
		}
		// The energy and its derivatives in r², so that ∇e = 2e′r and ∇∇e = 2e′I + 4e″rr.
		weight *= inside * inside * inside * inside * perSquared
		ratio := inside * perSquared
		e, slope, bend := weight*inside*inside, -weight*inside*(6*perRange+ratio), weight*(30*perRange*perRange+12*perRange*ratio+2*ratio*ratio)
		gradient, ahead := curve.Scale(2*slope, way), curve.Dot(way, normal)
		sum.value += e
		sum.gradient += gradient
		sum.stiffness += curve.Scale(2*slope, normal) + curve.Scale(4*bend*ahead, way)
		xx, xy, yy = xx+real(gradient)*real(way), xy+real(gradient)*imag(way), yy+imag(gradient)*imag(way)
		if withMoments {
			// The source comes nearer, and its length grows with its curvature.
			behind := curve.Dot(way, facing)
			changes[j] = curve.Cross(first, second)*perSpeed*perSpeed*perSpeed*(2*slope*ahead+at.curvature*e) -
				2*slope*(curve.Dot(normal, facing)+at.curvature*behind) - 4*bend*ahead*behind
		}
	}
	boundary.AddTensor(&sum.virial, 1, [2][2]float64{{xx, xy}, {xy, yy}})
	if withMoments {
		var moments quadrature.Reals
		r.rule.Routines.Moments(&moments, &changes, places)
		for k, moment := range &moments {
			sum.moments[k] += moment
		}
	}
}

// spread sets the places and weights in t of the Gauss rule from lo to hi in v, where t = foot + peak·sinh v.
func (r *repulsion) spread(places, weights *quadrature.Reals, foot, peak, lo, hi float64) {
	var exponentials quadrature.Reals
	for j, x := range &r.rule.Nodes {
		exponentials[j] = lo + (hi-lo)*(1+x)/2
	}
	r.rule.Routines.Exp(&exponentials)
	for j, grown := range &exponentials {
		shrunk := 1 / grown
		places[j], weights[j] = foot+peak/2*(grown-shrunk), (hi-lo)*peak/4*r.rule.Weights[j]*(grown+shrunk)
	}
}

// asinh is quicker than math.Asinh, and as good in absolute terms.
func asinh(x float64) float64 { return math.Copysign(math.Log(math.Abs(x)+math.Sqrt(1+x*x)), x) }

// edge returns the t, on one side of the foot, at which the panel leaves the range or ends.
func (r *repulsion) edge(source *quadrature.Panel, z complex128, foot quadrature.Foot, side float64) float64 {
	gap := foot.Point - z
	t := foot.T + side*math.Sqrt(r.reach*r.reach-curve.Dot(gap, gap))/foot.Speed
	for range 4 { // the energy vanishes to sixth order there, so a rough root will do
		t = min(max(t, -1), 1)
		point, first, _ := source.At(t)
		slope := 2 * curve.Dot(point-z, first)
		if side*slope <= 0 {
			break
		}
		step := (curve.Dot(point-z, point-z) - r.reach*r.reach) / slope
		endsWithin := t == side && side*step <= 0
		t -= step
		if endsWithin || math.Abs(step) < 0.05*math.Abs(t-foot.T) {
			break
		}
	}
	return side * min(max(side*t, side*foot.T), 1)
}

// smoothStep rises from 0 at x ≤ 0 to 1 at x ≥ 1, with three continuous derivatives.
func smoothStep(x float64) float64 {
	x = min(max(x, 0), 1)
	return x * x * x * x * (35 + x*(-84+x*(70-20*x)))
}
