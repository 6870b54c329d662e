package reference

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"dropflow/internal/geometry/curve"
	"dropflow/io/snapshot"
	"dropflow/jobs"
	"dropflow/parallel"
)

// frame is a flow at one time. Vectors are complex numbers.
type frame struct {
	time     float64
	flux     complex128 // the mean velocity, or the flow rate
	gradient complex128
	forces   []complex128
	drops    []drop
}

type drop struct{ position, velocity, concentration []complex128 }

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func vectors(pairs ...[2]float64) []complex128 {
	z := make([]complex128, len(pairs))
	for j, pair := range pairs {
		z[j] = complex(pair[0], pair[1])
	}
	return z
}

// simulate runs a job on in-process ranks, and returns all that it saved.
func simulate(t *testing.T, path, kernel string, ranks int, settings ...string) (frames []frame) {
	t.Helper()
	folder := t.TempDir()
	check(t, parallel.InProcess(ranks, func(comm *parallel.Comm) error {
		job, err := jobs.Load(path, settings...)
		if err == nil {
			_, err = job.Run(t.Context(), jobs.Options{Folder: folder, Comm: comm, Kernel: kernel, Threads: max(2/ranks, 1)})
		}
		return err
	}))
	paths, err := snapshot.List(folder)
	check(t, err)
	for _, path := range paths {
		frames = append(frames, readFrame(t, path))
	}
	return frames
}

func readFrame(t *testing.T, path string) frame {
	t.Helper()
	file, err := snapshot.Open(path)
	check(t, err)
	interfaces, err := file.Interfaces()
	check(t, err)
	check(t, file.Close())
	f := frame{file.Time, vectors(file.MeanVelocity)[0], vectors(file.PressureGradient)[0], vectors(file.Forces...), nil}
	if file.Channel {
		f.flux = complex(file.FlowRate, 0)
	}
	for _, i := range interfaces {
		f.drops = append(f.drops, drop{vectors(i.Position...), vectors(i.Velocity...), curve.Complex(i.Concentration)})
	}
	return f
}

// difference is relative to the largest wanted value, or to 1 if that is larger.
func difference(got, want []complex128) float64 {
	if len(got) != len(want) {
		return math.Inf(1)
	}
	worst, size := 0.0, 1.0
	for j := range want {
		worst, size = max(worst, cmplx.Abs(got[j]-want[j])), max(size, cmplx.Abs(want[j]))
	}
	return worst / size
}

// nearest returns the parameters at which a curve comes closest to each of some points.
func nearest(w *curve.Workspace, samples, points []complex128) []float64 {
	trace, fine := w.Interpolate(samples), w.Resample(samples, 4*len(samples))
	alphas := make([]float64, len(points))
	for j, point := range points {
		best := 0
		for i := range fine {
			if curve.Abs(fine[i]-point) < curve.Abs(fine[best]-point) {
				best = i
			}
		}
		alphas[j] = 2 * math.Pi * float64(best) / float64(len(fine))
		for range 6 {
			z, slope, bend := trace.At(alphas[j])
			alphas[j] -= curve.Dot(z-point, slope) / (curve.Dot(slope, slope) + curve.Dot(z-point, bend))
		}
	}
	return alphas
}

// differences returns the worst of each quantity. Forces beyond those wanted are not compared.
func differences(got, want frame) map[string]float64 {
	worst := map[string]float64{
		"flux":     difference([]complex128{got.flux}, []complex128{want.flux}),
		"gradient": difference([]complex128{got.gradient}, []complex128{want.gradient}),
		"force":    difference(got.forces[:min(len(got.forces), len(want.forces))], want.forces),
	}
	if len(got.drops) != len(want.drops) {
		return map[string]float64{"position": math.Inf(1)}
	}
	var w curve.Workspace
	for k, d := range got.drops {
		wanted := want.drops[k]
		alphas := nearest(&w, wanted.position, d.position)
		for j, z := range w.Interpolate(wanted.position).Sample(alphas) {
			worst["position"] = max(worst["position"], cmplx.Abs(z-d.position[j]))
		}
		worst["velocity"] = max(worst["velocity"], difference(d.velocity, w.Interpolate(wanted.velocity).Sample(alphas)))
		if len(wanted.concentration) > 0 {
			worst["concentration"] = max(worst["concentration"], difference(d.concentration, w.Interpolate(wanted.concentration).Sample(alphas)))
		}
	}
	return worst
}

// compare holds each wanted frame against the saved one of the same time.
func compare(t *testing.T, saved, wanted []frame, limit func(time float64, quantity string) float64) {
	t.Helper()
	for _, want := range wanted {
		i := slices.IndexFunc(saved, func(f frame) bool { return math.Abs(f.time-want.time) < 1e-12 })
		if i < 0 {
			t.Fatalf("no snapshot at t = %g", want.time)
		}
		worst := differences(saved[i], want)
		t.Logf("t = %g: %v", want.time, worst)
		for quantity, off := range worst {
			if !(off <= limit(want.time, quantity)) {
				t.Errorf("at t = %g the %s is off by %.2g; the limit is %g", want.time, quantity, off, limit(want.time, quantity))
			}
		}
	}
}
