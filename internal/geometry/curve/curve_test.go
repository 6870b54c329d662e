package curve

import (
	"math"
	"math/cmplx"
	"testing"

	"pgregory.net/rapid"
)

func sample(n int, f func(alpha float64) complex128) []complex128 {
	z := make([]complex128, n)
	for j := range z {
		z[j] = f(parameter(j, n))
	}
	return z
}

func parameter(j, n int) float64 { return 2 * math.Pi * float64(j) / float64(n) }

func near[T float64 | complex128](t interface{ Fatalf(string, ...any) }, what string, got, want T, tolerance float64) {
	var distance float64
	switch d := any(got - want).(type) {
	case float64:
		distance = math.Abs(d)
	case complex128:
		distance = cmplx.Abs(d)
	}
	if !(distance <= tolerance) {
		t.Fatalf("%s = %v, want %v within %g", what, got, want, tolerance)
	}
}

func wave(k int) func(float64) complex128 {
	return func(alpha float64) complex128 { return cmplx.Rect(1, float64(k)*alpha) }
}

func TestEveryModeIsDifferentiatedIntegratedAndResampledExactly(t *testing.T) {
	var w Workspace
	for _, n := range []int{3, 8, 15, 64} {
		for k := -(n - 1) / 2; k <= (n-1)/2; k++ {
			z, ik := sample(n, wave(k)), complex(0, float64(k))
			slope, integral := w.Derivative(z), w.Antiderivative(z)
			for j := range z {
				near(t, "derivative", slope[j], ik*z[j], 1e-12)
				if k == 0 {
					near(t, "antiderivative of a constant", integral[j], 0, 1e-15)
				} else {
					near(t, "antiderivative", integral[j], z[j]/ik, 1e-13)
				}
			}
			for j, v := range w.Resample(z, 2*n+1) {
				near(t, "resampled", v, wave(k)(parameter(j, 2*n+1)), 1e-13)
			}
		}
	}
}

func TestModesThatDoNotFitAreDroppedNotAliased(t *testing.T) {
	var w Workspace
	for _, c := range []struct{ k, from, to int }{{5, 32, 8}, {-4, 32, 8}, {4, 8, 16}} {
		for _, v := range w.Resample(sample(c.from, wave(c.k)), c.to) {
			near(t, "resampled", v, 0, 1e-14)
		}
	}
}

func TestEllipse(t *testing.T) {
	const a, b, angle, n = 2.0, 0.5, -0.7, 256
	var w Workspace
	c := Curve{Origin: 1e3 + 2e3i, Points: sample(n, func(s float64) complex128 {
		return 0.3i + cmplx.Rect(1, angle)*complex(a*math.Cos(s), b*math.Sin(s))
	})}
	f := w.Frame(c)
	for j := range n {
		sin, cos := math.Sincos(parameter(j, n))
		speed := math.Hypot(a*sin, b*cos)
		near(t, "speed", f.Speed[j], speed, 1e-12)
		near(t, "curvature", f.Curvature[j], a*b/(speed*speed*speed), 1e-10)
		near(t, "normal", Normal(f.Tangent[j]), cmplx.Rect(1/speed, angle)*complex(b*cos, a*sin), 1e-12)
	}
	m := f.Measure(c)
	near(t, "area", m.Area, math.Pi*a*b, 1e-13)
	near(t, "radius", m.Radius(), 1, 1e-14)
	near(t, "centroid", m.Centroid, 1e3+2000.3i, 1e-12)
	near(t, "deformation", m.Deformation, (a-b)/(a+b), 1e-14)
	near(t, "inclination", m.Inclination, angle, 1e-14)
	near(t, "total turning", f.Integral(f.Curvature), 2*math.Pi, 1e-11)
}

func TestCircleOfEitherOrientation(t *testing.T) {
	var w Workspace
	for _, k := range []int{1, -1} {
		c := Curve{Points: sample(16, wave(k))}
		m := w.Frame(c).Measure(c)
		near(t, "area", m.Area, float64(k)*math.Pi, 1e-14)
		near(t, "perimeter", m.Perimeter, 2*math.Pi, 1e-14)
		near(t, "deformation", m.Deformation, 0, 1e-15)
		near(t, "inclination", m.Inclination, 0, 0)
	}
}

