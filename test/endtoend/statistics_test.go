package endtoend

import (
	"fmt"
	"math"
	"math/cmplx"
	"testing"
)

// report runs a job, and returns the rows of a report of it.
func (s shell) report(t *testing.T, job, runFlags, reportFlags string) []map[string]string {
	t.Helper()
	s.write(t, "job.toml", job+"\nnumerics = { window = 'kaiser-bessel' }")
	return rows(t, s.run(t, runJob+"--overwrite "+runFlags+"; dropflow report job "+reportFlags))
}

// areaBelow returns the area of a circle that lies below a height, less half of all.
func areaBelow(height, centre, radius float64) float64 {
	s := min(max((height-centre)/radius, -1), 1)
	return radius * radius * (math.Asin(s) + s*math.Sqrt(1-s*s))
}

// Circles of the bulk's viscosity and without tension leave Poiseuille's flow as it is, and keep their heights.
// The gradient grows in time, so only a mean that is weighted by time has −G = 3.
func TestProfileIsPoiseuilles(t *testing.T) {
	layers := withProgram(t).report(t, `
channel = { length = 3, bottom = -1, top = 1 }
flow = { pressure_gradient = "-2 - 20*t" }
drop = [{ center = [0.1, 0.2], radius = 0.4, tension = 0, group = "a" }, { center = [1.5, -0.4], radius = 0.3, tension = 0 }]
time = { end = 0.1, tolerance = 1e-6 }`, "", "--profile 8 --frames 4 --threads 1")
	if len(layers) != 8 {
		t.Fatalf("%d layers", len(layers))
	}
	worst := 0.0
	for k, layer := range layers {
		low, high := -1+float64(k)/4, -1+float64(k+1)/4
		inGroup := (areaBelow(high, 0.2, 0.4) - areaBelow(low, 0.2, 0.4)) / 0.75
		other := (areaBelow(high, -0.4, 0.3) - areaBelow(low, -0.4, 0.3)) / 0.75
		speed := 1.5 * (1 - (high*high+high*low+low*low)/3)
		wantNear(t, "y", number(t, layer["y"]), (low+high)/2, 1e-12)
		wantNear(t, "velocity_x", number(t, layer["velocity_x"]), speed, 1e-6)
		wantNear(t, "area_fraction_a", number(t, layer["area_fraction_a"]), inGroup, 1e-5)
		wantNear(t, "area_fraction", number(t, layer["area_fraction"]), inGroup+other, 1e-5)
		worst = max(worst, math.Abs(number(t, layer["velocity_x"])-speed))
	}
	t.Logf("the velocity is off by %.1e", worst)
}

func TestProfileRoundSolidsHasTheWholeFluxAndArea(t *testing.T) {
	layer := withProgram(t).report(t, `
channel = { length = "2*pi", bottom = "-1 + 0.2*sin(x)", top = 1 }
flow = { flow_rate = 1 }
drop = [{ center = [1, 0.2], radius = 0.5, viscosity_ratio = 5 }]
particle = [{ center = [2.5, -0.2], radius = 0.2 }]
solid = [{ center = [4, 0], radius = 0.4 }]
time = { end = 0, tolerance = 1e-4 }`, "", "--profile 1 --threads 1")[0]
	free := math.Pi * (4 - 0.16)
	wantNear(t, "area_fraction", number(t, layer["area_fraction"]), math.Pi*(0.25+0.04)/free, 1e-7)
	wantNear(t, "velocity_x", number(t, layer["velocity_x"]), 2*math.Pi/free, 1e-4)
	t.Logf("the flux is off by %.1e", number(t, layer["velocity_x"])*free/(2*math.Pi)-1)
}

