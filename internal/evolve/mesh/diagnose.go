package mesh

import (
	"math"

	"dropflow/internal/evolve/fault"
	"dropflow/internal/geometry/curve"
)

// A feature is sharp if it is this small a part of the drop's radius.
const sharpShare = 1. / 20

// FaultAt returns a fault at point j, with the sharp feature that is there, if there is one.
func (v Survey) FaultAt(kind fault.Kind, j int, size float64) fault.Fault {
	f := fault.At(kind, v.Drop, j, size)
	f.Width = sharpShare * v.Frame.Measure(v.Curve).Radius()
	consider := func(feature fault.Feature, width float64) {
		if width < f.Width {
			f.Feature, f.Width = feature, width
		}
	}
	const nearby = 8 // points
	for offset := -nearby; offset <= nearby; offset++ {
		consider(fault.Tip, 1/math.Abs(v.Frame.Curvature[(j+offset+len(v.Points))%len(v.Points)]))
	}
	consider(fault.Front, v.frontWidth(j, nearby))
	if f.Feature == fault.Plain {
		consider(fault.Neck, v.thickness(j))
	}
	// A film makes tips and fronts beside it, so it comes first however wide it is.
	if v.Gaps != nil && v.Gaps[j].Width < sharpShare*v.Frame.Measure(v.Curve).Radius() {
		f.Feature, f.Width, f.Beyond = fault.Film, v.Gaps[j].Width, v.Gaps[j].Body
	}
	return f
}

// frontWidth returns the least √(ρ_max/|ρ_ss|) within so many points of j: the width of a step or a corner in the surfactant.
func (v Survey) frontWidth(j, nearby int) float64 {
	width, rho, n := math.Inf(1), v.Concentration, len(v.Points)
	if rho == nil {
		return width
	}
	most, spacing := curve.Largest(curve.Complex(rho)), v.Frame.Spacings()
	for offset := -nearby; offset <= nearby; offset++ {
		i := (j + offset + n) % n
		if bend := math.Abs(rho[(i+1)%n] - 2*rho[i] + rho[(i+n-1)%n]); bend > 0 {
			width = min(width, spacing[i]*math.Sqrt(most/bend))
		}
	}
	return width
}

// thickness returns the distance from point j, through the drop, to the tangent at the nearest point that faces it, or +Inf.
func (v Survey) thickness(j int) float64 {
	width, nearest, tangent := math.Inf(1), math.Inf(1), v.Frame.Tangent[j]
	for i, t := range v.Frame.Tangent {
		if way := v.Points[i] - v.Points[j]; curve.Dot(t, tangent) < -0.9 && curve.Cross(tangent, way) > 0 && curve.Dot(way, way) < nearest {
			width, nearest = math.Abs(curve.Cross(t, way)), curve.Dot(way, way)
		}
	}
	return width
}
