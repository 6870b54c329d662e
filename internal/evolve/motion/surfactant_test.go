package motion

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/model/surface"
)

func TestImplicitStageOnAnyGrading(t *testing.T) {
	var w curve.Workspace
	for _, depth := range []float64{0, 0.05, 1, 3} {
		for _, c := range []float64{1e-9, 1e-3, 1e3} {
			speed, want := make([]float64, 256), make([]float64, 256)
			for j := range speed {
				alpha := 2 * math.Pi * float64(j) / 256
				speed[j], want[j] = math.Exp(depth*math.Cos(alpha)), 2+math.Sin(3*alpha)+1e-3*float64(j%2)
			}
			mass := floats.AddScaledTo(make([]float64, 256), curve.Product(speed, want), -c, diffusionRate(&w, speed, want))
			atMost(t, fmt.Sprintf("error at depth %g, c %g", depth, c), floats.Distance(diffuse(&w, speed, mass, c), want, math.Inf(1)), 1e-11)
		}
	}
}

// The stages, not the rescaling after the filter, must be what conserves surfactant.
func TestStageRatesConserveMass(t *testing.T) {
	const n = 128
	var w curve.Workspace
	d := model.Drop{Curve: curve.Curve{Origin: 0.5}}
	for j := range n {
		sin, cos := math.Sincos(2 * math.Pi * float64(j) / n)
		d.Points, d.Concentration = append(d.Points, complex(cos, 0.4*sin)), append(d.Concentration, 1+0.3*cos)
	}
	d.Velocity = d.Positions()
	body := Of(&w, &model.Problem{Surfactant: &surface.Surfactant{Peclet: 2}}, &d)
	staged := drop{}.stages(&w, body)
	for range 3 {
		d := d
		for j, z := range d.Positions() {
			d.Velocity[j] = complex(0, 1/(1+curve.Dot(z, z))) * z
		}
		explicit, stiff := staged.rates(&w, &d, 0)
		for _, rate := range [][]float64{explicit[2*n:], stiff[2*n:]} {
			atMost(t, "0.1 over the size of the rate", 0.1/floats.Norm(rate, 2), 1)
			atMost(t, "the net rate", math.Abs(floats.Sum(rate))/floats.Dot(body.Concentration, body.Frame.Speed), 2e-14)
		}
		staged.stage(&w, curve.Scaled(0.05, explicit), 0.025)
	}
}

func atMost(t *testing.T, what string, got, limit float64) {
	t.Helper()
	if !(got <= limit) {
		t.Errorf("%s is %v, more than %v", what, got, limit)
	}
}
