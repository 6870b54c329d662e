package jobfile

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/geometry/spatial"
	"dropflow/internal/model"
)

// Limits far above real use. Those on lengths are ratios, so that the unit of length does not matter.
const (
	maxMegabytes   = 32 // of a job file or a points file
	maxDrops       = 2e6
	maxSolids      = 300_000
	maxFoamDrops   = 250_000 // that start as other shapes than circles, which one core works out
	maxPoints      = 2e9
	maxDropPoints  = 1 << 22
	maxFixedPoints = 2e7  // on solids and walls, of which every rank holds a list
	maxSteps       = 1e8  // that max_step or interval may force
	maxAspect      = 1e6  // of the box or the channel
	maxBoxInRadii  = 1e7  // the box's longer side over a body's radius
	maxRemoteness  = 1e10 // a body's distance from (0, 0) over its radius
	maxSlenderness = 1e4  // of an ellipse
	maxWinding     = 1000 // a wall's length over its period
	maxImages      = 1e4  // of a body, that come near it
)

func (r *reader) checkSteps(key string, step float64, what string) {
	if count := r.Schedule.End / step; step > 0 && count > maxSteps {
		r.doc.Fault(key, "%g makes %.3g %s up to time.end; the limit is %g", step, count, what, maxSteps)
	}
}

func (r *reader) checkAspect(key string, a, b float64) bool {
	aspect := max(a/b, b/a)
	if !(aspect > 0 && aspect <= maxAspect) {
		r.doc.Fault(key, "the sides, %.6g and %.6g, are in the ratio %.3g; the limit is %g", a, b, aspect, maxAspect)
		return false
	}
	return true
}

// checkScale reports whether a body's size and place suit the box.
func (r *reader) checkScale(b body) bool {
	if !r.boxed {
		return true
	}
	radius, side, images := b.Shape.Radius(), max(r.Problem.Box[0], r.Problem.Box[1]), 1.0
	for _, period := range r.periods {
		if period > 0 {
			images *= 1 + 4*b.Shape.Reach/period
		}
	}
	which := strings.TrimLeft(b.source+": ", ",: ")
	switch {
	case !r.Problem.Unbounded && side > maxBoxInRadii*radius:
		r.doc.Fault(b.key, "%sthe box's size, %.6g, is %.3g times the radius; the limit is %g", which, side, side/radius, maxBoxInRadii)
	case curve.Abs(b.Origin()) > maxRemoteness*radius:
		r.doc.Fault(b.key, "%sits center is %.3g radii from (0, 0); the limit is %g", which, curve.Abs(b.Origin())/radius, maxRemoteness)
	case images > maxImages:
		r.doc.Fault(b.key, "%sit is far larger than the box, and overlaps its own periodic images", which)
	default:
		return true
	}
	return false
}

// checkSpread refuses drops in the unbounded plane that are too far apart.
func (r *reader) checkSpread() {
	cloud, smallest := spatial.Empty(), math.Inf(1)
	for _, d := range r.drops {
		if d.Shape != nil && r.Problem.Unbounded {
			cloud, smallest = cloud.With(d.Origin()), min(smallest, d.Shape.Radius())
		}
	}
	if size := max(real(cloud.Hi-cloud.Lo), imag(cloud.Hi-cloud.Lo)); size > model.MaxSpread*smallest {
		r.doc.Fault("unbounded", "the drops are spread over %.3g times the smallest radius; the limit is %g", size/smallest, model.MaxSpread)
	}
}

// checkPoints counts the points that the spacing puts on the curves at the least, with those of suspensions that are
// yet to be placed. It reports whether they are within the limits.
func (r *reader) checkPoints(suspensions []suspension) bool {
	const key, bytesPerPoint = "numerics.spacing", 2000 // at the least
	spacing, fixed, largestDrop := r.Problem.Numerics.Spacing, 0.0, 0.0
	r.DropPoints, r.DropLength = 0, 0
	add := func(bodies, perimeter float64, areFixed bool) {
		points := max(perimeter/cmp.Or(spacing, math.Inf(1)), model.MinPoints)
		if areFixed {
			fixed += bodies * points
		} else {
			r.DropPoints, r.DropLength, largestDrop = r.DropPoints+bodies*points, r.DropLength+bodies*perimeter, max(largestDrop, points)
		}
	}
	for _, b := range slices.Concat(r.walls, r.solids) {
		if b.Shape != nil {
			add(1, b.Shape.Perimeter, true)
		}
	}
	for _, d := range r.drops {
		if d.Shape != nil {
			add(1, d.Shape.Perimeter, false)
		}
	}
	for _, s := range suspensions {
		add(s.expectedCount(), 2*math.Pi*s.sizes.rootMeanSquare(), s.fluid == nil)
	}
	switch total := fixed + r.DropPoints; {
	case total > maxPoints:
		r.doc.Fault(key, "%g makes about %.3g points, which would take %.3g GB; the limit is %g points", spacing, total, total*bytesPerPoint/1e9, maxPoints)
	case fixed > maxFixedPoints:
		r.doc.Fault(key, "%g puts about %.3g points on solids and walls; the limit is %g", spacing, fixed, maxFixedPoints)
	case largestDrop > maxDropPoints:
		r.doc.Fault(key, "%g puts about %.3g points on one drop; the limit is %d", spacing, largestDrop, maxDropPoints)
	default:
		return true
	}
	return false
}
