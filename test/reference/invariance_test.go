package reference

import (
	"fmt"
	"strings"
	"testing"

	"dropflow/internal/geometry/curve"
)

// In these jobs L is the unit of length, and (X, Y) is where they are moved to, in that unit.
// Speeds and Ca stay the same, so times go as L, and gradients and body forces as 1/L².
const (
	movableBox = `
domain = { size = ["5*L", "4*L"] }
flow = { capillary = 0.5, pressure_gradient = ["-1/L^2", "0.3/L^2"] }
surfactant = { elasticity = 0.3, peclet = "10/L" }
solid = [{ center = ["(X + 1.7)*L", "(Y + 0.4)*L"], radius = "0.6*L", spin = "1/L" }]
[[drop]]
center = ["X*L", "Y*L"]
axes = ["L", "0.7*L"]
angle = 0.4
viscosity_ratio = 0
concentration = "1 + 0.3*sin(x/L - X + 2*(y/L - Y))"
body_force = ["0.5/L^2", "1/L^2"]
[[drop]]
center = ["(X - 1)*L", "(Y + 1.4)*L"]
radius = "0.5*L"
viscosity_ratio = 4
`
	movableChannel = `
flow = { flow_rate = "L" }
solid = [{ center = ["(X + 2)*L", "Y*L"], radius = "0.3*L" }]
drop = [{ center = ["X*L", "(Y + 0.3)*L"], axes = ["0.7*L", "0.5*L"], viscosity_ratio = 3, body_force = ["1/L^2", "-1/L^2"] }]
[channel]
length = "5*L"
bottom = "L*(Y - 1 + 0.2*sin(2*pi*(x/L - X)/5))"
top = "L*(Y + 1)"
top_velocity = 0.5
`
	movableSettings = `
[time]
end = "0.01*L"
tolerance = 1e-10
[numerics]
spacing = "0.02*L"
refine = false
tolerance = 1e-12
[output]
every = 0
`
)

// simulatePlaced returns the frames of a moved and scaled job, moved and scaled back.
func simulatePlaced(t *testing.T, job, method string, unit float64, shift complex128) []frame {
	t.Helper()
	number := func(x float64) string { return fmt.Sprintf("(%v)", x) }
	text := strings.NewReplacer("L", number(unit), "X", number(real(shift)), "Y", number(imag(shift))).Replace(job + movableSettings)
	frames := simulate(t, jobFile(t, text), "auto", 1, "time.method="+method)
	for i := range frames {
		f := &frames[i]
		f.time, f.gradient = f.time/unit, curve.Scale(unit*unit, f.gradient)
		if job == movableChannel {
			// A wall's force depends on where the pressure is zero.
			f.flux, f.forces = curve.Scale(1/unit, f.flux), f.forces[:1]
		}
		for _, d := range f.drops {
			for j, z := range d.position {
				d.position[j] = curve.Scale(1/unit, z) - shift
			}
		}
	}
	return frames
}

func TestMovedAndScaledJobsGiveTheSameFlow(t *testing.T) {
	checkInvariance(t, "ark4", func(float64, string) float64 { return 5e-10 })
}

// An implicit step solves only as tightly as its positions need, so its velocities and forces repeat less closely.
func TestMovedAndScaledJobsTakeTheSameImplicitSteps(t *testing.T) {
	checkInvariance(t, "bdf", func(time float64, quantity string) float64 {
		if time == 0 || quantity == "position" {
			return 5e-10
		}
		return 3e-8
	})
}

func checkInvariance(t *testing.T, method string, limit func(time float64, quantity string) float64) {
	for name, job := range map[string]string{"box": movableBox, "channel": movableChannel} {
		wanted := simulatePlaced(t, job, method, 1, 0)
		for _, c := range []struct {
			name  string
			unit  float64
			shift complex128
		}{
			{"across the corner", 1, 2.5 + 2i},
			{"100 boxes away", 1, 500.3 - 400.7i},
			{"tiny", 1e-6, 0},
			{"huge and moved", 1e6, -1.1 + 0.7i},
		} {
			t.Run(name+"/"+c.name, func(t *testing.T) {
				compare(t, simulatePlaced(t, job, method, c.unit, c.shift), wanted, limit)
			})
		}
	}
}
