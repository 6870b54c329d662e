package jobfile

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"dropflow/internal/geometry/curve"
)

// flower has the area π(1 + 0.02).
func flower(s float64) complex128 { return cmplx.Rect(1+0.2*math.Cos(3*s), s) }

func flowerError(z complex128) float64 {
	return math.Abs(cmplx.Abs(z) - cmplx.Abs(flower(cmplx.Phase(z))))
}

// spread returns n parameters in [0, 2π), each moved at random by up to the given part of a step.
func spread(n int, jitter float64) []float64 {
	random, parameters := rand.New(rand.NewPCG(1, 2)), make([]float64, n)
	for j := 1; j < n; j++ {
		parameters[j] = 2 * math.Pi * (float64(j) + jitter*(2*random.Float64()-1)) / float64(n)
	}
	return parameters
}

func reversed(parameters []float64) []float64 {
	parameters = slices.Clone(parameters)
	slices.Reverse(parameters)
	return parameters
}

func tabulate(format string, at func(float64) complex128, parameters []float64) map[string][]byte {
	var text []byte
	for _, s := range parameters {
		text = fmt.Appendf(text, format+","+format+"\n", real(at(s)), imag(at(s)))
	}
	return map[string][]byte{"p.csv": text}
}

func worstError(c curve.Curve, errorAt func(complex128) float64) (worst float64) {
	c.Points = new(curve.Workspace).Resample(c.Points, 4*len(c.Points)+1)
	for _, z := range c.Positions() {
		worst = max(worst, errorAt(z))
	}
	return worst
}

const (
	pointsDrop = box + timed + `[[drop]]; points = "p.csv"; `
	pointsWall = timed + `[channel]; length = "2*pi"; top = 3; [channel.bottom]; points = "p.csv"; `
)

type pointsCase struct {
	name, format string
	parameters   []float64
	tolerance    float64
}

func pointsCases() []pointsCase {
	return []pointsCase{
		{"even", "%v", spread(40, 0), 1e-14},
		{"odd in number", "%v", spread(41, 0), 1e-14},
		{"backwards", "%v", reversed(spread(40, 0)), 1e-14},
		{"first point repeated", "%v", append(spread(40, 0), 2*math.Pi), 1e-14},
		{"uneven", "%v", spread(300, 0.4), 1e-10},
		{"uneven, backwards and repeated", "%v", reversed(append(spread(300, 0.4), 2*math.Pi)), 1e-10},
		{"six decimals", "%.6f", append(spread(200, 0), 2*math.Pi), 1e-6},
		{"five digits, uneven", "%.4e", spread(200, 0.3), 2e-4},
	}
}

func TestClosedCurveThroughPoints(t *testing.T) {
	for _, c := range pointsCases() {
		f, err := readAmong(t, lines(pointsDrop), tabulate(c.format, flower, c.parameters))
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
			continue
		}
		d := allDrops(t, f)[0]
		if worst := worstError(d.Curve, flowerError); worst > c.tolerance || measure(d.Curve).Area < 3 || f.Warnings != nil {
			t.Errorf("%s: off by %g, with the area %g and the warnings %q", c.name, worst, measure(d.Curve).Area, f.Warnings)
		}
	}
}

func TestWallThroughPoints(t *testing.T) {
	for _, overhang := range []float64{0, 0.7} {
		wall := func(s float64) complex128 { return complex(1+s+overhang*math.Sin(2*s), 0.7*math.Cos(s)) }
		distance := func(z complex128) float64 {
			s := 0.0
			for _, trial := range spread(600, 0) {
				if trial = 3*trial - 2*math.Pi; cmplx.Abs(wall(trial)-z) < cmplx.Abs(wall(s)-z) {
					s = trial
				}
			}
			for range 8 {
				tangent := complex(1+2*overhang*math.Cos(2*s), -0.7*math.Sin(s))
				s += real((z - wall(s)) / tangent)
			}
			return cmplx.Abs(wall(s) - z)
		}
		for _, c := range pointsCases() {
			f, err := readAmong(t, lines(pointsWall), tabulate(c.format, wall, c.parameters))
			if err != nil {
				t.Errorf("%s, overhang %g: %v", c.name, overhang, err)
				continue
			}
			bottom, _ := f.Problem.Walls()
			if worst := worstError(bottom.Curve, distance); worst > 10*c.tolerance || bottom.Advance != -2*math.Pi {
				t.Errorf("%s, overhang %g: off by %g, with the advance %g", c.name, overhang, worst, bottom.Advance)
			}
		}
	}
}

func TestSmoothRoundsCornersToItsRadius(t *testing.T) {
	square := map[string][]byte{"p.csv": []byte("1 1\n-1 1\n-1 -1\n1 -1\n")}
	f, err := readAmong(t, lines(pointsDrop+"smooth = 0.1"), square)
	if err != nil {
		t.Fatal(err)
	}
	d := allDrops(t, f)[0]
	sharpest := slices.Max(new(curve.Workspace).Frame(d.Curve).Curvature)
	if area := measure(d.Curve).Area; math.Abs(area-4) > 1e-5 || math.Abs(sharpest-10) > 0.2 {
		t.Errorf("the square has the area %g and the curvature %g", area, sharpest)
	}
	if f, err = readAmong(t, lines(pointsDrop), square); err != nil || len(f.Warnings) != 1 {
		t.Errorf("without smooth, want a warning; got %v", err)
	}
}