// The drop is many boxes up, and its image lies across the top edge.
func TestProfileOfAShearedBox(t *testing.T) {
	layers := withProgram(t).report(t, `
domain = { size = [3, 4], strain = 0.3 }
flow = { shear_rate = 2 }
drop = [{ center = [0, 21.8], radius = 0.5 }]
time = { end = 0, tolerance = 1e-5 }`, "", "--profile 4 --threads 1")
	beyond := math.Pi/8 - areaBelow(2, 1.8, 0.5)
	for k, area := range []float64{beyond, 0, 0, math.Pi/4 - beyond} {
		wantNear(t, "area_fraction", number(t, layers[k]["area_fraction"]), area/3, 1e-5)
		wantNear(t, "velocity_x", number(t, layers[k]["velocity_x"]), 2*(float64(k)-1.5), 1e-5)
	}
}

func TestDisplacement(t *testing.T) {
	s := withProgram(t)
	for _, c := range []struct {
		job, flags string
		speeds     map[string]float64 // squared
		lags       int
	}{
		// Two small bodies in v = x, saved at uneven times.
		{`unbounded = {}
flow = { velocity_gradient = [[0, 0], [1, 0]] }
drop = [{ center = [1, 0], radius = 0.01, tension = 0.01, group = "slow" }]
particle = [{ center = [-3, 0], radius = 0.01, group = "fast" }]
time = { end = 0.5, tolerance = 1e-4 }`, "", map[string]float64{"msd_y": 5, "msd_y_slow": 1, "msd_y_fast": 9}, 4},
		// A drop that rises through the top of a sheared box.
		{`domain = { size = [3, 2] }
flow = { shear_rate = 0.5, mean_velocity = [0, 2] }
drop = [{ radius = 0.3 }]
output = { every = 0, interval = 0.25 }
time = { end = 1.6, tolerance = 1e-4 }`, "--after 0.2", map[string]float64{"msd_y": 4}, 6},
	} {
		lags := s.report(t, c.job, "", "--displacement "+c.flags)
		if len(lags) < c.lags {
			t.Errorf("only %d lags for\n%s", len(lags), c.job)
		}
		for _, row := range lags {
			for column, speed := range c.speeds {
				want := speed * math.Pow(number(t, row["lag"]), 2)
				wantNear(t, column+" at "+row["lag"], number(t, row[column]), want, 1e-3*want)
			}
		}
	}
}

// The particle has y = sin t, which snapshots that are 4 apart do not show.
func TestDisplacementLeavesOutLagsThatSnapshotsCannotTell(t *testing.T) {
	s := withProgram(t)
	s.write(t, "job.toml", `domain = { size = [4, 4] }
flow = { mean_velocity = [0, "cos(t)"] }
particle = [{ radius = 0.5 }]
time = { end = 20, tolerance = 1e-6 }
output = { every = 0, interval = 0.5 }`)
	s.run(t, runJob+"; "+runJob+"--resume --set time.end=99 --set output.interval=4")
	s.expect(t, 0, "dropflow report job --displacement > lags", "leaving out the lags but for multiples of 4")
	lags := rows(t, s.run(t, "cat lags"))
	if len(lags) != 25 {
		t.Fatalf("there are %d lags, want 0 to 96", len(lags))
	}
	for k, row := range lags {
		want := 0.0
		for from := range len(lags) - k {
			want += math.Pow(math.Sin(4*float64(from+k))-math.Sin(4*float64(from)), 2) / float64(len(lags)-k)
		}
		wantNear(t, "the lag", number(t, row["lag"]), 4*float64(k), 1e-9)
		wantNear(t, "msd_y at "+row["lag"], number(t, row["msd_y"]), want, 2e-3)
	}
}

const (
	oscillated = `
constants = { omega = 1 }
drop = [{ center = [0, 0], radius = 1, viscosity_ratio = 2 }]
output = { every = 0 }
time = { end = "8 + 4*pi/omega", tolerance = 1e-7 }
`
	dilute = math.Pi / 1600
)

// intrinsicViscosity is (η* − 1)/φ for a dilute emulsion of that drop at Ca = 0.2: 2(λ − 1)/(λ + 1) + 3/((1 + λ)(1 + iω(1 + λ)Ca)).
func intrinsicViscosity(omega float64) complex128 { return 2.0/3 + 1/complex(1, omega*0.6) }

