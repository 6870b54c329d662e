package reference

import (
	"encoding/csv"
	"fmt"
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/interp"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/output/snapshotfile"
	"dropflow/jobs"
	"dropflow/parallel"
)

// An event is a row of events.csv. Its label is like "breakup 0 > 1 2".
type event struct {
	label string
	time  float64
	step  int
}

func readEvents(t *testing.T, folder string) (events []event) {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(folder, "events.csv"))
	check(t, err)
	rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	check(t, err)
	for _, row := range rows[1:] {
		e := event{label: fmt.Sprint(row[2], " ", row[3], " > ", row[4])}
		e.time, _ = strconv.ParseFloat(row[0], 64)
		e.step, _ = strconv.Atoi(row[1])
		events = append(events, e)
	}
	return events
}

func expectEvents(t *testing.T, events []event, labels ...string) {
	t.Helper()
	if !slices.EqualFunc(events, labels, func(e event, label string) bool { return e.label == label }) {
		t.Fatalf("the events are %v, want %q", events, labels)
	}
}

// runWithEvents also checks that every snapshot has the area and the surfactant of the first, and rising numbers.
func runWithEvents(t *testing.T, job string, ranks int, overrides ...string) ([]saved, []event) {
	t.Helper()
	folder := t.TempDir()
	all := runIn(t, folder, job, ranks, overrides...)
	totals := func(s saved) (area, mass float64) {
		for k, d := range s.drops {
			area, mass = area+d.Area, mass+d.SurfactantMass
			if k > 0 && d.ID <= s.drops[k-1].ID {
				t.Errorf("step %d has drop %d after %d", s.Step, d.ID, s.drops[k-1].ID)
			}
		}
		return area, mass
	}
	area, mass := totals(all[0])
	for _, s := range all {
		if a, m := totals(s); math.Abs(a-area) > 1e-10*area && !slices.Contains(overrides, "time.method=ark4") || math.Abs(m-mass) > 1e-10*mass {
			t.Fatalf("by step %d the area has changed by %g, and the surfactant by %g", s.Step, a-area, m-mass)
		}
	}
	return all, readEvents(t, folder)
}

// Hopper's cylinders have the shape ζ/(1 − mζ²), and take 0.6444149 from m = 0.5 to 0.3.
func TestMergedCylindersFollowHopper(t *testing.T) {
	t.Parallel()
	all, events := runWithEvents(t, `unbounded = {}
coalescence = {}
drop = [{ center = [-1.004, 0], radius = 1, viscosity_ratio = 1e4 }, { center = [1.004, 0], radius = 1, viscosity_ratio = 1e4 }]
flow.capillary = 1e-4
time = { end = 1.4, tolerance = 1e-5 }`, 1)
	expectEvents(t, events, "coalescence 0 1 > 2")
	var roundness, times []float64
	for _, s := range all[len(all)/2:] {
		roundness, times = append(roundness, -s.MaxDeformation), append(times, s.Time)
	}
	var timeAt interp.NotAKnotCubic
	check(t, timeAt.Fit(roundness, times))
	when := func(m float64) float64 {
		c := curve.Curve{Points: make([]complex128, 256)}
		for j := range c.Points {
			zeta := cmplx.Rect(1, 2*math.Pi*float64(j)/256)
			c.Points[j] = zeta / (1 - complex(m, 0)*zeta*zeta)
		}
		return timeAt.Predict(-new(curve.Workspace).Frame(c).Measure(c).Deformation)
	}
	expectNear(t, "the time from m = 0.5 to 0.3, over Hopper's", (when(0.3)-when(0.5))/0.6444149, 1, 0.003)
}

const ontoADisc = `domain.size = [10, 4]
drop = [{ center = [-1.6, 0.1], radius = 0.8 }]
solid = [{ radius = 0.4 }]
flow = { capillary = 1, mean_velocity = [1, 0] }
time = { end = 8, tolerance = 1e-5 }
`

