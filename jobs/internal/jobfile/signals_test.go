package jobfile

import (
	"math"
	"strings"
	"testing"

	"dropflow/internal/model"
	"dropflow/internal/model/surface"
)

func TestSignalsHaveBothSidesOfAJump(t *testing.T) {
	for _, rate := range []string{`"c*(min(t, 0.3)/0.3 - 3*floor(t/0.7))"`, `{ times = [0, 0.3, 0.7, 0.7], values = [0, "c", "c", "-2*c"] }`} {
		p := mustParse(t, `constants = { c = "d/2", d = 4 }; `+channel+timed, "flow.flow_rate="+rate).Problem
		for at, want := range map[model.Instant]float64{{Time: 0.15}: 1, {Time: 0.7, Before: true}: 2, {Time: 0.7}: -4, {Time: 0.7 - 2e-16}: -4, {Time: 1}: -4} {
			if got := p.Value(p.Drive.Signals[0], 0, at); !(math.Abs(got-want) < 1e-11) {
				t.Errorf("%s is %g at %v, want %g", rate, got, at, want)
			}
		}
		if s := p.Signals[0]; s.NextBreak(0.1) != 0.3 || s.NextBreak(0.3) != 0.7 || s.NextBreak(0.7) < 1 {
			t.Errorf("%s breaks at %v", rate, s.Times)
		}
	}
}

func TestMistakesInSignalsAndSurfacesGiveOneMessage(t *testing.T) {
	const flow = channel + "[flow]; flow_rate = "
	for job, words := range map[string]string{
		flow + `"1/(t - 1/3)"; `:                             ":6: flow.flow_rate: must be finite up to time.end, but has no bound near t = 0.33333",
		flow + `"sqrt((t - 0.4)^2 - 1e-12)"; `:               "it is NaN",
		flow + `"floor(1e9*t)"; `:                            "too many jumps",
		flow + `"sin(w*t)"; `:                                `unknown name "w"; here you can use t`,
		flow + "{ times = [0, 1], values = [1] }; ":          "flow_rate.values: there are 1, for 2 times",
		flow + "{ times = [1, 0], values = [1, 2] }; ":       "must not fall",
		flow + "{ times = [1, 1, 1], values = [1, 2, 3] }; ": "three times",
		flow + "{ times = [], values = [1] }; ":              "from 1 to 100000 numbers",
		box + `[flow]; mean_velocity = "t"; `:                "two numbers",
		box + `[flow]; mean_velocity = [0, "log(t)"]; `:      ":4: flow.mean_velocity.1: must be finite",
		box + `[[solid]]; axes = [1, 0.5]; spin = "t"; `:     "only a circle",
		box + "[constants]; t = 1; ":                         "constants.t: this name has a meaning",
		box + `[constants]; "a b" = 1; `:                     "a name is a letter",
		box + `[constants]; a = "b"; b = "2*a"; `:            "by way of itself",
		`constants.a = "1/0"; ` + flow + `"a*t"; `:           "constants.a: must be a finite number",

		box + disc + "tension = -1; ":                                 "drop.0.tension: must be zero or positive",
		box + disc + "surface_viscosity = 1e9; ":                      "2e+09 times a drop's radius",
		box + disc + "surfactant = true; ":                            "expected false, or a table",
		box + disc + "surfactant = { peclet = 1 }; ":                  "drop.0.surfactant.elasticity: missing",
		box + soap + disc + "surfactant = false; concentration = 1; ": "cannot be given with surfactant = false",
		box + soap + disc + "surfactant = { elasticity = 1 }; ":       "surface tension 0",
		box + soap + "exchange_rate = 1; equilibrium = 2; ":           "surfactant.equilibrium: a concentration of 2",
		box + disc + `group = "a\nb"; `:                               "on one line",
	} {
		_, err := parse("job.toml", lines(job+timed), nil)
		if err == nil || !strings.Contains(err.Error(), words) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%s\ngives %v\nwant %q", job, err, words)
		}
	}
}

func TestADropsOwnSurfactantBuildsOnTheJobs(t *testing.T) {
	f := mustParse(t, box+soap+`law = "langmuir"; saturation = 4; equilibrium = 0.5; `+
		disc+"surfactant = { exchange_rate = 2 }; "+disc+`center = [2, 0]; surfactant = { law = "linear", peclet = 3 }; `+timed)
	wanted := []surface.Surfactant{{Elasticity: 0.5, Peclet: math.Inf(1), Saturation: 4, ExchangeRate: 2, Equilibrium: 0.5}, {Elasticity: 0.5, Peclet: 3}}
	for k, d := range allDrops(t, f) {
		if got := *f.Problem.Surface(&d).Surfactant; got != wanted[k] {
			t.Errorf("drop %d has %+v", k, got)
		}
	}
}

func TestResumingSeesConstantsWhereTheyAreUsed(t *testing.T) {
	const job = "constants = { a = 1, b = 1, c = 1 }; " + channel + `top_velocity = "sin(a*t)"; [surfactant]; elasticity = 0.1; peclet = 2; ` +
		disc + `surfactant = {}; body_force = [0, { times = [0], values = ["b"] }]; [time]; end = "c"; `
	for override, want := range map[string]string{
		"constants.a=2": "channel.top_velocity", "constants.b=2": "drop.0.body_force", "constants.c=2": "", "drop.0.surfactant.peclet=inf": "drop.0.surfactant.peclet",
	} {
		if got := mustParse(t, job).Physics().Difference(mustParse(t, job, override).Physics()); got != want {
			t.Errorf("%s changes %q, want %q", override, got, want)
		}
	}
}
