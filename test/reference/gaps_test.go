package reference

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"dropflow/internal/geometry/curve"
	"dropflow/io/snapshot"
	"dropflow/jobs"
	"dropflow/parallel"
)

// A circle is a drop or a solid of a random job.
type circle struct {
	centre complex128
	radius float64
}

// randomJob returns a job for one solve, in which each body after the first all but touches an earlier one.
func randomJob(seed uint64) string {
	r := rand.New(rand.NewPCG(seed, 15))
	logUniform := func(lo, hi float64) float64 { return lo * math.Pow(hi/lo, r.Float64()) }
	channel, text := r.IntN(2) == 0, &strings.Builder{}
	var circles []circle
	hasSolid := channel
	for count := 2 + r.IntN(2); len(circles) < count; {
		c, gap := circle{complex(8*r.Float64(), 0), logUniform(0.2, 0.8)}, logUniform(1e-5, 1e-1)
		if r.IntN(6) == 0 {
			c.radius = logUniform(0.008, 0.05)
		}
		switch {
		case len(circles) > 0:
			other := circles[r.IntN(len(circles))]
			c.centre = other.centre + cmplx.Rect(other.radius+c.radius+gap, 2*math.Pi*r.Float64())
		case channel:
			c.centre += complex(0, 2-c.radius-gap)
		}
		fits := math.Abs(imag(c.centre))+c.radius < 2-gap/2
		for _, other := range circles {
			fits = fits && curve.Abs(c.centre-other.centre) > c.radius+other.radius+gap/2
		}
		if !fits {
			continue
		}
		circles = append(circles, c)
		place := fmt.Sprintf("center = [%v, %v]\nradius = %v", real(c.centre), imag(c.centre), c.radius)
		if r.IntN(3) == 0 {
			hasSolid = true
			fmt.Fprintf(text, "[[solid]]\n%s\nspin = %v\n", place, float64(r.IntN(2))*r.NormFloat64())
			continue
		}
		ratio := [...]float64{0, 1, 1e6, logUniform(1e-3, 1e6), logUniform(0.1, 10)}[r.IntN(5)]
		fmt.Fprintf(text, "[[drop]]\n%s\nviscosity_ratio = %v\nbody_force = [%v, %v]\n", place, ratio, r.NormFloat64(), r.NormFloat64())
	}
	drives := []string{"mean_velocity = [1, 0.3]", "pressure_gradient = [-0.5, 0.2]"}
	switch {
	case channel:
		drives = []string{"flow_rate = 2", "pressure_gradient = -1"}
		fmt.Fprintf(text, "[channel]\nlength = 8\nbottom = -2\ntop = 2\ntop_velocity = %v\n", r.IntN(2))
	case !hasSolid:
		drives = drives[:1]
		fallthrough
	default:
		fmt.Fprintf(text, "[domain]\nsize = [8, %v]\n", 5+5*r.Float64())
	}
	fmt.Fprintf(text, "[flow]\ncapillary = %v\n%s\n", logUniform(0.1, 3), drives[r.IntN(len(drives))])
	if r.IntN(5) == 0 {
		text.WriteString("[contact]\n")
	}
	return text.String() + "[time]\nend = 0\n"
}

const (
	// instant is a step in which nothing moves by more than rounding, even where a contact drives speeds of 1e6.
	instant = 1e-17
	// The rules of a run have checked the meshes before step checked, and may have coarsened them before step coarsened.
	checked, coarsened = 5, 21
)

// afterInstants returns a job's flow at t = 0 and after each of so many instants, and the warnings of the run.
func afterInstants(t *testing.T, path string, steps int, tolerance float64, ranks int) (frames []frame, warnings []string) {
	t.Helper()
	folder := t.TempDir()
	check(t, parallel.InProcess(ranks, func(comm *parallel.Comm) error {
		job, err := jobs.Load(path, fmt.Sprint("time.tolerance=", tolerance), fmt.Sprint("time.end=", float64(steps)*instant), fmt.Sprint("time.max_step=", instant), "output.every=1")
		if err == nil {
			_, err = job.Run(t.Context(), jobs.Options{Folder: folder, Comm: comm, Threads: 1, Warn: func(w string) { warnings = append(warnings, w) }})
		}
		return err
	}))
	paths, err := snapshot.List(folder)
	check(t, err)
	for _, path := range paths {
		frames = append(frames, readFrame(t, path))
	}
	return frames, warnings
}

