package quadrature

import (
	"math"
	"math/cmplx"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/numerics/nodal"
)

// Panel is a piece of a curve γ(t), t ∈ [−1, 1], with its body on the left.
type Panel struct {
	Points, Tangents Vectors // at the nodes; the tangents have unit length
	Speed, Curvature Reals   // ds/dt and κ at the nodes
	Length           float64
	// Concavity is ∫ max(−κ, 0) ds, the angle by which the panel turns towards the bulk.
	Concavity float64

	middle   complex128
	series   Vectors        // γ(t) − middle in powers of t
	logSpeed Reals          // −W_j log(s′_j)/4π
	sharpest float64        // the largest |κ|
	routines nodal.Routines // those of the rule that fitted it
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
	p.middle, p.routines, p.logSpeed = p.Points[Order/2], r.Routines, p.Speed
	r.Routines.Log(&p.logSpeed)
	var centred, legendre Vectors
	var length, sharpest, concavity float64
	for j, z := range &p.Points {
		centred[j] = z - p.middle
		length += r.Weights[j] * p.Speed[j]
		concavity += r.Weights[j] * p.Speed[j] * (math.Abs(p.Curvature[j]) - p.Curvature[j]) / 2
		p.logSpeed[j] *= r.Weights[j] * (-1 / (4 * math.Pi))
		if math.Abs(p.Curvature[j]) > sharpest {
			sharpest = math.Abs(p.Curvature[j])
		}
	}
	p.Length, p.Concavity, p.sharpest, p.series = length, concavity, sharpest, Vectors{}
	r.Routines.AddProduct(&legendre, &r.toLegendre, &centred)
	r.Routines.AddProduct(&p.series, &r.monomials, &legendre)
}

// At returns γ(t) and its first two derivatives.
func (p *Panel) At(t float64) (point, first, second complex128) {
	point, first, second = p.routines.At(&p.series, t)
	return p.middle + point, first, second
}

// Trace sets dst to γ − origin and its derivatives at each t.
func (p *Panel) Trace(dst *nodal.Trace, t *Reals, origin complex128) {
	series := p.series
	series[0] += p.middle - origin
	p.routines.Trace(dst, &series, t)
}

// NearestNode returns the node nearest to z and its squared distance.
func (p *Panel) NearestNode(z complex128) (node int, squared float64) {
	node = p.routines.Nearest(&p.Points, z)
	return node, square(p.Points[node] - z)
}

// MayBeWithin reports whether the panel can come within a distance d of a point, given the squared distance to
// its nearest node. A foot at an end is within Length/100 of a node. Any other is within s = Length/16 of
// one, and the squared distance, being least there, grows on the way by at most s²(1 + κ(d + s)).
func (p *Panel) MayBeWithin(d, squared float64) bool {
	s, end := p.Length/16, d+p.Length/100
	return squared <= end*end || squared <= (d+s)*(d+s) && squared <= d*d+s*s*(1+p.sharpest*(d+s))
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
	for i := range 12 { // Newton's method on (γ − z)·γ′, damped where z is near the centre of curvature
		bend := max(square(first)+curve.Dot(point-z, second), 0.2*square(first))
		next := min(max(t-curve.Dot(point-z, first)/bend, -1), 1)
		step := math.Abs(next - t)
		if step == 0 && i > 0 { // it is held at an end
			break
		}
		t = next
		point, first, second = p.At(t)
		if step < 1e-4 { // what remains is about its square
			break
		}
	}
	speed := curve.Abs(first)
	return Foot{t, point, curve.Scale(1/speed, first), speed, curve.Cross(first, second) / (speed * speed * speed)}
}

// Reach is the Bernstein ellipse, in t, outside which the plain rule meets a tolerance.
type Reach struct{ minor, perMajor, perMinor, tolerance float64 }

// NewReach returns the reach for a tolerance. For a pole on the ellipse ϱ the plain rule errs by
// about 2π ϱ⁻³³, and by some ten times more for the double pole.
// This gives the Bernstein ellipse of method.md, "Quadrature".
func NewReach(tolerance float64) Reach {
	tolerance = min(max(tolerance, 1e-15), 1e-3)
	rho := math.Pow(100/tolerance, 1./(2*Order+1))
	return Reach{(rho - 1/rho) / 2, 2 / (rho + 1/rho), 2 / (rho - 1/rho), tolerance}
}

// Holds reports whether t is inside the ellipse.
func (e Reach) Holds(t complex128) bool { return e.holds(t, 1) }

// holds reports whether t is inside the ellipse, widened by the given factor.
func (e Reach) holds(t complex128, widened float64) bool {
	x, y := real(t)*e.perMajor, imag(t)*e.perMinor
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
	step := curve.Scale(1/p.Speed[node], (z-p.Points[node])*cmplx.Conj(p.Tangents[node]))
	if bend := 1 + complex(0, p.Curvature[node]*p.Speed[node]/2)*step; square(bend) > 0.1 {
		step *= reciprocal(bend)
	}
	t = complex(r.Nodes[node], 0) + step
	for range 20 {
		if !reach.holds(t, 1.3) {
			return t, false
		}
		offset, slope := p.routines.AtComplex(&p.series, t)
		step = (offset - (z - p.middle)) * reciprocal(slope)
		t -= step
		switch moved := square(step); {
		case moved < 1e-17+reach.tolerance*imag(t)*imag(t): // what remains is about the square of the step
			return t, reach.holds(t, 1)
		case moved < 1e-2 && !reach.holds(t, 1+math.Sqrt(moved)*reach.perMinor):
			return t, false // after a short step, what remains is shorter still
		}
	}
	return t, false
}
