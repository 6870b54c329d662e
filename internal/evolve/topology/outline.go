// Package topology finds the necks of drops and the films between them, and cuts and joins drops there
// (time-stepping.md, "Breakup and coalescence").
package topology

import (
	"math"
	"sync"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

// An outline is a drop's curve, to be evaluated at any α.
type outline struct {
	*model.Drop
	frame  curve.Frame
	trace  func() *curve.Interpolant // most drops never need it
	offset complex128                // of its Origin, from the origin that the surgery counts from
}

func newOutline(w *curve.Workspace, d *model.Drop, f curve.Frame) *outline {
	return &outline{Drop: d, frame: f, trace: sync.OnceValue(func() *curve.Interpolant { return w.Trace(d.Curve) })}
}

// A place is a point of an outline.
type place struct {
	alpha, speed, curvature float64
	point, tangent          complex128
}

func (o *outline) at(alpha float64) place {
	z, first, second := o.trace().At(alpha)
	speed := curve.Abs(first)
	return place{alpha, speed, curve.Cross(first, second) / (speed * speed * speed), o.offset + z, curve.Scale(1/speed, first)}
}

// sample returns the place of point j.
func (o *outline) sample(j int) place {
	return place{o.alphaOf(j), o.frame.Speed[j], o.frame.Curvature[j], o.offset + o.Points[j], o.frame.Tangent[j]}
}

// osculatingFoot returns about the place nearest to z, on the parabola that touches the curve at a point within a spacing of that.
func (o *outline) osculatingFoot(z complex128, p place) place {
	way, normal := z-p.point, curve.Normal(p.tangent)
	along := curve.Dot(way, p.tangent) / max(1+p.curvature*curve.Dot(way, normal), 0.2)
	along = min(max(along, -o.alphaOf(1)*p.speed), o.alphaOf(1)*p.speed)
	p.alpha, p.point = p.alpha+along/p.speed, p.point+curve.Scale(along, p.tangent)-curve.Scale(p.curvature*along*along/2, normal)
	return p
}

// alphaOf returns the parameter of point j.
func (o *outline) alphaOf(j int) float64 { return 2 * math.Pi * float64(j) / float64(len(o.Points)) }

// slid returns the place about so far along the curve from p.
func (o *outline) slid(p place, distance float64) place { return o.at(p.alpha + distance/p.speed) }

// foot returns the place nearest to z, by Newton's method from a place near that.
func (o *outline) foot(z complex128, p place) place {
	longest := 2 * o.alphaOf(1)
	for range 6 {
		way := z - p.point
		step := curve.Dot(way, p.tangent) / max(1+p.curvature*curve.Dot(way, curve.Normal(p.tangent)), 0.2) / p.speed
		p = o.at(p.alpha + min(max(step, -longest), longest))
		if math.Abs(step) < 1e-4*longest {
			break
		}
	}
	return p
}

// A chord joins two places that face each other, across a neck or a film.
type chord struct{ a, b place }

func (c chord) width() float64     { return curve.Abs(c.b.point - c.a.point) }
func (c chord) middle() complex128 { return curve.Scale(0.5, c.a.point+c.b.point) }

// isOpen reports whether the two sides have turned so far apart that they no longer face each other.
func (c chord) isOpen() bool { return curve.Dot(c.a.tangent, c.b.tangent) > -0.3 }

// sides are the outlines on which a chord ends. Across a neck they are the same.
type sides struct{ a, b *outline }

// squared turns a chord until it makes equal angles with its two sides.
func (s sides) squared(c chord) chord {
	for i := 0; i < 4 && !c.isOpen(); i++ {
		axis := c.a.tangent - c.b.tangent
		bending := c.width() * (math.Abs(c.a.curvature) + math.Abs(c.b.curvature))
		turn := curve.Dot(c.b.point-c.a.point, axis) / (curve.Dot(axis, axis) + 2*bending)
		c = chord{s.a.slid(c.a, turn), s.b.slid(c.b, turn)}
	}
	return c
}

// walk moves a chord along its two sides until it has arrived, or they open. It goes with the first side's direction if the
// stride is positive, and gives up after the given number of strides.
func (s sides) walk(c chord, stride float64, strides int, arrived func(chord) bool) chord {
	for ; strides > 0 && !arrived(c); strides-- {
		next := s.squared(chord{s.a.slid(c.a, stride), s.b.slid(c.b, -stride)})
		if next.isOpen() {
			break
		}
		c = next
	}
	return c
}
