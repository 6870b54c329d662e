package jobfile

import (
	"fmt"
	"math"
	"math/cmplx"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

// leastGap measures, by brute force, from the drops after the first few to everything else.
func leastGap(f *File, first int) float64 {
	var w curve.Workspace
	var fixed []complex128
	for _, solid := range f.Problem.Solids {
		solid.Points = w.Resample(solid.Points, 2048)
		fixed = append(fixed, solid.Positions()...)
	}
	distance := func(z complex128) float64 {
		if f.periods[1] > 0 {
			z = complex(real(z), math.Remainder(imag(z), f.periods[1]))
		}
		return math.Hypot(math.Remainder(real(z), f.periods[0]), imag(z))
	}
	least := math.Inf(1)
	for i := first; i < len(f.drops); i++ {
		d := f.drops[i]
		for _, other := range f.drops[:i] {
			least = min(least, distance(d.Center-other.Center)-d.Shape.Reach-other.Shape.Reach)
		}
		for _, point := range fixed {
			least = min(least, distance(d.Center-point)-d.Shape.Reach)
		}
	}
	return least
}

func areaFraction(f *File) (fraction float64) {
	for _, d := range f.drops {
		fraction += d.Shape.Area / f.FreeArea
	}
	return fraction
}

func TestSuspensionsReachTheirFractionAndKeepTheirGap(t *testing.T) {
	places := []string{
		`[domain]; size = ["6*L", "4*L"]; `,
		`[domain]; size = ["6*L", "6*L"]; [[solid]]; axes = ["2*L", "L"]; center = ["3*L", "63*L"]; `,
		`[channel]; length = "8*L"; bottom = "L*(-2 + 0.5*sin(pi*x/4/L))"; top = { x = "L*(4*s/pi + 0.8*sin(2*s))", y = "L*(2 + 0.7*cos(s))" }; `,
	}
	radii := []string{`"0.25*L"`, `["0.2*L", "0.3*L"]`, `{ median = "0.2*L", sigma = 0.3 }`}
	job := rapid.Custom(func(t *rapid.T) string {
		return fmt.Sprintf(`%s[[suspension]]; area_fraction = 0.6; radius = %s; min_gap = "0.025*L"; seed = %d; `,
			rapid.SampledFrom(places).Draw(t, "place"), rapid.SampledFrom(radii).Draw(t, "radius"), rapid.Int64().Draw(t, "seed"))
	})
	for seed := range 24 {
		unit := []float64{1e-6, 1, 1e6}[seed%3]
		text := strings.ReplaceAll(job.Example(seed), "L", fmt.Sprint(unit))
		f := mustParse(t, text+timed)
		if fraction, gap := areaFraction(f), leastGap(f, 0)/unit; math.Abs(fraction-0.6) > 0.015 || gap < 0.025*(1-1e-9) {
			t.Errorf("%s\ngave the fraction %g and the gap %g", text, fraction, gap)
		}
		for clash := range f.layOut(f.drops).Clashes {
			t.Errorf("%s\ngave %+v", text, clash)
		}
	}
}

func TestSuspensionsShareTheSpaceWithEachOtherAndWithDrops(t *testing.T) {
	f := mustParse(t, box+"[[suspension]]; count = 40; radius = 0.2; viscosity_ratio = 2; "+
		"[[suspension]]; count = 60; radius = 0.2; viscosity_ratio = 3; "+
		"[[suspension]]; count = 9; radius = 0.1; min_gap = 0.02; region = [[4, 1], [2, 0]]; viscosity_ratio = 4; "+disc+timed)
	if gap := leastGap(f, 1); len(f.drops) != 110 || gap < 0.02 {
		t.Fatalf("%d drops with a gap of %g", len(f.drops), gap)
	}
	for id, d := range allDrops(t, f) {
		want := 1.0
		for _, first := range []int{1, 41, 101} {
			if id >= first {
				want++
			}
		}
		if d.ID != id || d.ViscosityRatio != want {
			t.Errorf("drop %d has the ID %d and the viscosity ratio %g", id, d.ID, d.ViscosityRatio)
		}
		if x, y := real(d.Origin), imag(d.Origin); id > 100 && (x < 2 || x > 4 || y < 0 || y > 1) {
			t.Errorf("drop %d is outside its region, at %v", id, d.Origin)
		}
	}
}

func TestRefusalGivesAnAmountThatPacksAndIsNearTheLimit(t *testing.T) {
	reached := regexp.MustCompile(`reached ([\d.]+), with (\d+) particles; particles are rigid`)
	for _, radius := range []string{"0.2", "[0.15, 0.3]"} {
		for group, amount := range map[int]string{1: "area_fraction = 0.9", 2: "count = 400"} {
			key, _, _ := strings.Cut(amount, " ")
			job := box + timed + "[[suspension]]; rigid = true; radius = " + radius + "; " + amount
			_, err := parse("job.toml", lines(job), nil)
			match := reached.FindStringSubmatch(fmt.Sprint(err))
			if match == nil {
				t.Fatalf("%s gave %v", job, err)
			}
			mustParse(t, job, "suspension.0."+key+"="+match[group])
			value, _ := strconv.ParseFloat(match[group], 64)
			more := fmt.Sprintf("suspension.0.%s=%.3g", key, 1.05*value)
			if _, err := parse("job.toml", lines(job), []string{more}); !strings.Contains(fmt.Sprint(err), "cannot pack") {
				t.Errorf("%s %s, but %s gives %v", job, match[0], more, err)
			}
		}
	}
}

func TestAreaFractionIsOfTheRegion(t *testing.T) {
	f := mustParse(t, channel+"[[suspension]]; area_fraction = 0.3; radius = 0.05; region = [[0, 0], [3, 9]]; "+timed)
	if got := areaFraction(f) * 4; math.Abs(got-0.3) > 0.003 {
		t.Errorf("the fraction in a quarter of the channel is %g", got)
	}
}

func TestRadiiFollowTheirDistribution(t *testing.T) {
	f := mustParse(t, "[domain]; size = [100, 100]; [[suspension]]; count = 4000; radius = { median = 0.2, sigma = 0.3 }; "+timed)
	var mean, variance float64
	var centroid complex128
	for _, d := range f.drops {
		deviation := math.Log(d.Shape.Reach / 0.2)
		mean, variance, centroid = mean+deviation/4000, variance+deviation*deviation/4000, centroid+d.Center/4000
	}
	if math.Abs(mean) > 0.015 || math.Abs(math.Sqrt(variance)-0.3) > 0.01 || cmplx.Abs(centroid) > 2 {
		t.Errorf("ln(r/median) has the mean %g and the variance %g; the centres' mean is %v", mean, variance, centroid)
	}
}

func TestTheSeedAloneFixesTheDrops(t *testing.T) {
	job := channel + "[[suspension]]; area_fraction = 0.55; radius = [0.1, 0.2]; seed = 7; " + timed
	whole := allDrops(t, mustParse(t, job))
	for _, shares := range []int{2, 7, 200} {
		var joined []model.Drop
		f := mustParse(t, job)
		for share := range shares {
			drops, err := f.Drops(share, shares)
			if err != nil {
				t.Fatal(err)
			}
			joined = append(joined, drops...)
		}
		if !reflect.DeepEqual(joined, whole) {
			t.Errorf("%d shares give other drops", shares)
		}
	}
	if other := allDrops(t, mustParse(t, job, "suspension.0.seed=8")); other[0].Origin == whole[0].Origin {
		t.Error("another seed gives the same first drop")
	}
}
