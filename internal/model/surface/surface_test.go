package surface

import (
	"math"
	"math/cmplx"
	"testing"

	"dropflow/internal/geometry/curve"
)

const step = 1e-6 // of the central differences

func near(t *testing.T, what string, got, want, limit float64) {
	t.Helper()
	if !(math.Abs(got-want) <= limit) {
		t.Errorf("%s is %.12g; want %.12g to within %g", what, got, want, limit)
	}
}

func bothLaws() []*Surfactant {
	return []*Surfactant{{Elasticity: 0.3}, {Elasticity: 0.3, Saturation: 1.5}}
}

func TestTensionPullsACircleInwardsAndAlongItsSlope(t *testing.T) {
	// At the point 1 of the unit circle the tangent is i, and the bulk lies towards +x.
	if got := (Element{Curvature: 1, Tension: 2, TensionSlope: 3}).Force(1i); got != -2+3i {
		t.Errorf("the force is %v", got)
	}
}

func TestForceChangeIsTheDerivativeOfTheForce(t *testing.T) {
	e, by, tangent := Element{1.3, 0.8, -0.4}, Element{-0.7, 0.5, 1.1}, cmplx.Rect(1, 0.6)
	at := func(h float64) complex128 {
		return Element{e.Curvature + h*by.Curvature, e.Tension + h*by.Tension, e.TensionSlope + h*by.TensionSlope}.Force(tangent)
	}
	near(t, "the error", cmplx.Abs(e.ForceChange(tangent, by)-(at(step)-at(-step))/(2*step)), 0, 1e-9)
}

func TestEquationsOfStateAndTheirSlopes(t *testing.T) {
	for k, s := range bothLaws() {
		for _, rho := range []float64{0.01, 0.7, 1.4} {
			near(t, "σ", s.Tension(rho), [...]float64{1 - 0.3*rho, 1 + 0.3*1.5*math.Log(1-rho/1.5)}[k], 1e-14)
			near(t, "the Gibbs elasticity", s.GibbsElasticity(rho), -rho*(s.Tension(rho+step)-s.Tension(rho-step))/(2*step), 1e-8)
			pressure := s.Pressures([]float64{rho})[0]
			back, slopes := s.Concentrations([]float64{pressure - step, pressure, pressure + step})
			near(t, "ρ(ϖ(ρ))", back[1], rho, 1e-14)
			near(t, "dρ/dϖ", slopes[1], (back[2]-back[0])/(2*step), 1e-9)
		}
	}
}

func TestWithMassRestoresTheMassBelowSaturation(t *testing.T) {
	var c curve.Curve
	var rho []float64
	for j := range 64 {
		sin, cos := math.Sincos(2 * math.Pi * float64(j) / 64)
		c.Points, rho = append(c.Points, complex(2*cos, sin)), append(rho, 1+0.499*cos)
	}
	f := new(curve.Workspace).Frame(c)
	for _, s := range bothLaws() {
		mass := 1.03 * f.Integral(rho)
		scaled := s.WithMass(f, s.Pressures(rho), mass)
		near(t, "the mass", f.Integral(scaled), mass, 1e-13)
		if err := s.Check(scaled[0]); err != nil {
			t.Error(err)
		}
	}
}

// With P = 2 + t², M′ = k (ρ_eq P − M) has the particular solution ρ_eq (P − 2t/k + 2/k²).
func TestExchangeIsExactForAnyRate(t *testing.T) {
	const dt, first = 0.5, 3
	for _, k := range []float64{0.1, 2, 1e6} {
		s, perimeters := Surfactant{ExchangeRate: k, Equilibrium: 0.7}, make([]float64, 5)
		for i := range perimeters {
			perimeters[i] = 2 + math.Pow(dt*(1-float64(i)/4), 2)
		}
		particular := func(t float64) float64 { return 0.7 * (2 + t*t - 2*t/k + 2/(k*k)) }
		near(t, "the mass", s.MassAfter(first, dt, perimeters), particular(dt)+(first-particular(0))*math.Exp(-k*dt), 1e-12)
	}
}
