package jobfile

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"testing"
)

// areaOf returns the number and the total area of the bodies that a section has made.
func areaOf(f *File, section string) (count int, area float64) {
	bodies := append([]body(nil), f.solids...)
	for _, d := range f.drops {
		bodies = append(bodies, d.body)
	}
	for _, b := range bodies {
		if b.key == section {
			count, area = count+1, area+b.Shape.Area
		}
	}
	return count, area
}

func TestCountAndAreaFractionBothHold(t *testing.T) {
	const (
		post = "[[solid]]; radius = 1; "
		wavy = `[channel]; length = 6; bottom = -1; top = "1 + 0.5*sin(pi*x/3)"; `
	)
	segment := math.Acos(0.3) - 0.3*math.Sqrt(1-0.3*0.3) // of the post, beyond 0.3 from its centre
	for name, c := range map[string]struct {
		job            string // ends in the section, which gets the count, the fraction and each kind of radius
		section        string
		fraction, free float64
	}{
		"circles":              {box + "[[suspension]]; ", "suspension.0", 0.4, 24},
		"a foam":               {box + "strain = 0.3; [[suspension]]; ", "suspension.0", 0.86, 24},
		"particles":            {box + post + "[[suspension]]; rigid = true; ", "suspension.0", 0.4, 24 - math.Pi},
		"grains":               {channel + "[[grains]]; ", "grains.0", 0.3, 12},
		"among grains":         {box + "[[grains]]; count = 3; area_fraction = 0.25; radius = 1; [[suspension]]; ", "suspension.0", 0.3, 18},
		"beside another":       {wavy + "[[suspension]]; count = 3; radius = 0.2; [[suspension]]; ", "suspension.1", 0.3, 12},
		"the plane":            {"[unbounded]; [[suspension]]; region = [[0, 0], [3, 5]]; ", "suspension.0", 0.3, 15},
		"a region with a post": {box + post + "[[suspension]]; region = [[-2, -2], [2, 2]]; ", "suspension.0", 0.3, 16 - math.Pi},
		"a post's cut image":   {box + post + "[[suspension]]; region = [[3, 2], [6.3, 6]]; ", "suspension.0", 0.3, 13.2 - math.Pi + segment},
		"a quarter post":       {box + post + "[[grains]]; region = [[0, 0], [3, 2]]; ", "grains.0", 0.3, 6 - math.Pi/4},
		"under a wave":         {wavy + "[[suspension]]; region = [[0, -9], [3, 9]]; ", "suspension.0", 0.3, 6 + 3/math.Pi},
		"a cut wave":           {wavy + "[[suspension]]; region = [[1, -1], [7, 1]]; ", "suspension.0", 0.3, 12 - 3/math.Pi},
	} {
		for seed, radius := range []string{"1e9", "[1e-9, 2e-9]", "{ median = 1, sigma = 0.2 }"} {
			f := mustParse(t, fmt.Sprintf("%scount = 17; area_fraction = %g; radius = %s; seed = %d; %s", c.job, c.fraction, radius, seed, timed))
			if count, area := areaOf(f, c.section); count != 17 || math.Abs(area/c.free/c.fraction-1) > 1e-10 || f.Warnings != nil {
				t.Errorf("%s, radius = %s: %d bodies cover %.14g, with the warnings %q", name, radius, count, area/c.free, f.Warnings)
			}
			for clash := range f.layOut(f.drops).Clashes {
				t.Errorf("%s, radius = %s: %+v", name, radius, clash)
			}
		}
	}
}

func TestScaledRadiiKeepTheirRatiosAndTheGivenGap(t *testing.T) {
	const job = box + timed + "[[suspension]]; count = 20; radius = [0.1, 0.2]; min_gap = 0.1; seed = 5; "
	plain, scaled := mustParse(t, job), mustParse(t, job+"area_fraction = 0.5; ")
	factor := math.Sqrt(0.5 / areaFraction(plain))
	for k, d := range scaled.drops {
		if got := d.Shape.Reach / plain.drops[k].Shape.Reach; math.Abs(got/factor-1) > 1e-14 {
			t.Errorf("drop %d is scaled by %g, not %g", k, got, factor)
		}
	}
	if gap := leastGap(scaled, 0); gap < 0.1*(1-1e-9) || gap > 0.15 {
		t.Errorf("the least gap is %g", gap)
	}
}

