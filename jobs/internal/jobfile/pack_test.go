package jobfile

import (
	"crypto/sha256"
	"fmt"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"dropflow/internal/evolve/mesh"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/stokes"
	"dropflow/parallel"
)

// meshed returns a job's drops on the points that a run starts with.
func meshed(t *testing.T, f *File) []model.Drop {
	t.Helper()
	drops, err := mesh.Discretise(f.Problem, allDrops(t, f), curve.NewTeam(parallel.NewTeam(1)))
	if err != nil {
		t.Fatal(err)
	}
	return drops
}

// solverGap returns the least gap beside any of the drops, by the solver's own search.
func solverGap(t *testing.T, f *File, drops []model.Drop) float64 {
	t.Helper()
	var w curve.Workspace
	drops = slices.Clone(drops)
	for k := range drops {
		drops[k].Points = w.Resample(drops[k].Points, model.PanelNodes*(len(drops[k].Points)/model.PanelNodes+1))
	}
	gap, err := stokes.LeastGap(f.Problem, drops, parallel.NewTeam(1))
	if err != nil {
		t.Fatal(err)
	}
	return gap
}

// checkFoam checks that no curves of a job cross, and that its meshed drops keep their areas and a gap.
func checkFoam(t *testing.T, job string, f *File, gap, areaError float64) {
	t.Helper()
	var w curve.Workspace
	drops := meshed(t, f)
	for k, d := range drops {
		if area, want := w.Frame(d.Curve).Measure(d.Curve).Area, f.drops[k].Shape.Area; math.Abs(area/want-1) > areaError {
			t.Errorf("%s\ngave drop %d the area %g on its mesh, not %g", job, k, area, want)
		}
	}
	if found := solverGap(t, f, drops); found < gap {
		t.Errorf("%s\ngave the gap %g", job, found)
	}
	l := f.layOut(f.drops)
	for clash := range l.Clashes {
		t.Errorf("%s\ngave %+v", job, clash)
	}
	for _, d := range f.drops {
		if flaw, _ := l.Flaw(d.Body); flaw != "" {
			t.Errorf("%s\ngave a drop that %s", job, flaw)
		}
	}
}

func TestDenseSuspensionsKeepTheirAreasAndGaps(t *testing.T) {
	places := []string{
		`[domain]; size = ["W*L", "9*L"]; `,
		`[domain]; size = ["W*L", "9*L"]; strain = 0.37; `,
		`[domain]; size = ["W*L", "12*L"]; [[solid]]; axes = ["3*L", "1.5*L"]; center = ["3*L", "63*L"]; `,
		`[domain]; size = ["W*L", "12*L"]; [[grains]]; count = 4; radius = ["0.5*L", "1.5*L"]; `,
		`[channel]; length = "3*W*L"; bottom = 0; top = "3.3*L"; `,
		`[channel]; length = "W*L"; bottom = "L*(-5 + sin(2*pi*x/W/L))"; top = "L*(5 + 0.5*cos(4*pi*x/W/L))"; `,
	}
	radii := []string{`"L"`, `["L", "1.5*L"]`, `{ median = "L", sigma = 0.3 }`}
	for seed := range 18 {
		unit, width := []float64{1e-6, 1, 1e6}[seed/6], rapid.Float64Range(9, 14).Example(seed)
		job := fmt.Sprintf(`%s[[suspension]]; area_fraction = 0.89; radius = %s; min_gap = "0.03*L"; seed = %d; `,
			places[seed%6], radii[(seed+seed/6)%3], seed)
		job = strings.NewReplacer("L", fmt.Sprint(unit), "W", fmt.Sprint(width)).Replace(job) + timed + "tolerance = 1e-6; "
		f := mustParse(t, job)
		checkFoam(t, job, f, 0.03*unit, 1e-9)

		// The same seed draws the same radii in a larger box, where they stay circles.
		circles := mustParse(t, fmt.Sprintf(`[domain]; size = [%g, %[1]g]; [[suspension]]; count = %d; radius = %s; seed = %d; `,
			100*unit, len(f.drops), strings.ReplaceAll(radii[(seed+seed/6)%3], "L", fmt.Sprint(unit)), seed)+timed)
		for k, d := range f.drops {
			if want := circles.drops[k].Shape.Area; d.Shape.Round || math.Abs(d.Shape.Area/want-1) > 1e-13 {
				t.Errorf("%s\ngave drop %d the area %g, not %g", job, k, d.Shape.Area, want)
			}
		}
	}
}

