package wholerun

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"dropflow/internal/geometry/curve"
	"dropflow/io/snapshot"
	"dropflow/jobs"
	"dropflow/parallel"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// A run is a job file and its folder.
type run struct {
	path, folder string
	ranks        int
	// mostSteps is the number after which the run counts as crawling, and is stopped.
	mostSteps int
	warnings  []string
}

func newRun(t *testing.T, path string, ranks int) *run {
	t.Helper()
	return &run{path: path, folder: t.TempDir(), ranks: ranks, mostSteps: 4000}
}

// written returns the path of a job file with the given text.
func written(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "job.toml")
	check(t, os.WriteFile(path, []byte(text), 0o666))
	return path
}

// advance starts or resumes the run, with some keys set.
func (r *run) advance(t *testing.T, settings ...string) error {
	t.Helper()
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	return parallel.InProcess(r.ranks, func(comm *parallel.Comm) error {
		job, err := jobs.Load(r.path, settings...)
		if err != nil {
			return err
		}
		_, err = job.Run(ctx, jobs.Options{
			Folder: r.folder, Resume: true, Comm: comm, Threads: 1,
			Warn: func(w string) { r.warnings = append(r.warnings, w) },
			Progress: func(p jobs.Progress) {
				if p.Step >= r.mostSteps {
					stop()
				}
			},
		})
		return err
	})
}

// A frame is what a snapshot says that the tolerance speaks for. Vectors are complex numbers.
type frame struct {
	snapshot.Summary
	ids []int // of the drops
	// The centroids are those of the drops and then the particles. A dipole is ∮ρ n ds/2π, which says where a drop's surfactant lies.
	centroids, velocities, forces, dipoles []complex128
	stress                                 []complex128 // its shear part, and then its normal difference
}

// frames returns all that the run has saved, with the view that it was run in undone.
func (r *run) frames(t *testing.T, v view) (frames []frame) {
	t.Helper()
	paths, err := snapshot.List(r.folder)
	check(t, err)
	for _, path := range paths {
		frames = append(frames, readFrame(t, path, v))
	}
	return frames
}

func readFrame(t *testing.T, path string, v view) frame {
	t.Helper()
	file, err := snapshot.Open(path)
	check(t, err)
	defer func() { check(t, file.Close()) }()
	drops, err := file.Drops()
	check(t, err)
	particles, err := file.Particles()
	check(t, err)
	interfaces, err := file.Interfaces()
	check(t, err)

	vector := func(p [2]float64) complex128 { return v.vector(complex(p[0], p[1])) }
	s := file.DropStress
	f := frame{Summary: file.Summary, stress: curve.Complex([]float64{v.sign() * s[0][1], s[0][0] - s[1][1]})}
	add := func(centroid, velocity [2]float64) {
		f.centroids, f.velocities = append(f.centroids, vector(centroid)-v.vector(v.shift)), append(f.velocities, vector(velocity))
	}
	for k, d := range drops {
		f.ids = append(f.ids, d.ID)
		add(d.Centroid, d.CentroidVelocity)
		f.dipoles = append(f.dipoles, v.vector(dipole(interfaces[k])))
	}
	for _, p := range particles {
		add(p.Centroid, p.Velocity)
	}
	for _, force := range file.Forces {
		if file.Channel { // the pressure on a wall has an arbitrary constant
			force[1] = 0
		}
		f.forces = append(f.forces, vector(force))
	}
	return f
}

func dipole(surface snapshot.Interface) (sum complex128) {
	points := make([]complex128, len(surface.Position))
	for j, p := range surface.Position {
		points[j] = complex(p[0], p[1])
	}
	slopes := new(curve.Workspace).Derivative(points)
	for j, rho := range surface.Concentration {
		sum += curve.Scale(rho/float64(len(points)), curve.Normal(slopes[j]))
	}
	return sum
}

// at returns the frame of a time.
func at(t *testing.T, frames []frame, time float64) frame {
	t.Helper()
	k := slices.IndexFunc(frames, func(f frame) bool { return math.Abs(f.Time-time) < 1e-9 })
	if k < 0 {
		t.Fatalf("no snapshot at t = %g", time)
	}
	return frames[k]
}

// keepsPromise holds a frame to a multiple of what the manual promises. But for positions, errors are relative to the largest value, or to 1 if that is larger.
func keepsPromise(t *testing.T, got, want frame, tolerance, multiple float64) {
	t.Helper()
	report := fmt.Sprintf("t = %g, in tolerances of %g:", want.Time, tolerance)
	for _, q := range []struct {
		name           string
		got, want      []complex128
		size, promised float64
	}{
		{"position", got.centroids, want.centroids, 1, 20},
		{"velocity", got.velocities, want.velocities, curve.Largest(want.velocities), 10},
		{"stress", got.stress, want.stress, curve.Largest(want.stress), 5},
		{"force", got.forces, want.forces, curve.Largest(want.forces), 10},
		{"surfactant", got.dipoles, want.dipoles, 1, 20},
	} {
		off := 0.0
		for k, value := range q.want {
			off = max(off, curve.Abs(q.got[k]-value)/max(q.size, 1)/tolerance)
		}
		report += fmt.Sprintf(" %s %.1f", q.name, off)
		if !(off <= multiple*q.promised) {
			t.Errorf("at t = %g the %s is off by %.1f tolerances of %g; the limit is %g", want.Time, q.name, off, tolerance, multiple*q.promised)
		}
	}
	t.Log(report)
}

func isRetry(warning string) bool { return strings.Contains(warning, "trying again") }