func TestDropSplitsOnADisc(t *testing.T) {
	t.Parallel()
	// Each daughter's tail is soon cut too.
	labels := []string{"breakup 0 > 1 2", "breakup 1 > 3 4", "breakup 2 > 5 6"}
	all, events := runWithEvents(t, ontoADisc, 1, "breakup={}")
	expectEvents(t, events, labels...)
	cut := all[events[0].step]
	before := all[events[0].step-1]
	if before.MinNeck < 0.04 || before.MinNeck > 0.046 {
		t.Errorf("the step before the cut had a neck of %g, for a threshold of 0.04", before.MinNeck)
	}
	thinner, later := runWithEvents(t, ontoADisc, 1, "breakup.neck=0.02")
	for k, d := range thinner[later[0].step].drops {
		expectNear(t, "a daughter's area, over that with half the neck,", cut.drops[k].Area/d.Area, 1, 0.05)
	}
	_, shared := runWithEvents(t, ontoADisc, 3, "breakup={}")
	expectEvents(t, shared, labels...)
	expectNear(t, "the time of the cut on three ranks", shared[0].time, events[0].time, 1e-3)
}

func TestThinNeckWarnsOnceOrStops(t *testing.T) {
	t.Parallel()
	job, err := jobs.Load(jobFile(t, ontoADisc))
	check(t, err)
	var warnings []string
	_, err = job.Run(t.Context(), jobs.Options{Folder: t.TempDir(), Threads: 1, Warn: func(w string) { warnings = append(warnings, w) }})
	if err != nil || len(warnings) != 1 || !strings.Contains(warnings[0], "[breakup]") {
		t.Errorf("the warnings are %q, and the error %v", warnings, err)
	}
	last := runToEnd(t, ontoADisc, "stop.neck=0.1")
	if last.StopReason != "neck" || last.MinNeck > 0.1 || last.MinNeck < 0.097 {
		t.Errorf("the run ends for %q with a neck of %g", last.StopReason, last.MinNeck)
	}
}

// Drops 0 to 2 make a ring that straddles the sheared edge, drop 3 is a dumbbell, and drop 4 touches a drop of another viscosity.
const manyAtOnce = `domain = { size = [9, 6], strain = 0.25 }
flow = { capillary = 0.5, shear_rate = 0.1 }
surfactant = { elasticity = 0.2, peclet = 10 }
breakup = {}
coalescence.gap = 0.01
drop = [
  { center = [-2.504, 2.5], radius = 0.5 }, { center = [-1.496, 2.5], radius = 0.5, concentration = 2 }, { center = [-3.5, -2.627], radius = 0.5 },
  { center = [2, 0], x = "1.5*cos(s)", y = "sin(s)*(0.01 + 0.8*cos(s)^2)" },
  { center = [-3, 0], radius = 0.5 }, { center = [-1.992, 0], radius = 0.5, viscosity_ratio = 2 },
]
time = { end = 0.02, tolerance = 1e-4 }
`

func TestSeveralEventsInOneStep(t *testing.T) {
	for _, method := range []string{"bdf", "ark4"} {
		t.Run(method, func(t *testing.T) {
			t.Parallel()
			var ends []saved
			for _, ranks := range []int{1, 3} {
				all, events := runWithEvents(t, manyAtOnce, ranks, "time.method="+method)
				// The ring's third film is left, since a bridge there would enclose bulk fluid.
				expectEvents(t, events, "coalescence 0 1 > 6", "coalescence 2 6 > 7", "breakup 3 > 8 9")
				if events[2].step != 1 {
					t.Errorf("the last event ends step %d", events[2].step)
				}
				ends = append(ends, all[len(all)-1])
			}
			expectSameDrops(t, ends[1], ends[0], 1e-4)
		})
	}
}

func TestNoJoinReachesRoundThePeriod(t *testing.T) {
	t.Parallel()
	_, events := runWithEvents(t, `domain.size = [2.01, 4]
coalescence.gap = 0.01
drop = [{ radius = 0.5 }, { center = [1.005, 0], radius = 0.5 }]
time = { end = 0.01, tolerance = 1e-4 }`, 2)
	expectEvents(t, events, "coalescence 0 1 > 2")
}

