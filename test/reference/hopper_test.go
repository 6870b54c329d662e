package reference

import (
	"fmt"
	"math"
	"math/cmplx"
	"testing"

	"dropflow/internal/geometry/curve"
	"dropflow/jobs"
)

// finish runs a job on one thread.
func finish(t *testing.T, path string, settings ...string) (jobs.Result, error) {
	t.Helper()
	job, err := jobs.Load(path, settings...)
	check(t, err)
	return job.Run(t.Context(), jobs.Options{Folder: t.TempDir(), Threads: 1, Warn: func(message string) { t.Log(message) }})
}

// Two cylinders of radius 1 that coalesce in a void have the outline √2 (1 − m²)/√(1 + m²) · ζ/(1 − mζ²), with |ζ| = 1.
// A drop with λ = 1/Ca follows that to O(1/λ). This run goes from m = 0.7 to 0.5.
func TestHoppersCylinders(t *testing.T) {
	const job = `domain.size = [10, 10]
		flow.capillary = %g
		time.end = 0.3672664545047087
		output.every = 0
		[[drop]]
		x = "sqrt(2/1.49)*0.51*0.3*cos(s)/(1.49 - 1.4*cos(2*s))"
		y = "sqrt(2/1.49)*0.51*1.7*sin(s)/(1.49 - 1.4*cos(2*s))"
		viscosity_ratio = %g`
	const m = 0.5
	exact := make([]complex128, 512)
	for j := range exact {
		zeta := cmplx.Rect(1, 2*math.Pi*float64(j)/float64(len(exact)))
		exact[j] = curve.Scale(math.Sqrt(2/(1+m*m))*(1-m*m), zeta/(1-m*zeta*zeta))
	}
	var steps []int
	for _, c := range []struct{ ratio, stated float64 }{{1e6, 7e-7}, {1e10, 2e-8}} {
		result, err := finish(t, jobFile(t, fmt.Sprintf(job, 1/c.ratio, c.ratio)))
		check(t, err)
		want := frame{drops: []drop{{position: exact, velocity: exact}}}
		off := differences(readFrame(t, result.Path), want)["position"]
		t.Logf("λ = %g: off by %.1e after %d steps", c.ratio, off, result.Last.Step)
		if !(off <= 10*c.stated) {
			t.Errorf("that is more than ten times the stated %g", c.stated)
		}
		steps = append(steps, result.Last.Step)
	}
	if steps[1] > 2*steps[0] {
		t.Errorf("the steps more than double with λ: %v", steps)
	}
}