func TestDenseSuspensionsOfOddKinds(t *testing.T) {
	const gap = "min_gap = 0.03; "
	for name, job := range map[string]string{
		"one drop":    "[domain]; size = [1.868, 1.868]; [[suspension]]; count = 1; radius = 1; " + gap,
		"two drops":   "[domain]; size = [3, 2.33]; [[suspension]]; count = 2; radius = 1; " + gap,
		"slugs":       "[channel]; length = 19.4; bottom = 0; top = 1.8; [[suspension]]; count = 10; radius = 1; " + gap,
		"round a pin": "[domain]; size = [2.83, 2.83]; [[solid]]; radius = 0.56; [[suspension]]; count = 2; radius = 1; " + gap,
		"two sizes":   "[domain]; size = [24, 24]; [[suspension]]; count = 2; radius = 8; " + gap + "[[suspension]]; count = 37; radius = 1; " + gap,
		"given bodies": "[domain]; size = [12, 12]; [[drop]]; axes = [2, 1]; [[particle]]; radius = 1; center = [5, 5]; " +
			"[[suspension]]; count = 38; radius = 1; " + gap,
		"with particles": "[domain]; size = [11, 11]; [[suspension]]; count = 8; radius = 1; rigid = true; " + gap +
			"[[suspension]]; count = 26; radius = 1; " + gap,
	} {
		f := mustParse(t, job+timed+"tolerance = 1e-6; ")
		if fraction := areaFraction(f); !f.Foam || fraction < 0.88 {
			t.Errorf("%s: the fraction is %g", name, fraction)
		}
		if slices.ContainsFunc(f.drops, func(d drop) bool { return d.rigid && !d.Shape.Round }) {
			t.Errorf("%s: a particle is deformed", name)
		}
		checkFoam(t, job, f, 0.03, 1e-9)
	}
}

func TestDenseSuspensionsKeepToTheirRegions(t *testing.T) {
	for _, strain := range []string{"", "strain = 0.4; "} {
		job := "[domain]; size = [15, 8]; " + strain + "[[suspension]]; area_fraction = 0.8; radius = 1; region = [[0, -4], [5, 4]]; " +
			"[[suspension]]; count = 23; radius = 1; " + timed
		f := mustParse(t, job)
		checkFoam(t, job, f, 0.02, 1e-9)
		var w curve.Workspace
		for _, d := range allDrops(t, f)[:10] {
			if at := w.Frame(d.Curve).Measure(d.Curve).Centroid; !f.Foam || math.Abs(real(at)-2.5) > 2.501 || math.Abs(imag(at)) > 4.001 {
				t.Errorf("%s\ngave a centroid at %v", job, at)
			}
		}
	}
}

const foam = "[domain]; size = [10, 9]; [[suspension]]; area_fraction = 0.9; radius = [0.8, 1.2]; seed = 3; "

func TestAFixedSpacingKeepsAFoamsAreasAndGaps(t *testing.T) {
	job := foam + "min_gap = 0.03; [numerics]; spacing = 0.2; refine = false; " + timed
	checkFoam(t, job, mustParse(t, job), 0.03, 1e-7)
}

func TestTheDefaultGapOfAFoamSuitsContact(t *testing.T) {
	f := mustParse(t, foam+"[contact]; "+timed)
	onlyOfItsFraction := len(f.Warnings) == 1 && strings.Contains(f.Warnings[0], "covers 0.8873 and not 0.9")
	if gap, reach := solverGap(t, f, allDrops(t, f)), f.Problem.Contact.Range; gap < 0.2*reach || gap > 0.7*reach || !onlyOfItsFraction {
		t.Errorf("the gap is %g and the range %g, with the warnings %q", gap, reach, f.Warnings)
	}
}

func TestTheSeedAloneFixesAFoam(t *testing.T) {
	whole := allDrops(t, mustParse(t, foam+timed))
	var joined []model.Drop
	for share := range 3 {
		drops, err := mustParse(t, foam+timed).Drops(share, 3)
		if err != nil {
			t.Fatal(err)
		}
		joined = append(joined, drops...)
	}
	if !reflect.DeepEqual(joined, whole) {
		t.Error("three ranks have other drops than one")
	}
}