// The caps of a bridge between long drops move fast along them, and then flatten out. Their fine points must not hold short waves.
func TestShearedDropsStaySmoothAfterTheyMerge(t *testing.T) {
	t.Parallel()
	all, events := runWithEvents(t, `domain.size = [16, 6]
flow = { capillary = 1.2, shear_rate = 1 }
drop = [{ center = [-2, 0.34], axes = [3, 0.33] }, { center = [2, -0.2], axes = [3, 0.33] }]
coalescence.gap = 0.06
numerics.window = "kaiser-bessel"
time = { end = 4, tolerance = 1e-4 }`, 1)
	expectEvents(t, events, "coalescence 0 1 > 2")
	born, last := all[events[0].step], all[len(all)-1]
	if last.DropPoints > born.DropPoints || last.RejectedSteps > 3 {
		t.Errorf("the drop has gone from %d points to %d, and %d steps were rejected", born.DropPoints, last.DropPoints, last.RejectedSteps)
	}
}

// Two drops are pressed together, and a third watches.
const pressed = `unbounded = {}
flow = { capillary = 0.2, velocity_gradient = [[-0.5, 0], [0, 0.5]] }
drop = [{ center = [-1.2, 0], radius = 1 }, { center = [1.2, 0], radius = 1 }, { center = [4, 0], radius = 1, viscosity_ratio = 3 }]
coalescence.gap = 0.2
time = { end = 2.5, tolerance = 1e-5 }
`

func TestCoalescenceWaitsForItsDelayAcrossAResume(t *testing.T) {
	t.Parallel()
	all, prompt := runWithEvents(t, pressed, 1)
	expectEvents(t, prompt, "coalescence 0 1 > 3")
	file, err := snapshotfile.Open(all[prompt[0].step+1].path)
	check(t, err)
	state, err := file.State(parallel.Single())
	check(t, err)
	check(t, file.Close())
	if watcher := state.Drops[0]; watcher.ID != 2 || watcher.Order < 3 {
		t.Errorf("a step after the event, drop %d goes on at order %d", watcher.ID, watcher.Order)
	}
	folder := t.TempDir()
	runIn(t, folder, pressed, 1, "coalescence.delay=0.3", fmt.Sprint("time.end=", prompt[0].time+0.15))
	expectEvents(t, readEvents(t, folder))
	runIn(t, folder, pressed, 2, "coalescence.delay=0.3")
	delayed := readEvents(t, folder)
	expectEvents(t, delayed, "coalescence 0 1 > 3")
	// The delay counts from the crossing of the threshold, which the prompt event's step has overshot.
	before, after := all[prompt[0].step-2], all[prompt[0].step-1]
	crossing := after.Time + (after.MinGap-0.2)*(after.Time-before.Time)/(before.MinGap-after.MinGap)
	expectNear(t, "the delay", delayed[0].time-crossing, 0.3, 0.01)
}

// One by one, these events take twice the steps.
func TestEventsAreMadeTogetherWithinTheirBand(t *testing.T) {
	t.Parallel()
	const gap = 0.25
	for _, ranks := range []int{1, 3} {
		all, events := runWithEvents(t, `domain.size = [24, 24]
flow = { capillary = 0.15, shear_rate = 1 }
suspension = [{ area_fraction = 0.4, radius = [1, 1.1], min_gap = 0.3, seed = 1 }]
coalescence.gap = 0.25
time = { end = 1.6, tolerance = 1e-4 }`, ranks)
		batches := slices.CompactFunc(slices.Clone(events), func(a, b event) bool { return a.step == b.step })
		if len(all) > 75 || len(events) < 2*len(batches) {
			t.Errorf("%d events in %d batches take %d steps", len(events), len(batches), len(all))
		}
		for _, s := range all {
			if s.MinGap < gap/2 {
				t.Errorf("step %d has a film of %g", s.Step, s.MinGap)
			}
		}
	}
}
