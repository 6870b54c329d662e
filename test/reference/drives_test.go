package reference

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"dropflow/io/snapshot"
	"dropflow/jobs"
)

// checkFolder runs each case of a folder of testdata by BDF on 3 ranks, and by ARK4 on one.
func checkFolder(t *testing.T, folder string, cases int) {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join("testdata", folder, "*.toml"))
	check(t, err)
	if len(paths) != cases {
		t.Fatalf("found %d cases, want %d", len(paths), cases)
	}
	for _, path := range paths {
		name := strings.TrimSuffix(filepath.Base(path), ".toml")
		text, err := os.ReadFile(path)
		check(t, err)
		wanted := readAnswer(t, filepath.Join(folder, name))
		for method, ranks := range map[string]int{"bdf": 3, "ark4": 1} {
			t.Run(name+"/"+method, func(t *testing.T) {
				job := strings.Replace(string(text), "tolerance = 1e-10", fmt.Sprintf("tolerance = 1e-9\nmethod = %q", method), 1)
				compare(t, simulate(t, jobFile(t, job), "auto", ranks), wanted, func(float64, string) float64 { return 1e-7 })
			})
		}
	}
}

func TestDrivesThatDependOnTime(t *testing.T) { checkFolder(t, "time", 4) }

// A moment is what one snapshot holds.
type moment struct {
	snapshot.Summary
	drops      []snapshot.Drop
	interfaces []snapshot.Interface
}

// moments runs a job, in whose text "; " stands for a new line.
func moments(t *testing.T, text string, overrides ...string) (all []moment) {
	t.Helper()
	job, err := jobs.Load(jobFile(t, strings.ReplaceAll(text, "; ", "\n")), overrides...)
	check(t, err)
	folder := t.TempDir()
	_, err = job.Run(t.Context(), jobs.Options{Folder: folder, Threads: 1})
	check(t, err)
	paths, err := snapshot.List(folder)
	check(t, err)
	for _, path := range paths {
		file, err := snapshot.Open(path)
		check(t, err)
		m := moment{Summary: file.Summary}
		m.drops, err = file.Drops()
		check(t, err)
		m.interfaces, err = file.Interfaces()
		check(t, err)
		check(t, file.Close())
		all = append(all, m)
	}
	return all
}

func last(all []moment) moment { return all[len(all)-1] }

func wantNear(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.12g, want %.12g within %g", what, got, want, tolerance)
	}
}

// A round drop goes with the mean flow, so its centroid is the drive's integral. It is at rest at both ends of the run.
func TestStepsMissNothingOfADrive(t *testing.T) {
	const job = "domain.size = [4, 4]; drop = [{ radius = 1 }]; time = { end = 10, tolerance = 1e-7 }; output.every = 0"
	for drive, integral := range map[string]float64{
		`"30*exp(-((t - 7.3)/0.01)^2)"`:                         0.3 * math.Sqrt(math.Pi),
		`"max(0, 0.5 - abs(t - pi))"`:                           0.25,
		`"floor(t/6.1) - floor(t/6.2)"`:                         0.1,
		"{ times = [3, 3, 3.01, 3.02], values = [0, 9, 9, 0] }": 0.135,
	} {
		for _, method := range []string{"bdf", "ark4"} {
			end := last(moments(t, job, "flow.mean_velocity=["+drive+", 0]", "time.method="+method, "flow.capillary=100", "stop.steady=1e-9"))
			wantNear(t, method+": the way that "+drive+" goes", end.drops[0].Centroid[0], integral, 1e-5)
		}
	}
}

func TestARunWithoutDropsTracesItsDrive(t *testing.T) {
	all := moments(t, `channel = { length = 2, bottom = -1, top = 1 }; flow.flow_rate = "sin(pi*t)^2"; time.end = 1`)
	integral := 0.0
	for i, m := range all[1:] {
		wantNear(t, "the gradient", m.PressureGradient[0], -1.5*math.Pow(math.Sin(math.Pi*m.Time), 2), 1e-8)
		integral += (m.Time - all[i].Time) * (m.FlowRate + all[i].FlowRate) / 2
	}
	wantNear(t, "the volume pumped", integral, 0.5, 2e-3)
}

// A drop of the bulk's viscosity and without tension changes nothing, whatever the mixture of drives.
func TestRelativeViscosityFollowsTheDrives(t *testing.T) {
	const job = `channel = { length = 4, bottom = -1, top = 1, top_velocity = "cos(9*t)", bottom_velocity = 0.3 }; ` +
		`solid = [{ radius = 0.3, center = [3, 0.2], spin = { times = [0, 0.2], values = [4, -2] } }]; ` +
		`drop = [{ radius = 0.4, center = [1, 0], tension = 0 }]; time = { end = 0.3, tolerance = 1e-7 }; output = { every = 0, interval = 0.1 }`
	for _, drive := range []string{"flow.flow_rate=10*t", "flow.pressure_gradient=1 - 20*t"} {
		for _, m := range moments(t, job, drive) {
			wantNear(t, drive+": the relative viscosity", m.RelativeViscosity, 1, 1e-7)
		}
	}
}
