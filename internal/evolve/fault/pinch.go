package fault

import (
	"math"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

// Pinch returns the fault of a solved bubble, with frame f, whose neck will close within the time that is left.
// Nothing inside a bubble resists that, so it happens at a finite time, and the solves grow dearer without bound on the
// way. A drop's own viscosity stops its neck at a width of about λ times its radius. A neck counts only
// if it is thinner than thinnest, at which it should have been cut, or have ended the run.
func Pinch(d *model.Drop, f curve.Frame, left, thinnest float64) Fault {
	const (
		thin   = 1. / 50 // of the radius
		sudden = 0.2     // of the time in which the bubble's surface moves a radius
		tried  = 512     // points at most
	)
	if d.ViscosityRatio > FinestSpacing {
		return Fault{}
	}
	measures, worst := f.Measure(d.Curve), Fault{}
	radius := measures.Radius()
	if measures.Perimeter < 1.3*2*math.Pi*radius { // too round to have a neck
		return worst
	}
	soonest := min(left, sudden*radius/curve.Largest(curve.Shifted(d.Velocity, -curve.Mean(d.Velocity))))
	for j := 0; j < len(d.Points); j += 1 + len(d.Points)/tried {
		if width, across := NeckWidth(d, f, j); width < min(thin*radius, thinnest) {
			closing := curve.Dot(d.Velocity[across]-d.Velocity[j], curve.Normal(f.Tangent[j]))
			if width < soonest*closing {
				soonest = width / closing
				worst = Fault{Kind: Pinching, Size: soonest, Drop: d.ID, At: d.Origin + d.Points[j], Feature: Neck, Width: width}
			}
		}
	}
	return worst
}

// NeckWidth returns the distance from point j, through the drop, to the tangent at the nearest point that
// faces it, and that point. It is +Inf if there is none.
func NeckWidth(d *model.Drop, f curve.Frame, j int) (width float64, across int) {
	width, nearest, inward := math.Inf(1), math.Inf(1), -curve.Normal(f.Tangent[j])
	for i, z := range d.Points {
		way, t := z-d.Points[j], f.Tangent[i]
		if curve.Dot(t, f.Tangent[j]) < -0.9 && curve.Dot(way, inward) > 0 && curve.Dot(way, way) < nearest {
			width, nearest, across = math.Abs(curve.Cross(t, way)), curve.Dot(way, way), i
		}
	}
	return width, across
}