func TestAClashOfCornersWithoutSmoothNamesIt(t *testing.T) {
	const square = "0.8 0.8\n-0.8 0.8\n-0.8 -0.8\n0.8 -0.8\n"
	const step = "0 0\n1 0\n1.1 1\n3 1\n3.1 0\n5 0\n"
	const wall = "[channel]; length = 6; top = %g; [channel.bottom]; points = \"p.csv\"; "
	for _, c := range []struct{ before, job, points string }{
		{channel, `[[drop]]; points = "p.csv"; `, square},
		{channel, `[[solid]]; points = "p.csv"; repeat = { count = [2, 1], step = [[3, 0], [0, 0]] }; `, square},
		{"[domain]; size = [2, 2]; ", `[[particle]]; points = "p.csv"; `, square},
		{box + "[[drop]]; center = [1.3, 0]; radius = 0.3; ", `[[solid]]; points = "p.csv"; `, square},
		{"", fmt.Sprintf(wall, 1.05), step},
		{"[[drop]]; center = [2, 1.3]; radius = 0.25; ", fmt.Sprintf(wall, 3.0), step},
	} {
		job, files := timed+c.before+c.job, map[string][]byte{"p.csv": []byte(c.points)}
		_, err := readAmong(t, lines(job), files)
		first, _, _ := strings.Cut(fmt.Sprint(err), "\n")
		if !strings.Contains(first, "p.csv is smooth, and bulges") || strings.Count(first, "give smooth = RADIUS") != 1 {
			t.Errorf("%s gives %v", job, err)
		}
		if _, err = readAmong(t, lines(job+"smooth = 0.05"), files); err != nil {
			t.Errorf("%s with smooth gives %v", job, err)
		}
	}
	_, err := readAmong(t, lines(timed+channel+`[[drop]]; points = "p.csv"`), tabulate("%v", flower, spread(40, 0)))
	if message := fmt.Sprint(err); !strings.Contains(message, "touches") || strings.Contains(message, "smooth") {
		t.Errorf("a smooth outline that is too large gives %v", err)
	}
}

func TestTheWarningsOfAFileReachTheJob(t *testing.T) {
	for key, text := range map[string]string{"points": "0,1\n-1,0\n0,-1\n1,0\n", "table": "0,1,2\n3,1,0.5\n"} {
		f, err := readAmong(t, lines(timed+"[domain]; size = [9, 9]; [[drop]]; "+key+` = "p.csv"`), map[string][]byte{"p.csv": []byte(text)})
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(f.Warnings, "\n"); !strings.HasPrefix(got, "drop.0."+key+": ") || !strings.Contains(got, `p.csv:1: "0,1`) {
			t.Errorf("%s warns %q", key, got)
		}
	}
}

func TestSmoothWarnsOfALongClosingSideUnlessItIsMeant(t *testing.T) {
	wall := func(s float64) complex128 { return complex(s, 0.3*math.Sin(2*s)) }
	half := spread(40, 0)[:20]
	for _, c := range []struct {
		job   string
		files map[string][]byte
		want  string
	}{
		{pointsDrop, tabulate("%v", flower, half), "p.csv: the curve does not close"},
		{pointsDrop, tabulate("%v", flower, append(slices.Clone(half), 0)), ""},
		{pointsDrop, tabulate("%v", flower, spread(40, 0.4)), ""},
		{pointsWall, tabulate("%v", wall, half), "p.csv: the points do not cover the period"},
		{pointsWall, tabulate("%v", wall, reversed(half)), "p.csv: the points do not cover the period"},
		{pointsWall, tabulate("%v", wall, append(slices.Clone(half), 2*math.Pi)), ""},
		{pointsWall, tabulate("%v", wall, spread(40, 0.4)), ""},
	} {
		f, err := readAmong(t, lines(c.job+"smooth = 0.1"), c.files)
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(f.Warnings, "\n"); !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%s warns %q, want %q", c.job, got, c.want)
		}
	}
}

func TestFaultsInPoints(t *testing.T) {
	wall := func(s float64) complex128 { return complex(s, 0.3*math.Sin(s)) }
	ramp := func(s float64) complex128 { return complex(s, s/10) }
	shuffled := spread(40, 0)
	shuffled[5], shuffled[25] = shuffled[25], shuffled[5]
	for _, c := range []struct {
		job   string
		files map[string][]byte
		want  string
	}{
		{pointsDrop, map[string][]byte{"p.csv": []byte("x,y\n1,0\n0,1\n-1,O\n")}, "p.csv:4:"},
		{pointsDrop, map[string][]byte{"p.csv": []byte("1,0\n0,1\n1,0\n")}, "at least 3 different points"},
		{pointsDrop, tabulate("%v", flower, spread(80, 0)[:40]), "does not close"},
		{pointsDrop, tabulate("%v", flower, shuffled), "crosses itself"},
		{pointsWall, tabulate("%v", wall, spread(80, 0)[:40]), "must cover one period"},
		{pointsWall, tabulate("%v", wall, []float64{0, 2, 4, 6, 8}), "must cover one period"},
		{pointsWall, tabulate("%v", ramp, append(spread(40, 0), 2*math.Pi)), "not periodic"},
	} {
		if _, err := readAmong(t, lines(c.job), c.files); !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestTextNeedsOnlyItsInputs(t *testing.T) {
	read := func(job []byte, files map[string][]byte) *File {
		f, err := readAmong(t, job, files)
		if err != nil {
			t.Fatal(err)
		}
		return f
	}
	f := read(lines(pointsDrop), tabulate("%.6f", flower, spread(60, 0.3)))
	again := read(f.Text, f.Inputs)
	if !reflect.DeepEqual(allDrops(t, again), allDrops(t, f)) || string(again.Text) != string(f.Text) {
		t.Errorf("the copy gives another drop or another text:\n%s", again.Text)
	}
	if key := read(lines(pointsDrop), tabulate("%.6f", flower, spread(61, 0.3))).Physics().Difference(f.Physics()); key != "drop.0.points" {
		t.Errorf("other points in a file of the same name differ in %q", key)
	}
}
