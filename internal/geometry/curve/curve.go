package curve

import (
	"math"
	"math/cmplx"
	"slices"
)

// Curve is z(α) = Origin + Advance·α/2π + p(α), with p periodic. Keeping the origin apart keeps
// the shape's digits however far the curve is from (0, 0).
type Curve struct {
	Origin  complex128
	Points  []complex128 // samples of p
	Advance float64      // 0 if closed; +L for a top wall and −L for a bottom wall of period L
}

// Positions returns z at the samples.
func (c Curve) Positions() []complex128 {
	z := make([]complex128, len(c.Points))
	for j, p := range c.Points {
		z[j] = c.Origin + p + complex(c.Advance*float64(j)/float64(len(z)), 0)
	}
	return z
}

// Centred returns the same curve with its Origin at the mean of its points, so that they keep their digits.
func (c Curve) Centred() Curve {
	origin := c.Origin + Mean(c.Points)
	return Curve{Origin: origin, Points: Shifted(c.Points, c.Origin-origin), Advance: c.Advance}
}

// IsFlat reports whether the curve is a wall along the horizontal line through its Origin, to rounding.
func (c Curve) IsFlat() bool {
	rounding := 0x1p-46 * (math.Abs(c.Advance) + math.Abs(imag(c.Origin)))
	return c.Advance != 0 && !slices.ContainsFunc(c.Points, func(p complex128) bool { return math.Abs(imag(p)) > rounding })
}

// Frame is a curve's differential geometry at its samples.
type Frame struct {
	Tangent   []complex128 // of unit length
	Speed     []float64    // ds/dα
	Curvature []float64
}

// Frame returns the geometry at the samples of c.
func (w *Workspace) Frame(c Curve) Frame {
	n := len(c.Points)
	f := Frame{w.Room(n), w.Reals(n), w.Reals(n)}
	w.Temporarily(func() {
		coefficients := w.Coefficients(c.Points)
		firsts := w.Samples(coefficients, n, 1)
		for j, second := range w.Samples(coefficients, n, 2) {
			first := firsts[j] + complex(c.Advance/(2*math.Pi), 0)
			speed := Abs(first)
			perSpeed := 1 / speed
			f.Tangent[j], f.Speed[j] = Scale(perSpeed, first), speed
			f.Curvature[j] = Cross(f.Tangent[j], second) * perSpeed * perSpeed
		}
	})
	return f
}

// Integral returns ∮ f ds, and the length if f is nil.
func (f Frame) Integral(values []float64) float64 {
	sum := 0.0
	for j, speed := range f.Speed {
		if values != nil {
			speed *= values[j]
		}
		sum += speed
	}
	return sum * 2 * math.Pi / float64(len(f.Speed))
}

// Spacings returns Δs at each sample.
func (f Frame) Spacings() []float64 { return Scaled(2*math.Pi/float64(len(f.Speed)), f.Speed) }

// NormalPart returns u·n at each sample.
func (f Frame) NormalPart(u []complex128) []float64 {
	normal := make([]float64, len(u))
	for j, t := range f.Tangent {
		normal[j] = Dot(u[j], Normal(t))
	}
	return normal
}

// CentroidVelocity returns ∮ (z − c)(u·n) ds/area, for a closed curve with frame f and measures m whose
// surface moves with the velocity u. Taking the mean out of u first keeps a translation exact.
func (f Frame) CentroidVelocity(c Curve, m Measures, u []complex128) complex128 {
	translation, step := Mean(u), 2*math.Pi/float64(len(u))
	var moment complex128
	for j, t := range f.Tangent {
		moment += Scale(Dot(u[j]-translation, Normal(t))*(step*f.Speed[j]), c.Points[j]-(m.Centroid-c.Origin))
	}
	return translation + Scale(1/m.Area, moment)
}

// WithArea returns a closed curve, whose frame is f, moved along its normals by the one small distance that gives it an area. It also returns that distance.
func (f Frame) WithArea(c Curve, area float64) (moved Curve, distance float64) {
	// The area grows by perimeter·distance + π distance².
	measures := f.Measure(c)
	distance = (area - measures.Area) / measures.Perimeter
	distance -= math.Pi * distance * distance / measures.Perimeter
	moved = Curve{Origin: c.Origin, Points: make([]complex128, len(c.Points))}
	for j, t := range f.Tangent {
		moved.Points[j] = c.Points[j] + Scale(distance, Normal(t))
	}
	return moved, distance
}

// Measures describes the region inside a closed curve.
type Measures struct {
	Area, Perimeter float64 // the area is negative if the curve runs clockwise
	Centroid        complex128
	// Deformation is Taylor's (L − B)/(L + B) of the ellipse with the same second moments, and
	// Inclination the angle from the x axis to its long axis, in (−π/2, π/2].
	Deformation, Inclination float64
}

// Radius returns the radius of the circle of the same area.
func (m Measures) Radius() float64 { return math.Sqrt(math.Abs(m.Area) / math.Pi) }

// Measure returns the measures of the closed curve c, whose frame is f.
func (f Frame) Measure(c Curve) Measures {
	// A function homogeneous of degree d integrates over the region to ∮ g (z·n) ds/(d + 2).
	var area, polar float64
	var first, second complex128
	step := 2 * math.Pi / float64(len(c.Points))
	for j, z := range c.Points {
		flux := Cross(z, f.Tangent[j]) * f.Speed[j] * step
		area += flux / 2
		first += Scale(flux, z)
		second += Scale(flux/4, z*z)
		polar += flux / 4 * Dot(z, z)
	}
	centroid := Scale(1/(3*area), first)
	second = Scale(1/area, second) - centroid*centroid
	polar = polar/area - Dot(centroid, centroid)
	long, short := math.Sqrt(polar+Abs(second)), math.Sqrt(max(polar-Abs(second), 0))
	m := Measures{Area: area, Perimeter: f.Integral(nil), Centroid: c.Origin + centroid, Deformation: (long - short) / (long + short)}
	if m.Deformation > 1e-13 { // a circle's axes are rounding noise
		m.Inclination = cmplx.Phase(second) / 2
	}
	return m
}
