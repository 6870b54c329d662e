package jobfile

import (
	"fmt"
	"strings"
	"testing"
)

// Each job has one mistake, and must give one message: its line, its key and then these words.
func TestEachMistakeGivesOneLocatedMessage(t *testing.T) {
	const wavy = `[channel]; length = "2*pi"; top = 2; `
	for _, c := range []struct{ job, where, words string }{
		{"", "job.toml: the job", "needs a [domain] or a [channel]"},
		{box + channel, ":3: channel:", "cannot be given with domain"},
		{"[domain]; size = 4; ", ":2: domain.size:", "two numbers"},
		{"[domain]; size = [4, 0]; " + disc, ":2: domain.size:", "positive"},
		{box + "[flow]; capilary = 1; ", ":4: flow.capilary:", `did you mean "capillary"`},
		{box + "[flow]; spacing = 1; ", ":4: flow.spacing:", "belongs under [numerics]"},
		{box + "[[drops]]; radius = 1; ", ":3: drops:", `did you mean "drop"`},
		{box + "[drop]; radius = 1; ", ":3: drop:", "write [[drop]]"},
		{box + "[flow]; capillary = nan; ", ":4: flow.capillary:", "finite"},
		{box + "[flow]; capillary = inf; ", ":4: flow.capillary:", "finite"},
		{box + "[flow]; capillary = 0; ", ":4: flow.capillary:", "positive"},
		{box + `[flow]; capillary = "sqrt(-1)"; `, ":4: flow.capillary:", "NaN"},
		{box + "[flow]; capillary = 2*pi; ", "job.toml:4:", "goes in quotes"},
		{box + "[flow]; capillary = true; ", ":4: flow.capillary:", "expected a number"},
		{box + "[flow]; flow_rate = 1; ", ":4: flow.flow_rate:", "is for a [channel]"},
		{box + "[flow]; pressure_gradient = [1, 0]; ", ":4: flow.pressure_gradient:", "needs a [[solid]]"},
		{channel + "[flow]; mean_velocity = [1, 0]; ", ":6: flow.mean_velocity:", "is for a [domain]"},
		{channel + "[flow]; flow_rate = 1; pressure_gradient = 1; ", ":7: flow.pressure_gradient:", "cannot be given with flow_rate"},
		{box + "[numerics]; refine = 1; ", ":4: numerics.refine:", "true or false"},
		{box + `[numerics]; window = "hann"; `, ":4: numerics.window:", "kaiser-bessel"},
		{box + "[output]; every = 1.5; ", ":4: output.every:", "whole number"},
		{box + "[contact]; range = 3; " + disc, ":4: contact.range:", "less than 2, which is half"},
		{box + "[breakup]; neck = 1e-5; " + disc, ":4: breakup.neck:", "at least 0.0005"},
		{box + "[breakup]; smallest = 0.01; " + disc, ":4: breakup.smallest:", "at least breakup.neck, 0.025"},
		{box + "[coalescence]; gap = 0.2; " + disc, ":4: coalescence.gap:", "at most 0.125"},
		{box + "[coalescence]; gap = 1e-6; " + disc, ":4: coalescence.gap:", "at least 5e-05"},
		{box + "[coalescence]; delay = -1; " + disc, ":4: coalescence.delay:", "zero or positive"},
		{box + "[numerics]; refine = false; [breakup]; " + disc, ":4: numerics.refine:", "must be true with [breakup]"},
		{box + disc + `[start]; snapshot = "a"; `, ":5: start:", "[[drop]] cannot be given too"},

		{box + soap + "saturation = 2; ", ":5: surfactant.saturation:", "linear law"},
		{box + soap + `law = "langmuir"; `, ":3: surfactant.saturation:", "missing"},
		{box + soap + `law = "langmuir"; saturation = 1; ` + disc, ":7: drop.0.concentration:", "not below surfactant.saturation"},
		{box + soap + disc + "concentration = 2; ", ":7: drop.0.concentration:", "surface tension 0"},
		{box + soap + disc + `concentration = "1.6 + y"; `, ":7: drop.0.concentration:", "surface tension -0.05"},
		{box + soap + disc + `concentration = "x"; `, ":7: drop.0.concentration:", "negative"},
		{box + soap + disc + `concentration = "sqrt(x)"; `, ":7: drop.0.concentration:", "NaN"},
		{box + soap + disc + `concentration = "1 + z"; `, ":7: drop.0.concentration:", `unknown name "z"`},
		{box + disc + "concentration = 1; ", ":5: drop.0.concentration:", "needs a [surfactant]"},

		{box + "[[drop]]; radius = -1; ", ":4: drop.0.radius:", "positive"},
		{box + "[[drop]]; center = [1, 1]; ", ":3: drop.0:", "needs a shape"},
		{box + disc + "axes = [1, 2]; ", ":5: drop.0.axes:", "cannot be given with radius"},
		{box + disc + "angle = 1; ", ":5: drop.0.angle:", "only with axes"},
		{box + disc + "viscosity_ratio = -1; ", ":5: drop.0.viscosity_ratio:", "zero or positive"},
		{box + `[[drop]]; x = "cos(s)"; `, ":3: drop.0.y:", "missing"},
		{box + `[[drop]]; x = "cos(s)"; y = "sin(2*s)"; `, ":4: drop.0.x:", "crosses itself"},
		{box + `[[drop]]; x = "(0.3 + cos(s))*cos(s)"; y = "(0.3 + cos(s))*sin(s)"; `, ":4: drop.0.x:", "crosses itself"},
		{box + `[[drop]]; x = "cos(2*s)"; y = "sin(2*s)"; `, ":4: drop.0.x:", "crosses itself"},
		{box + `[[drop]]; x = "cos(s)^3"; y = "sin(s)^3"; `, ":4: drop.0.x:", "cusp"},
		{box + `[[drop]]; x = "cos(s/2)"; y = "sin(s/2)"; `, ":4: drop.0.x:", "not periodic"},
		{box + `[[drop]]; points = "absent.csv"; `, ":4: drop.0.points:", "cannot read absent.csv"},
		{box + "[[solid]]; axes = [1, 0.5]; spin = 1; ", ":5: solid.0.spin:", "only a circle"},

		{box + disc + disc + "center = [1, 0]; ", ":5: drop.1:", "drop 1 touches or overlaps drop 0"},
		{box + disc + disc + "center = [5.5, 4.2]; ", ":5: drop.1:", "a periodic image of drop 0"},
		{box + disc + "[[solid]]; axes = [1.5, 1]; ", ":3: drop.0:", "one lies inside the other"},
		{box + "[[drop]]; radius = 2; ", ":3: drop.0:", "its own periodic image"},
		{box + "[[drop]]; radius = 1e6; ", ":3: drop.0:", "far larger than the box"},
		{channel + disc + "center = [0, 0.6]; ", ":5: drop.0:", "overlaps the top wall"},
		{channel + disc + "center = [600, -2.25]; ", ":5: drop.0:", "outside the channel, beyond the bottom wall"},
		{channel + "[[solid]]; axes = [0.3, 0.2]; center = [0, 3]; ", ":5: solid.0:", "beyond the top wall"},

		{wavy + "bottom = 3; ", ":3: channel.top:", "below the bottom wall"},
		{wavy + "bottom = 2; ", ":3: channel.top:", "touch or cross"},
		{wavy + `bottom = "2.1*sin(x)"; `, ":3: channel.top:", "touch or cross"},
		{wavy + `bottom = "sin(1.1*x)"; `, ":4: channel.bottom:", "not periodic"},
		{wavy + `bottom = "log(cos(x))"; `, ":4: channel.bottom:", "NaN"},
		{wavy + `bottom = { x = "s/2", y = 0 }; `, ":4: channel.bottom:", "x advances by"},
		{wavy + `bottom = { x = "s + 2*sin(s)", y = "cos(s)" }; `, ":4: channel.bottom:", "crosses itself"},
		{wavy + `bottom = "sin(x)"; bottom_velocity = 1; `, ":5: channel.bottom_velocity:", "only a flat wall"},

		{box + "[[suspension]]; radius = 0.1; ", ":3: suspension.0:", "needs a count or an area_fraction"},
		{box + "[[suspension]]; count = 1; radius = 3; ", ":5: suspension.0.radius:", "do not fit the box"},
		{box + "[[suspension]]; count = 1; radius = 2; rigid = true; ", ":5: suspension.0.radius:", "do not fit the box"},
		{box + "[[suspension]]; area_fraction = 0.99; radius = 0.2; ", ":4: suspension.0.area_fraction:", "reached 0."},
		{channel + "[[suspension]]; count = 1; radius = 1; min_gap = 0.9; ", ":7: suspension.0.radius:", "not one drop fits"},
		{channel + "[[suspension]]; count = 1; radius = 1; rigid = true; ", ":7: suspension.0.radius:", "not one particle fits"},
		{channel + "[[suspension]]; count = 1; radius = 0.1; region = [[0, 2], [1, 3]]; ", ":8: suspension.0.region:", "no free space"},

		{box + disc + "[numerics]; spacing = 1e-12; ", ":6: numerics.spacing:", "3.14e+12 points"},
		{box + disc + "[numerics]; spacing = 1e-7; ", ":6: numerics.spacing:", "on one drop"},
		{channel + "[numerics]; spacing = 1e-7; ", ":6: numerics.spacing:", "1.2e+08 points on solids and walls"},
		{box + "[[suspension]]; count = 1e12; radius = 0.1; ", ":4: suspension.0.count:", "limit of 2e+06"},
		{box + "[[suspension]]; area_fraction = 0.3; radius = 1e-5; ", ":4: suspension.0.area_fraction:", "2.29e+10 drops"},
		{"[domain]; size = [1e9, 1e9]; " + disc, ":3: drop.0:", "2e+09 times the radius"},
		{"[channel]; length = 1e9; bottom = 0; top = 1; ", ":2: channel.length:", "ratio 1e+09"},
		{box + disc + "center = [1e20, 0]; ", ":3: drop.0:", "radii from (0, 0)"},
		{box + "[output]; interval = 1e-15; ", ":4: output.interval:", "1e+15 snapshots"},
		{box + `[flow]; capillary = "` + strings.Repeat("(", 101) + `"; `, ":4: flow.capillary:", "limit of 100"},
		{box + `[flow]; capillary = "` + strings.Repeat("1+", 10_000) + `1"; `, ":4: flow.capillary:", "limit is 20000"},
		{strings.Repeat("a.", 2000) + "a = 1; ", "job.toml:", "more different keys"},
		{"a = [" + strings.Repeat("1,", 2_000_000) + "]; ", "job.toml:", "limit is 2000000"},
	} {
		_, err := parse("job.toml", lines(c.job+timed), nil)
		message := fmt.Sprint(err)
		if _, rest, found := strings.Cut(message, c.where); !found || !strings.Contains(rest, c.words) || strings.Contains(message, "\n") {
			t.Errorf("%.200s\ngave %s\nwant %s … %s", c.job, message, c.where, c.words)
		}
	}
}

