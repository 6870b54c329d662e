package endtoend

import (
	"cmp"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"dropflow/internal/geometry/curve"
	"dropflow/io/snapshot"
)

// endless is a small surfactant job that runs until it is stopped, or given another time.end.
const endless = `
channel = { length = 3, bottom = -1, top = 1, top_velocity = 1 }
flow = { capillary = 1 }
surfactant = { elasticity = 0.2, peclet = 10 }
drop = [{ center = [0.5, 0.2], radius = 0.4, viscosity_ratio = 2 }, { center = [2, -0.1], axes = [0.45, 0.35] }]
time = { end = 1e4, tolerance = 1e-6, max_step = 0.01 }
`

const endlessTolerance = 1e-6

// withJob returns a shell whose folder has endless as job.toml, which runs into the folder "job".
func withJob(t *testing.T) shell {
	t.Helper()
	s := withProgram(t)
	s.write(t, "job.toml", endless)
	return s
}

func (s shell) snapshots(folder string) []string {
	paths, _ := snapshot.List(filepath.Join(s.folder, folder))
	return paths
}

// advances returns a condition: that two more snapshots have appeared in a folder.
func (s shell) advances(folder string) func() bool {
	before := len(s.snapshots(folder))
	return func() bool { return len(s.snapshots(folder)) >= before+2 }
}

type frame struct {
	snapshot.Summary
	drops []snapshot.Interface
}

func readFrame(t *testing.T, path string) frame {
	t.Helper()
	file, err := snapshot.Open(path)
	check(t, err)
	drops, err := file.Interfaces()
	check(t, err)
	check(t, file.Close())
	return frame{file.Summary, drops}
}

func (s shell) last(t *testing.T, folder string) frame {
	t.Helper()
	paths := s.snapshots(folder)
	if len(paths) == 0 {
		t.Fatalf("%s has no snapshot", folder)
	}
	return readFrame(t, paths[len(paths)-1])
}

// distance returns how far a drop's points lie from another's curve, or their concentrations from
// those at the nearest places. Two runs need not put their points at the same places on a curve.
func distance(from, to snapshot.Interface) (largest float64) {
	if from.Concentration == nil && to.Concentration == nil { // both are clean
		from.Concentration, to.Concentration = make([]float64, len(from.Position)), make([]float64, len(to.Position))
	}
	var w curve.Workspace
	points := make([]complex128, len(to.Position))
	for j, p := range to.Position {
		points[j] = complex(p[0], p[1])
	}
	shape, rho := w.Interpolate(points), w.Interpolate(curve.Complex(to.Concentration))
	for j, p := range from.Position {
		z := complex(p[0], p[1])
		nearest := slices.MinFunc(points, func(a, b complex128) int { return cmp.Compare(curve.Abs(a-z), curve.Abs(b-z)) })
		alpha := 2 * math.Pi * float64(slices.Index(points, nearest)) / float64(len(points))
		for range 8 {
			foot, tangent, _ := shape.At(alpha)
			alpha += curve.Dot(z-foot, tangent) / curve.Dot(tangent, tangent)
		}
		foot, _, _ := shape.At(alpha)
		there, _, _ := rho.At(alpha)
		largest = max(largest, curve.Abs(z-foot), math.Abs(from.Concentration[j]-real(there)))
	}
	return largest
}

// wantSame compares two runs' ends, and returns the largest difference.
func wantSame(t *testing.T, got, want frame, tolerance float64) (largest float64) {
	t.Helper()
	if got.Time != want.Time || got.StopReason != "end" || len(got.drops) != len(want.drops) {
		t.Fatalf("the run ended with\n%+v\nwant\n%+v", got.Summary, want.Summary)
	}
	for k := range got.drops {
		largest = max(largest, distance(got.drops[k], want.drops[k]))
	}
	if !(largest <= tolerance) {
		t.Errorf("the runs differ by %g, want at most %g", largest, tolerance)
	}
	return largest
}

// wantWhole checks that every snapshot is sound, and that the index lists them with their times, in
// order. After a kill the index may lack the newest ones.
func (s shell) wantWhole(t *testing.T, folder string, killed bool) {
	t.Helper()
	var series struct {
		Files []struct {
			Name string
			Time float64
		}
	}
	if text, err := os.ReadFile(filepath.Join(s.folder, folder, "run.hdf.series")); err == nil || !killed {
		check(t, err)
		check(t, json.Unmarshal(text, &series))
	}
	paths, before := s.snapshots(folder), -1.0
	if len(series.Files) > len(paths) || !killed && len(series.Files) < len(paths) {
		t.Fatalf("the index has %d entries for %d snapshots", len(series.Files), len(paths))
	}
	for i, path := range paths {
		time := readFrame(t, path).Time
		if time <= before || i < len(series.Files) && (series.Files[i].Name != filepath.Base(path) || series.Files[i].Time != time) {
			t.Fatalf("%s is at t = %v, and the index is %v", path, time, series.Files)
		}
		before = time
	}
}

// contents returns the name and checksum of all that is under a path.
func (s shell) contents(t *testing.T, path string) string {
	t.Helper()
	return s.run(t, `find `+path+` -type f -exec cksum {} + -o -print | sort`)
}

// has returns a condition: that a file has appeared.
func (s shell) has(name string) func() bool {
	return func() bool {
		_, err := os.Stat(filepath.Join(s.folder, name))
		return err == nil
	}
}

func wantNear(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %v, want %v within %g", what, got, want, tolerance)
	}
}

func wantText(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in:\n%s", part, text)
		}
	}
}