func TestAMissedAreaFractionIsWarnedOfWithACountThatWorks(t *testing.T) {
	const square = "[domain]; size = [7.7, 7.7]; "
	advised := regexp.MustCompile(`^(\w+\.0)\.area_fraction: .* Give count = (\d+) as well`)
	for job, fraction := range map[string]float64{
		square + "[[suspension]]; radius = { median = 1, sigma = 0.15 }; ": 0.84,
		channel + "[[grains]]; radius = [0.3, 0.5]; ":                      0.3,
		// One particle of this fraction is too wide for the channel, so the count that was drawn would not do.
		channel + "[[suspension]]; rigid = true; radius = 0.9; ": 0.25,
	} {
		warned := 0
		for seed := range 6 {
			job := fmt.Sprintf("%sarea_fraction = %g; seed = %d; %s", job, fraction, seed, timed)
			f, section := mustParse(t, job), "suspension.0"
			space := f.FreeArea
			if strings.Contains(job, "grains") {
				section, space = "grains.0", 12
			}
			if _, area := areaOf(f, section); (math.Abs(area/space-fraction) > 0.005) != (f.Warnings != nil) {
				t.Errorf("%s\ncovers %g, with the warnings %q", job, area/space, f.Warnings)
			}
			for _, warning := range f.Warnings {
				match := advised.FindStringSubmatch(warning)
				if warned++; match == nil {
					t.Fatalf("%s\nwarns %q", job, warning)
				}
				mended := mustParse(t, job, match[1]+".count="+match[2])
				if _, area := areaOf(mended, section); math.Abs(area/space-fraction) > 1e-13 || mended.Warnings != nil {
					t.Errorf("%s\nwith the advice covers %g, with the warnings %q", job, area/space, mended.Warnings)
				}
			}
		}
		if warned == 0 {
			t.Errorf("%s\nnever missed", job)
		}
	}
}

func TestAMissNamesNoCountIfTheExactFractionDoesNotPack(t *testing.T) {
	f := mustParse(t, "[domain]; size = [2.2, 2.2]; [[grains]]; radius = 1; area_fraction = 0.9; "+timed)
	if len(f.Warnings) != 1 || !strings.Contains(f.Warnings[0], "does not pack") || strings.Contains(f.Warnings[0], "count =") {
		t.Errorf("the warnings are %q", f.Warnings)
	}
}

func TestRefusalOfScaledBodiesGivesAFractionForTheSameCount(t *testing.T) {
	reached := regexp.MustCompile(`(\w+\.0\.area_fraction): cannot pack (\d+) .*reached ([\d.]+), with (\d+) .*lower area_fraction`)
	for job, least := range map[string]float64{
		box + "[[suspension]]; count = 20; area_fraction = 1; radius = [1, 2]; ":                0.8,
		box + "[[suspension]]; count = 30; area_fraction = 0.9; radius = 1; rigid = true; ":     0.65,
		channel + "[[grains]]; count = 1; area_fraction = 0.26; radius = 1; ":                   0.21,
		channel + "[[suspension]]; count = 2; area_fraction = 0.9; radius = 1; min_gap = 0.4; ": 0.2,
	} {
		_, err := parse("job.toml", lines(job+timed), nil)
		match := reached.FindStringSubmatch(fmt.Sprint(err))
		if match == nil || match[2] != match[4] {
			t.Errorf("%s\ngave %v", job, err)
			continue
		}
		f := mustParse(t, job+timed, match[1]+"="+match[3])
		if _, area := areaOf(f, strings.TrimSuffix(match[1], ".area_fraction")); area < least*f.periods[0]*max(f.periods[1], 2) {
			t.Errorf("%s\nadvised only %s", job, match[3])
		}
	}
}

func TestMistakesWithCountAndAreaFraction(t *testing.T) {
	const section = "[[suspension]]; radius = 1; "
	for job, want := range map[string]string{
		"count = 0; area_fraction = 0.3; ":                            "suspension.0.count: 0 drops cannot cover",
		"count = 3; area_fraction = 0; ":                              "suspension.0.area_fraction: 0 leaves no area",
		"count = 3; area_fraction = 0.1; region = [[0, 0], [3, 0]]; ": "suspension.0.region: is a line or a point",
		"count = 1; area_fraction = 0.6; rigid = true; ":              "count and area_fraction set the radii",
		"count = 3; area_fraction = 1e-30; ":                          "suspension.0.area_fraction:",
		"count = 50; area_fraction = 0.3; min_gap = 2; ":              "suspension.0.count: however small",
		"count = 2.5; area_fraction = 0.3; ":                          "suspension.0.count: must be a whole number",
	} {
		_, err := parse("job.toml", lines(box+section+job+timed), nil)
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%s\ngave %v\nwant one line with %q", job, err, want)
		}
	}
	if f := mustParse(t, box+section+"count = 0; area_fraction = 0; "+timed); len(f.drops) != 0 {
		t.Errorf("none of nothing gives %d drops", len(f.drops))
	}
}