// The digests are of the centres and radii that these seeds have always given.
func TestSeedsThatPackAsCirclesKeepTheirDrops(t *testing.T) {
	for job, want := range map[string]string{
		box + "[[suspension]]; area_fraction = 0.4; radius = 0.2; seed = 1; ":                                                       "7a7f609665ebe3be",
		box + "[[suspension]]; area_fraction = 0.75; radius = [0.15, 0.3]; seed = 2; ":                                              "8dc16b9ba65ac1b4",
		box + "strain = 0.3; [[suspension]]; count = 9; radius = 0.5; [[suspension]]; count = 70; radius = 0.2; ":                   "84ab85fbc2755305",
		box + "[[grains]]; count = 5; radius = 0.4; [[suspension]]; area_fraction = 0.6; radius = 0.2; region = [[0, 0], [3, 2]]; ": "454a59f89c58c9b7",
	} {
		digest := sha256.New()
		for _, d := range mustParse(t, job+timed).drops {
			fmt.Fprintln(digest, d.Center, d.Shape.Reach, d.Shape.Round)
		}
		if got := fmt.Sprintf("%.8x", digest.Sum(nil)); got != want {
			t.Errorf("%s\ngave the digest %s", job, got)
		}
	}
}

func TestRefusalOfAFoamGivesAmountsThatPack(t *testing.T) {
	reached := regexp.MustCompile(`(suspension\.\d\.(\w+)): cannot pack .*reached ([\d.]+), with (\d+) drops;`)
	for _, job := range []string{
		box + "[[suspension]]; area_fraction = 1; radius = [0.4, 0.6]; ",
		box + "[[suspension]]; count = 400; radius = 0.5; min_gap = 0.015; ",
		box + "[[suspension]]; count = 1; radius = 1.2; [[suspension]]; count = 40; radius = 0.5; ",
		channel + "[[suspension]]; count = 9; radius = 0.4; [[suspension]]; area_fraction = 0.6; radius = 0.3; ",
	} {
		_, err := parse("job.toml", lines(job+timed), nil)
		var advice []string
		for _, match := range reached.FindAllStringSubmatch(fmt.Sprint(err), -1) {
			advice = append(advice, match[1]+"="+map[string]string{"area_fraction": match[3], "count": match[4]}[match[2]])
		}
		if advice == nil {
			t.Fatalf("%s gave %v", job, err)
		}
		if fraction := areaFraction(mustParse(t, job+timed, advice...)); fraction < 0.8 {
			t.Errorf("%s\nadvised %q, which is only %g", job, advice, fraction)
		}
	}
}

func TestRefusalOfAVastFoamIsAnEstimate(t *testing.T) {
	_, err := parse("job.toml", lines(box+"[[suspension]]; area_fraction = 1; radius = 0.02; "+timed), nil)
	match := regexp.MustCompile(`about ([\d.]+) should pack`).FindStringSubmatch(fmt.Sprint(err))
	if match == nil {
		t.Fatal(err)
	}
	if fraction, _ := strconv.ParseFloat(match[1], 64); fraction < 0.85 {
		t.Errorf("the estimate is %g", fraction)
	}
	mustParse(t, box+"[[suspension]]; radius = 0.3; area_fraction = "+match[1]+"; "+timed)
}

func TestRefusalBlamesOnlyWhatJamsAndItsAdviceWorks(t *testing.T) {
	advised := regexp.MustCompile(`(suspension\.\d\.count): (?:only (\d+) of|cannot pack .* with (\d+) )`)
	const sparse = "[[suspension]]; count = 10; radius = 0.1; "
	for _, job := range []string{
		box + sparse + "[[suspension]]; count = 9; radius = 0.3; region = [[0, 0], [2, 0]]; ",
		box + sparse + "[[suspension]]; count = 30; radius = 0.3; region = [[0, 0], [1, 1]]; ",
		box + sparse + "[[suspension]]; count = 27; radius = 0.5; rigid = true; ",
	} {
		_, err := parse("job.toml", lines(job+timed), nil)
		matches := advised.FindAllStringSubmatch(fmt.Sprint(err), -1)
		if len(matches) != 1 || matches[0][1] != "suspension.1.count" {
			t.Errorf("%s\ngave %v", job, err)
			continue
		}
		mustParse(t, job+timed, matches[0][1]+"="+matches[0][2]+matches[0][3])
	}
}