// The tolerance is a few times φ, which is 0.002.
func TestModuliOfADiluteEmulsion(t *testing.T) {
	const tolerance = 5 * dilute
	s := withProgram(t)
	// The refusals below are for the last job, with ω = 1.
	for _, c := range []struct{ name, job, omegas string }{
		{"a given rate", `domain = { size = [40, 40] }` + "\n" + `flow = { capillary = 0.2, shear_rate = "0.02*cos(omega*t)" }`, "0.5,2"},
		{"a given stress", `domain = { size = [40, 40] }` + "\n" + `flow = { capillary = 0.2, shear_stress = "0.02*sin(omega*t)" }`, "1"},
		{"a shear cell", `flow = { capillary = 0.2 }
channel = { length = 40, bottom = -20, top = 20, bottom_velocity = "-0.4*sin(omega*t)", top_velocity = "0.4*sin(omega*t)" }`, "1"},
	} {
		cases := s.report(t, c.job+oscillated, "--sweep constants.omega="+c.omegas, "--harmonic omega --after 8.001")
		means := rows(t, s.run(t, "dropflow report job --after 8"))
		for k, row := range cases {
			omega := number(t, row["constants.omega"])
			viscosity := complex(number(t, row["storage_modulus"]), number(t, row["loss_modulus"])) / complex(0, omega)
			got, want := (viscosity-1)/dilute, intrinsicViscosity(omega)
			t.Logf("%s, ω = %g: [η] is %.4f for %.4f, and the mean viscosity gives %.4f", c.name, omega, got, want,
				(number(t, means[k]["relative_viscosity"])-1)/dilute)
			if !(cmplx.Abs(got-want) < tolerance*cmplx.Abs(want)) || row["periods"] != "2" {
				t.Errorf("over %s periods, that is too far off", row["periods"])
			}
			wantNear(t, "strain_amplitude", number(t, row["strain_amplitude"])*omega, 0.02, 1e-4)
			// At each instant the relative viscosity runs off to both infinities.
			wantNear(t, c.name+": the mean viscosity", (number(t, means[k]["relative_viscosity"])-1)/dilute, real(want), 2*tolerance)
		}
	}
	for flags, message := range map[string]string{
		"--harmonic w --after 8":      "the job's constants are omega",
		"--harmonic omega --after 19": "less than a period",
		"--harmonic -1 --after 8":     "must be positive",
		"--harmonic 1e9 --after 8":    "too long for a period",
	} {
		s.expect(t, 2, "dropflow report job/case_000 "+flags, message)
	}
}

// The mean viscosity is that of the plain fluid to which the gradient would do the same work: Q = −2G/3μ between these walls.
func TestMeanViscosityUnderAGradientThatReverses(t *testing.T) {
	s := withProgram(t)
	mean := s.report(t, `
channel = { length = 2, bottom = -1, top = 1 }
flow = { capillary = 0.3, pressure_gradient = "3*sin(3*t)" }
drop = [{ center = [1, 0.3], radius = 0.5, viscosity_ratio = 3 }]
output = { every = 0 }
time = { end = 2, tolerance = 1e-4 }`, "", "--after 0")[0]
	var work, plainWork float64
	steps := s.steps(t, "job")
	for k, step := range steps {
		weight := number(t, steps[min(k+1, len(steps)-1)]["time"]) - number(t, steps[max(k-1, 0)]["time"])
		gradient := number(t, step["pressure_gradient"])
		work, plainWork = work-weight*gradient*number(t, step["flow_rate"]), plainWork+weight*2*gradient*gradient/3
	}
	wantNear(t, "the mean viscosity", number(t, mean["relative_viscosity"]), plainWork/work, 1e-5)
}

