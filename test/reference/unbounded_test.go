package reference

import (
	"fmt"
	"math"
	"testing"
)

const bubbleInExtension = `
unbounded = {}
flow = { velocity_gradient = [[0.2, 0], [0, -0.2]] }
drop = [{ radius = 1, viscosity_ratio = 0 }]
time = { end = 2, tolerance = 1e-9 }
output = { every = 0 }
`

// richardson returns dD/dt of a clean bubble of radius 1 at Ca = 1, in an extension of rate g.
func richardson(d, g float64) float64 {
	k := math.Pi / 2 * meanRound(func(a float64) float64 { return 1 / math.Sqrt(1-math.Pow(d*math.Sin(a), 2)) })
	return 2 * (1 - d*d) / (1 + d*d) * (g - d*math.Sqrt(1-d*d)*k/math.Pi)
}

func TestRichardsonsBubble(t *testing.T) {
	const steps, h = 1000, 2. / 1000
	d := 0.0
	for range steps {
		k1 := richardson(d, 0.2)
		k2 := richardson(d+h/2*k1, 0.2)
		k3 := richardson(d+h/2*k2, 0.2)
		d += h / 6 * (k1 + 2*k2 + 2*k3 + richardson(d+h*k3, 0.2))
	}
	for _, method := range []string{"bdf", "ark4"} {
		expectNear(t, "D by "+method, runToEnd(t, bubbleInExtension, "time.method="+method).MaxDeformation, d, 2e-8)
	}
	steady := runToEnd(t, bubbleInExtension, "time.end=200")
	expectNear(t, "dD/dt when steady", richardson(steady.MaxDeformation, 0.2), 0, 1e-8)
	expectNear(t, "the centroid's x", steady.drops[0].Centroid[0], 0, 1e-9)
}

// Just below the critical rate of 0.30486 the tips are sharp. Steps of order 5 ring there: they take thousands, and find the bubble steady late or never.
func TestSharpBubbleSettlesInLongSteps(t *testing.T) {
	last := runToEnd(t, bubbleInExtension, "flow.velocity_gradient=[[0.3,0],[0,-0.3]]", "time.end=400", "time.tolerance=1e-6", "stop.steady=3e-5")
	expectNear(t, "dD/dt", richardson(last.MaxDeformation, 0.3), 0, 2e-5)
	if last.Time > 150 || last.Step > 400 {
		t.Errorf("the run ended at t = %g, after %d steps; want it steady by 150, within 400", last.Time, last.Step)
	}
}

func TestSiegelsBubble(t *testing.T) {
	const d, elasticity = 0.15, 0.5
	a := math.Sqrt((1 + d) / (1 - d))
	speed := func(angle float64) float64 { return math.Hypot(a*math.Sin(angle), math.Cos(angle)/a) }
	amplitude := (meanRound(speed) - elasticity) / meanRound(func(angle float64) float64 { return math.Pow(speed(angle), 2) })
	g := amplitude * d / 2
	last := runToEnd(t, bubbleInExtension, fmt.Sprintf("flow.velocity_gradient=[[%v,0],[0,%v]]", g, -g), fmt.Sprint("surfactant.elasticity=", elasticity), "time.end=100")
	expectNear(t, "D", last.MaxDeformation, d, 1e-7)
	expectNear(t, "the tension at the tips", 1-elasticity*last.drops[0].ConcentrationRange[1], amplitude/a, 1e-5)
}

func TestShapeDoesNotSufferFarFromTheOrigin(t *testing.T) {
	for _, method := range []string{"time.method=bdf", "time.method=ark4"} {
		job := []string{method, "flow.velocity_gradient=[[5,0],[0,-5]]", "flow.capillary=0.02", "drop.0.viscosity_ratio=30", "time.tolerance=1e-8", "time.end=12"}
		here, far := runToEnd(t, bubbleInExtension, job...), runToEnd(t, bubbleInExtension, append(job, "drop.0.center=[1,3]")...)
		expectNear(t, "D", far.MaxDeformation, here.MaxDeformation, 1e-9)
		expectNear(t, "the stress", far.DropStress[0][0]/here.DropStress[0][0], 1, 1e-8)
		expectNear(t, "x over exp(60)", far.drops[0].Centroid[0]/math.Exp(60), 1, 1e-8)
		expectNear(t, "the steps", float64(far.Step)/float64(here.Step), 1, 0.1) // rounding alone moves a few
	}
}

func TestComplexViscosityOfADrop(t *testing.T) {
	const epsilon, omega, lambda, end = 1e-4, 2, 3, 2
	last := runToEnd(t, `
unbounded = {}
flow = { shear_rate = "1e-4*cos(2*t)", capillary = 0.25 }
drop = [{ radius = 1, viscosity_ratio = 3 }]
time = { end = 2, tolerance = 1e-11 }
output = { every = 0 }`)
	memory := 3 / ((1 + lambda) * complex(1, omega)) // the relaxation time is 1
	want := real((2*(lambda-1.)/(lambda+1)+memory)*complex(math.Cos(omega*end), math.Sin(omega*end))) - real(memory)*math.Exp(-end)
	expectNear(t, "the stress", last.DropStress[0][1]/(math.Pi*epsilon), want, 1e-5)
}

func TestPlaneIsTheLimitOfALargeBox(t *testing.T) {
	const pair = `
flow = { shear_rate = 1 }
drop = [{ axes = [1, 0.6], angle = 0.4, viscosity_ratio = 0 }, { center = [1.9, 0.7], radius = 0.7, viscosity_ratio = 6 }]
time = { end = 0, tolerance = 1e-11 }
`
	stress := func(side float64) float64 {
		return runToEnd(t, pair, fmt.Sprintf("domain.size=[%v,%v]", side, side)).DropStress[0][1] * side * side
	}
	expectNear(t, "the stress", runToEnd(t, pair+"[unbounded]").DropStress[0][1], (4*stress(1000)-stress(500))/3, 1e-8)
}