func TestWall(t *testing.T) {
	var w Workspace
	c := Curve{Origin: 1i, Advance: 2 * math.Pi, Points: sample(32, func(s float64) complex128 { return complex(0, math.Sin(s)) })}
	f := w.Frame(c)
	for j, z := range c.Positions() {
		x := parameter(j, 32)
		near(t, "position", z, complex(x, 1+math.Sin(x)), 1e-14)
		near(t, "curvature", f.Curvature[j], -math.Sin(x)/math.Pow(1+math.Cos(x)*math.Cos(x), 1.5), 1e-12)
	}
	z, slope, _ := w.Trace(c).At(-9)
	near(t, "position in another period", z, complex(-9, math.Sin(-9)), 1e-13)
	near(t, "slope in another period", slope, complex(1, math.Cos(-9)), 1e-13)
}

func TestInterpolantAnywhere(t *testing.T) {
	const n = 64
	var w Workspace
	rapid.Check(t, func(t *rapid.T) {
		k := rapid.IntRange(1-n/2, n/2-1).Draw(t, "mode")
		node := parameter(rapid.IntRange(-n, 2*n).Draw(t, "node"), n)
		alpha := rapid.OneOf(rapid.Float64Range(-7, 14),
			rapid.SampledFrom([]float64{node, math.Nextafter(node, -100), math.Nextafter(node, 100)})).Draw(t, "alpha")
		tolerance, ik := 1e-7, complex(0, float64(k))
		if max(k, -k) <= n/8 {
			tolerance = 1e-13
		}
		value, first, second := w.Interpolate(sample(n, wave(k))).At(alpha)
		want := wave(k)(alpha)
		near(t, "value", value, want, tolerance)
		near(t, "first derivative", first, ik*want, n*tolerance)
		near(t, "second derivative", second, ik*ik*want, n*n*tolerance)
	})
}

func TestDivideInvertsTheIntegral(t *testing.T) {
	var w Workspace
	for _, depth := range []float64{0, 0.5, 0.999} {
		density := Real(sample(64, func(s float64) complex128 { return complex(1e-6*(1+depth*math.Cos(s-1)), 0) }))
		share := func(alpha float64) float64 { return (alpha + depth*(math.Sin(alpha-1)+math.Sin(1))) / (2 * math.Pi) }
		fractions := make([]float64, 1000)
		for j := range fractions {
			fractions[j] = float64(j) / 1000
		}
		for j, alpha := range w.Divide(density, fractions) {
			near(t, "share", share(alpha), float64(j)/1000, 1e-14)
		}
		alphas := w.Divide(density, []float64{-0.25, 1.5, -1e-18, 1e-18})
		for j, want := range []float64{0.75, 0.5, 1, 0} {
			near(t, "share", share(alphas[j]), want, 1e-14)
			if alphas[j] < 0 || alphas[j] >= 2*math.Pi {
				t.Errorf("parameter %v is out of range", alphas[j])
			}
		}
	}
}

func TestAStretchGivesTheValuesOfTheWhole(t *testing.T) {
	samples := make([]complex128, 100)
	for j := range samples {
		samples[j] = complex(math.Sin(float64(j*j)), math.Cos(float64(j)))
	}
	whole := new(Workspace).Trace(Curve{Points: samples, Advance: 3})
	for _, ends := range [][2]float64{{1, 2}, {5, 7.5}, {0, 0.1}, {2, 2 + 2*math.Pi}} {
		stretch, rest := ReadStretch(append(whole.AppendStretch(nil, ends[0], ends[1]), 7))
		if len(rest) != 1 || !stretch.Covers(ends[0], ends[1]) || stretch.Covers(ends[1]+0.1, ends[1]+0.1) != (ends[1]-ends[0] > 6) {
			t.Errorf("the stretch %v covers something else, or leaves %v", ends, rest)
		}
		for alpha := ends[0]; alpha <= ends[1]; alpha += 0.01 {
			value, _, bend := stretch.At(alpha)
			if wantValue, _, wantBend := whole.At(alpha); value != wantValue || bend != wantBend {
				t.Fatalf("at %v it gives %v, not %v", alpha, value, wantValue)
			}
		}
	}
}