func TestMeanAcrossAJumpOfTheDrive(t *testing.T) {
	mean := withProgram(t).report(t, `
domain = { size = [4, 4] }
flow = { shear_rate = { times = [0, 1, 1], values = [0.1, 0.1, 0] } }
particle = [{ radius = 0.3 }]
time = { end = 4, tolerance = 1e-4 }`, "", "--after 0")[0]
	wantNear(t, "the mean rate", number(t, mean["shear_rate"]), 0.025, 1e-12)
	wantNear(t, "the mean viscosity", number(t, mean["relative_viscosity"]), 1+2*math.Pi*0.09/16, 0.002)
}

func TestErrorsAndRefusals(t *testing.T) {
	s := withJob(t)
	s.run(t, runJob+"--set time.end=0.05; "+runJob+"--set time.end=0.02 -o sweep --sweep flow.capillary=1,2")
	s.expect(t, 0, "dropflow report job --after 0.01 --errors", "too short to tell the errors", "capillary,capillary_error,", ",1,0,")
	s.expect(t, 0, "dropflow report sweep --drops --after 0 --errors 2>/dev/null | head -n 1", ",deformation,deformation_error,")
	s.write(t, "plane.toml", "unbounded = {}\ndrop = [{ radius = 1 }]\ntime = { end = 0, tolerance = 1e-4 }")
	s.run(t, "dropflow run plane.toml --quiet --threads 1")
	for command, message := range map[string]string{
		"report job --errors":                                  "needs --after",
		"report job --harmonic 1":                              "needs --after",
		"report job --harmonic 30 --after 0":                   "period",
		"report job --profile 0":                               "from 1 to 10000",
		"report job --sizes 10001":                             "from 1 to 10000",
		"report job --profile 3 --drops":                       "choose one",
		"report job --profile 3 --after 1":                     "ends at t = 0.05",
		"report job --steps --after 0":                         "takes no means",
		"report job --frames 3":                                "needs --profile",
		"report job --displacement --after 0.05":               "two snapshots",
		"report plane --profile 3":                             "has no profile",
		"report plane --harmonic 1 --after 0":                  "needs a sheared box",
		"report sweep --harmonic omega --after 0":              "from any case",
		"plot job --color size -o a.png":                       "choose group",
		"plot job --map density -o a.png":                      "choose speed",
		"plot job --follow 2 -o a.png":                         "no drop 2",
		"plot job --follow 0 --particles -o a.png":             "no particle 0",
		"plot job --threads 0 -o a.png":                        "from 1 to 1024",
		"plot job --column min_gap --after 0 -o a.png":         "only for a sweep",
		"plot job --column min_gap --map speed -o a.png":       "does not go with --column",
		"plot job --profile 3 --column min_gap -o a.png":       "only y, area_fraction, velocity_x",
		"plot job --displacement --color deformation -o a.png": "needs --column",
	} {
		s.expect(t, 2, "dropflow "+command, message)
	}
	for flags, text := range map[string]string{
		"sweep --profile 4 --column area_fraction":                      ">Ca = 2<",
		"sweep --displacement --column msd_y --log-x --log-y":           ">lag τ<",
		"sweep --steps --column normal_stress_difference":               ">time t<",
		"sweep --after 0 --errors --column min_gap --y-label 'h_min^2'": ">h_min^2<",
		"job --sizes 3 --times 0,0.05 --column count":                   ">t = 0.05<",
		"job --follow 1 --color deformation":                            "following drop 1<",
	} {
		wantText(t, s.run(t, fmt.Sprintf("dropflow plot %s -o a.svg; cat a.svg", flags)), text)
	}
}

func TestChartSetsApartCasesThatStoppedEarly(t *testing.T) {
	s := withProgram(t)
	s.write(t, "job.toml", `unbounded = {}
flow = { velocity_gradient = [[1, 0], [0, -1]] }
drop = [{ radius = 1 }]
stop = { deformation = 0.2 }
output = { every = 0 }
time = { end = 0.5, tolerance = 1e-4 }`)
	s.expect(t, 0, runJob+"--sweep flow.capillary=0.01,0.02,1,2,3; dropflow plot job --column max_deformation -o a.svg; cat a.svg",
		">stopped by deformation<", ">capillary number Ca<")
}