func TestOnePassFindsEveryFault(t *testing.T) {
	job := channel + "[flow]; capillary = -1; " + disc + disc + "viscosity = 2; [[solid]]; radius = nan; [time]; tolerance = 2; "
	_, err := parse("job.toml", lines(job), []string{"output.evry=1", "drop.7.radius=1", "numerics.spacing=-1"})
	want := []string{
		"--set drop.7.radius=1: ", "--set numerics.spacing=-1: numerics.spacing: ", "--set output.evry=1: output.evry: ",
		"job.toml:6: flow.capillary: ", "job.toml:9: drop.1: ", "job.toml:11: drop.1.viscosity: ",
		"job.toml:13: solid.0.radius: ", "job.toml:14: time.end: missing", "job.toml:15: time.tolerance: ",
	}
	got := "\n" + fmt.Sprint(err)
	for _, start := range want {
		if !strings.Contains(got, "\n"+start) {
			t.Errorf("no line starts with %q", start)
		}
	}
	if t.Failed() || strings.Count(got, "\n") != len(want) {
		t.Errorf("want %d faults, got:%s", len(want), got)
	}
}

// A gap of a millionth of the radius is told from an overlap of as much, in any unit of length.
func TestClashesAreFoundAtEveryScale(t *testing.T) {
	const (
		square  = `[domain]; size = ["6*L", "6*L"]; `
		ellipse = `[[solid]]; axes = ["2*L", "L"]; center = ["600*L", 0]; `
		bump    = `[channel]; length = "6*L"; top = "3*L"; bottom = "0.5*L*cos(pi*x/(3*L))"; `
	)
	for _, job := range []string{
		square + `[[drop]]; radius = "L"; [[drop]]; radius = "L"; center = [0, "(4 - GAP)*L"]; `,
		square + ellipse + `[[drop]]; radius = "L"; center = [0, "(2 + GAP)*L"]; `,
		square + ellipse + `[[drop]]; x = "0.5*L*cos(s)"; y = "-L*sin(s)"; center = ["(2.5 + GAP)*L", 0]; `,
		square + `[[drop]]; axes = ["L", "(3 - GAP)*L"]; `,
		bump + `[[drop]]; axes = ["L", "0.5*L"]; center = ["-12*L", "(1 + GAP)*L"]; `,
		`[channel]; length = "6*L"; top = "(0.5 + GAP)*L"; bottom = "0.5*L*cos(pi*x/(3*L) + 1)"; `,
	} {
		for _, unit := range []string{"1e-6", "1", "1e6"} {
			for gap, apart := range map[string]bool{"1e-6": true, "(-1e-6)": false, "0": false} {
				text := strings.NewReplacer("L", unit, "GAP", gap).Replace(job)
				if _, err := parse("job.toml", lines(text+timed), nil); (err == nil) != apart || !apart && !strings.Contains(err.Error(), "touch") {
					t.Errorf("%s\ngave %v", text, err)
				}
			}
		}
	}
}

func TestStartIsCheckedAgainstTheNewJob(t *testing.T) {
	const start = `[start]; snapshot = "other"; ` + timed
	drops := allDrops(t, mustParse(t, box+soap+"[[drop]]; axes = [1, 0.5]; center = [12, 0]; concentration = 1.5; "+timed))
	for job, want := range map[string]string{
		box + soap: "<nil>",
		channel:    "<nil>",
		box + "[[solid]]; radius = 0.5; center = [1.4, 0]; ": "drop 0 touches or overlaps a periodic image of solid 0",
		strings.Replace(channel, "-1", "0.6", 1):             "drop 0 is outside the channel",
		box + "[surfactant]; elasticity = 0.8; ":             "surface tension -0.2",
		box + "[numerics]; spacing = 1e-12; ":                "numerics.spacing",
	} {
		if got := fmt.Sprint(mustParse(t, job+start).checkStart(drops)); !strings.Contains(got, want) {
			t.Errorf("%s\ngave %s, want %s", job, got, want)
		}
	}
}
