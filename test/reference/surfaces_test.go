package reference

import (
	"fmt"
	"math"
	"math/cmplx"
	"testing"
)

func TestDropsWithTheirOwnSurfaces(t *testing.T) { checkFolder(t, "surface", 4) }

// A shear cell of this size stands for the plane, to about 1e-4 for a drop of radius 1. Its area is cellArea.
const (
	cell     = `channel = { length = 800, bottom = -200, top = 200, bottom_velocity = "-200*(%[1]s)", top_velocity = "200*(%[1]s)" }; `
	cellArea = 800 * 400
)

func TestCircularDropWithSurfaceViscosityInShear(t *testing.T) {
	job := fmt.Sprintf(cell, "1") + "drop = [{ radius = 1 }]; time.end = 0"
	for _, c := range []struct{ lambda, beta float64 }{{0, 0.01}, {0, 3}, {4, 1}, {1, 100}, {1, 1e8}} {
		m := last(moments(t, job, fmt.Sprint("drop.0.viscosity_ratio=", c.lambda), fmt.Sprint("drop.0.surface_viscosity=", c.beta)))
		clean, viscous := 1/(1+c.lambda), 1/(1+c.lambda+c.beta)
		wantNear(t, fmt.Sprint(c, ": Σxy"), m.DropStress[0][1]*cellArea/math.Pi, 2-3*clean-viscous, 3e-4)
		velocity := vectors(m.interfaces[0].Velocity...)
		for j, z := range vectors(m.interfaces[0].Position...) {
			sin, cos := math.Sincos(2 * cmplx.Phase(z))
			wantNear(t, fmt.Sprint(c, ": the velocity's error"), cmplx.Abs(velocity[j]/z-complex(clean*sin, ((clean+viscous)*cos-1)/2)), 0, 3e-4)
		}
	}
}

func TestComplexViscosity(t *testing.T) {
	const amplitude, omega, lambda, beta, tension, capillary = 1e-4, 3, 2, 1.5, 2, 0.4
	job := "constants = { epsilon = 1e-4, omega = 3 }; " + fmt.Sprintf(cell, "epsilon*cos(omega*t)") +
		"flow.capillary = 0.4; drop = [{ radius = 1, viscosity_ratio = 2, surface_viscosity = 1.5, tension = 2 }]; " +
		"time = { end = 1.5, tolerance = 1e-10 }; output = { every = 0, interval = 0.25 }"
	relaxation := (1 + lambda) * capillary / tension
	memory := 3 / ((1 + lambda) * complex(1, omega*relaxation))
	intrinsic := 2 - 3.0/(1+lambda) - 1/(1+lambda+beta) + memory
	for _, m := range moments(t, job) {
		want := real(intrinsic*cmplx.Rect(1, omega*m.Time) - memory*complex(math.Exp(-m.Time/relaxation), 0))
		wantNear(t, fmt.Sprint("Σxy at t = ", m.Time), m.DropStress[0][1]*cellArea/(math.Pi*amplitude), want, 3e-4)
	}
}

func TestGMRESStaysShortForAnySurfaceViscosity(t *testing.T) {
	const job = "domain.size = [5, 4]; drop = [{ axes = [1.6, 0.4], body_force = [1, 2] }, { radius = 0.5, center = [1, 1.2] }]; time.end = 0"
	for _, viscosity := range []string{"1e-6", "1", "1e3", "1e7"} {
		m := last(moments(t, job, "drop.0.surface_viscosity="+viscosity, "drop.1.surface_viscosity="+viscosity))
		if each := m.GMRESIterations / m.VelocitySolves; each > 30 {
			t.Errorf("at Bq = %s a solve takes %d iterations", viscosity, each)
		}
	}
}

func TestExchangeWithTheBulk(t *testing.T) {
	const job = "domain.size = [400, 400]; surfactant = { elasticity = 0.3, peclet = 8, exchange_rate = 2, equilibrium = 0.8 }; " +
		"drop = [{ radius = 1, viscosity_ratio = 2, tension = 1.5 }]; time = { end = 0.5, tolerance = 1e-9 }; output.every = 0"
	for _, method := range []string{"time.method=bdf", "time.method=ark4"} {
		filled := last(moments(t, job, method, "drop.0.concentration=0"))
		wantNear(t, method+": ρ", filled.drops[0].ConcentrationRange[0], 0.8*(1-math.Exp(-1)), 1e-8)
		wantNear(t, method+": mass_drift", filled.MassDrift, 0, 1e-13)

		emptied := last(moments(t, job, method, "surfactant.equilibrium=0", "surfactant.exchange_rate=300", "time.tolerance=1e-6"))
		wantNear(t, method+": what is left", emptied.drops[0].ConcentrationRange[1], 0, 1e-8)
		wantNear(t, method+": mass_drift when empty", emptied.MassDrift, 0, 1e-5)

		const ripple = 1e-4
		rippled := last(moments(t, job, method, "drop.0.concentration=0.8 + 1e-4*(x^2 - y^2)")).interfaces[0]
		var part float64
		for j, z := range vectors(rippled.Position...) {
			part += 2 * (rippled.Concentration[j] - 0.8) * math.Cos(2*cmplx.Phase(z)) / float64(len(rippled.Position))
		}
		wantNear(t, method+": the rate of decay", -math.Log(part/ripple)/0.5, 1.5*0.3*0.8/3+4.0/8+2, 1e-3)
	}
}
