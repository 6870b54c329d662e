package geometry

import (
	"math"

	"dropflow/internal/geometry/curve"
)

// Foot is the point of a surface that is nearest to another point.
type Foot struct {
	Distance float64    // negative if the other point is within the body
	Normal   complex128 // into the bulk
}

// Nearest returns the foot of a point, measured like the contour, on it or on a wall's images.
func (t *Contour) Nearest(p complex128) Foot {
	best, whole := Foot{Distance: math.Inf(1)}, &t.arcs[0]
	if t.advance == 0 {
		t.approach(whole, p, &best)
		return best
	}
	period := complex(t.advance, 0)
	p -= curve.Scale(math.Floor(real(p-whole.start)/t.advance), period)
	t.approach(whole, p, &best)
	// The nearest point of a periodic curve is within half a period in x.
	for k := 1.0; (k-1)*math.Abs(t.advance) <= whole.slack+math.Abs(t.advance)/2; k++ {
		t.approach(whole, p+curve.Scale(k, period), &best)
		t.approach(whole, p-curve.Scale(k, period), &best)
	}
	return best
}

func (a *arc) leastDistance(p complex128) float64 { return toSegment(p, a.start, a.end) - a.slack }

func (t *Contour) approach(a *arc, p complex128, best *Foot) {
	if a.leastDistance(p) >= math.Abs(best.Distance) {
		return
	}
	if a.left == 0 {
		if foot := t.project(a, p); math.Abs(foot.Distance) < math.Abs(best.Distance) {
			*best = foot
		}
		return
	}
	near, far := &t.arcs[a.left], &t.arcs[a.right]
	if far.leastDistance(p) < near.leastDistance(p) {
		near, far = far, near
	}
	t.approach(near, p, best)
	t.approach(far, p, best)
}

// project finds the foot on a leaf by Newton's method.
func (t *Contour) project(a *arc, p complex128) Foot {
	span := a.to - a.from
	k := t.knot(a.from + span*along(p, a.start, a.end))
	for range 12 {
		speed := curve.Dot(k.slope, k.slope)
		step := curve.Dot(p-k.z, k.slope) / max(speed-curve.Dot(p-k.z, k.second), speed/16)
		next := min(max(k.alpha+step, a.from), a.to)
		if !(math.Abs(next-k.alpha) > 1e-9*span) {
			break
		}
		k = t.knot(next)
	}
	normal := curve.Normal(curve.Scale(1/curve.Abs(k.slope), k.slope))
	return Foot{math.Copysign(curve.Abs(p-k.z), curve.Dot(p-k.z, normal)), normal}
}