// relativeError returns the error of the drops' velocity beside the largest speed, or of the forces beside the largest force.
func relativeError(got, want frame) (worst float64) {
	var w curve.Workspace
	var speed float64
	for _, d := range want.drops {
		speed = max(speed, curve.Largest(d.velocity))
	}
	for k, d := range got.drops {
		for j, u := range w.Interpolate(want.drops[k].velocity).Sample(nearest(&w, want.drops[k].position, d.position)) {
			worst = max(worst, curve.Abs(d.velocity[j]-u)/speed)
		}
	}
	for k, force := range want.forces {
		worst = max(worst, curve.Abs(got.forces[k]-force)/max(curve.Largest(want.forces), speed))
	}
	return worst
}

// mostRounding returns the largest error that a job may put down to rounding. It leaves four digits, but for a very viscous drop that
// starts deep within the range of contact. There the pressure Π, up to 1e9, is borne inside the drop, and only its net force moves it.
// That force has the error Π δh/h of the gap's rounding δh, which no solve can remove.
func mostRounding(job string) float64 {
	for line := range strings.Lines(job) {
		var ratio float64
		if _, err := fmt.Sscanf(line, "viscosity_ratio = %g", &ratio); err == nil && ratio > 100 && strings.Contains(job, "[contact]") {
			return 1e-3
		}
	}
	return 1e-4
}

// keepsTolerance holds a job's flow against a solve that is a hundred times tighter, or more. It does so at the start, and
// over so many instants.
func keepsTolerance(t *testing.T, job string, steps int, tolerance float64, ranks int) {
	t.Helper()
	path := jobFile(t, job)
	got, warnings := afterInstants(t, path, steps, tolerance, ranks)
	want, _ := afterInstants(t, path, 0, min(tolerance/100, 1e-7), 1)
	off := 0.0
	for _, f := range got {
		off = max(off, relativeError(f, want[0])/tolerance)
	}
	t.Logf("%.2f tolerances of %g", off, tolerance)
	if len(warnings) == 1 {
		// Rounding can be the limit in the thinnest gaps. The error that is owned up to must then be small, and not far below the true one.
		var reached float64
		_, rest, _ := strings.Cut(warnings[0], "rounding in double precision leaves an error of about")
		if _, err := fmt.Sscan(rest, &reached); err == nil && off*tolerance < 5*reached && reached < mostRounding(job) {
			t.Logf("rounding leaves %g", reached)
			return
		}
	}
	if !(off <= 10) || len(warnings) > 0 {
		t.Errorf("the error is %.3g tolerances of %g, with the warnings %q, for\n%s", off, tolerance, warnings, job)
	}
}

func campaign(t *testing.T, first, count uint64, steps int) {
	t.Helper()
	for seed := first; seed < first+count; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			keepsTolerance(t, randomJob(seed), steps, math.Pow(10, -4-float64(seed%5)), 1+2*int(seed%7/6))
		})
	}
}

func TestRandomThinGapsKeepTheTolerance(t *testing.T) { campaign(t, 0, 36, coarsened) }

// A drop that is trapped all but at rest, and a large drop beside a tiny one, need more than the rules for films give.
func TestAwkwardThinGapsKeepTheTolerance(t *testing.T) {
	campaign(t, 1322, 1, coarsened)
	campaign(t, 1439, 1, coarsened)
}

// One has a nearly rigid drop whose velocity hides its mesh's error. The other has films at a given pressure gradient.
func TestStiffThinGapsKeepTheTolerance(t *testing.T) {
	campaign(t, 1376, 1, coarsened)
	campaign(t, 1477, 1, coarsened)
}

func TestNamedThinGapsKeepTheTolerance(t *testing.T) {
	paths, err := filepath.Glob("testdata/gaps/*.toml")
	check(t, err)
	for k, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			job, err := os.ReadFile(path)
			check(t, err)
			keepsTolerance(t, string(job), coarsened, [...]float64{1e-6, 1e-4}[k%2], 1+k%3)
		})
	}
}

// By reversibility a disc in a straight channel has no lift, however near the wall.
func TestDiscBesideAWallHasNoLift(t *testing.T) {
	const tolerance = 1e-8
	frames, _ := afterInstants(t, "testdata/gaps/disc_wall_1e-4.toml", 0, tolerance, 1)
	got := frames[0]
	if lift := math.Abs(imag(got.forces[0])) / curve.Largest(got.forces); lift > 10*tolerance {
		t.Errorf("the lift is %g of the largest force", lift)
	}
}

// At the tightest tolerances rounding limits the force between two solids, and the run must say so.
func TestRoundingBetweenSolidsIsOwnedUpTo(t *testing.T) {
	_, warnings := afterInstants(t, "testdata/gaps/disc_wall_1e-4.toml", 0, 1e-10, 1)
	if len(warnings) != 1 || !strings.Contains(warnings[0], "rounding in double precision") {
		t.Errorf("the warnings are %q", warnings)
	}
}
