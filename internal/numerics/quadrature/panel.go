package quadrature

import (
	"math"

	"dropflow/internal/geometry/curve"
)

// Panel is a piece of a curve γ(t), t ∈ [−1, 1], with its body on the left.
type Panel struct {
	Points, Tangents Vectors // at the nodes; the tangents have unit length
	Speed, Curvature Reals   // ds/dt and κ at the nodes
	Length           float64

	middle complex128
	series Vectors // γ(t) − middle in powers of t
}

// SetNode sets node j from γ and its first two derivatives in a parameter that advances by
// halfWidth for each unit of t.
func (p *Panel) SetNode(j int, point, first, second complex128, halfWidth float64) {
	speed := curve.Abs(first)
	p.Points[j], p.Tangents[j] = point, curve.Scale(1/speed, first)
	p.Speed[j], p.Curvature[j] = speed*halfWidth, curve.Cross(first, second)/(speed*speed*speed)
}

// Fit completes a panel whose nodes are set. Going through the Legendre series, which decays,
// keeps the powers of t accurate.
func (r *Rule) Fit(p *Panel) {
	p.middle, p.Length = p.Points[Order/2], 0
	var centred Vectors
	for j, z := range p.Points {
		centred[j] = z - p.middle
		p.Length += r.Weights[j] * p.Speed[j]
	}
	p.series = Vectors{}
	for k, c := range transform(&r.legendre, &centred) {
		for power := k % 2; power <= k; power += 2 {
			p.series[power] += curve.Scale(r.monomials[k][power], c)
		}
	}
}

// At returns γ(t) and its first two derivatives.
func (p *Panel) At(t float64) (point, first, second complex128) {
	for k := Order - 1; k >= 0; k-- {
		second = curve.Scale(t, second) + first
		first = curve.Scale(t, first) + point
		point = curve.Scale(t, point) + p.series[k]
	}
	return p.middle + point, first, second + second
}

// continued returns γ(t) − middle and γ′(t) at a complex t.
func (p *Panel) continued(t complex128) (offset, slope complex128) {
	for k := Order - 1; k >= 0; k-- {
		slope = slope*t + offset
		offset = offset*t + p.series[k]
	}
	return offset, slope
}

// NearestNode returns the node nearest to z and its squared distance.
func (p *Panel) NearestNode(z complex128) (node int, squared float64) {
	squared = math.Inf(1)
	for j := range p.Points {
		if d := square(p.Points[j] - z); d < squared {
			node, squared = j, d
		}
	}
	return node, squared
}

// Foot is the point of a panel that is nearest to some other point.
type Foot struct {
	T              float64
	Point, Tangent complex128
	Speed          float64
	Curvature      float64
}

// Foot returns the point of the panel nearest to z, searching from the given node.
func (r *Rule) Foot(p *Panel, z complex128, node int) Foot {
	t := r.Nodes[node]
	point, first := p.Points[node], curve.Scale(p.Speed[node], p.Tangents[node])
	second := first * complex(0, p.Curvature[node]*p.Speed[node])
	for range 12 { // Newton's method on (γ − z)·γ′, damped where z is near the centre of curvature
		bend := max(square(first)+curve.Dot(point-z, second), 0.2*square(first))
		next := min(max(t-curve.Dot(point-z, first)/bend, -1), 1)
		step := math.Abs(next - t)
		t = next
		if point, first, second = p.At(t); step < 1e-6 {
			break
		}
	}
	speed := curve.Abs(first)
	return Foot{t, point, curve.Scale(1/speed, first), speed, curve.Cross(first, second) / (speed * speed * speed)}
}

// Reach is the Bernstein ellipse, in t, outside which the plain rule meets a tolerance.
type Reach struct{ major, minor float64 }

// NewReach returns the reach for a tolerance. For a pole on the ellipse ϱ the plain rule errs by
// about 2π ϱ⁻³³, and by some ten times more for the double pole.
// This gives the Bernstein ellipse of method.md, "Quadrature".
func NewReach(tolerance float64) Reach {
	rho := math.Pow(100/min(max(tolerance, 1e-15), 1e-3), 1./(2*Order+1))
	return Reach{(rho + 1/rho) / 2, (rho - 1/rho) / 2}
}

// holds reports whether t is inside the ellipse, widened by the given factor.
func (e Reach) holds(t complex128, widened float64) bool {
	x, y := real(t)/e.major, imag(t)/e.minor
	return x*x+y*y < widened*widened
}

// Margin returns how far from a panel's nodes a target within reach can be. On the convex side of an
// arc the image of the ellipse grows exponentially.
func (e Reach) Margin(p *Panel) float64 {
	var speed, turn float64
	for j, s := range p.Speed {
		speed, turn = max(speed, s), max(turn, math.Abs(p.Curvature[j])*s)
	}
	turn = min(turn*e.minor, 1.5)
	return e.minor * speed * (1.02 + turn/2 + turn*turn/4)
}

// Preimage returns the t₀ with γ(t₀) = z, if there is one within reach. It has a positive imaginary
// part on the body's side of the panel. The search starts from the given node.
// See method.md, "Quadrature"; correcting at the preimage follows af Klinteberg and Barnett (2021).
func (r *Rule) Preimage(p *Panel, z complex128, node int, reach Reach) (t complex128, near bool) {
	// Start from the preimage under the osculating circle's map, to second order.
	step := curve.Scale(1/p.Speed[node], (z-p.Points[node])*conj(p.Tangents[node]))
	if bend := 1 + complex(0, p.Curvature[node]*p.Speed[node]/2)*step; square(bend) > 0.1 {
		step *= reciprocal(bend)
	}
	t = complex(r.Nodes[node], 0) + step
	for range 20 {
		if !reach.holds(t, 1.3) {
			return t, false
		}
		offset, slope := p.continued(t)
		step = (offset - (z - p.middle)) * reciprocal(slope)
		if t -= step; square(step) < 1e-17 {
			return t, reach.holds(t, 1)
		}
	}
	return t, false
}
