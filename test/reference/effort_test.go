package reference

import (
	"fmt"
	"testing"

	"dropflow/jobs"
)

// These tests count iterations, which are what a step's time goes by.

const smallEmulsion = `channel = { length = 12, bottom = -4, top = 4, bottom_velocity = -4, top_velocity = 4 }
	flow.capillary = 0.2
	suspension = [{ area_fraction = 0.34, radius = [0.9, 1.1], seed = 1, viscosity_ratio = %g }]
	contact.range = 0.1
	time = { end = 3, tolerance = %g }
	numerics.window = "kaiser-bessel"
	output.every = 0`

// A drive that is not preconditioned, walls that feel each other, and iterating on the velocity of drops with λ = 1 would each cost one more.
func TestAShearedEmulsionTakesFewIterationsAStep(t *testing.T) {
	for _, c := range []struct{ ratio, tolerance, most float64 }{{1, 1e-6, 3.6}, {1, 1e-4, 3.6}, {3, 1e-6, 5.5}} {
		job, err := jobs.Load(jobFile(t, fmt.Sprintf(smallEmulsion, c.ratio, c.tolerance)))
		check(t, err)
		result, err := job.Run(t.Context(), jobs.Options{Folder: t.TempDir(), Threads: 1, Warn: func(message string) { t.Error(message) }})
		check(t, err)
		each := float64(result.Last.GMRESIterations) / float64(result.Last.VelocitySolves)
		t.Logf("λ = %g, tolerance %g: %.2f iterations a solve", c.ratio, c.tolerance, each)
		if each > c.most {
			t.Errorf("that is more than %g", c.most)
		}
	}
}

// A particle's λ is all but infinite, and must not magnify the rounding in its saved velocity.
func TestAResumedParticleStartsFromItsSavedMotion(t *testing.T) {
	path := jobFile(t, `channel = { length = 6, bottom = -1.5, top = 1.5 }
		flow.flow_rate = 2
		particle = [{ center = [1, 0.4], axes = [0.8, 0.6] }]
		time = { end = 1, tolerance = 1e-6 }`)
	options := jobs.Options{Folder: t.TempDir(), Threads: 1, Resume: true}
	var iterations []int
	for _, end := range []string{"time.end=0.5", "time.end=0.51"} {
		job, err := jobs.Load(path, end)
		check(t, err)
		result, err := job.Run(t.Context(), options)
		check(t, err)
		iterations = append(iterations, result.Last.GMRESIterations)
	}
	if taken := iterations[1] - iterations[0]; taken > 14 {
		t.Errorf("the step takes %d iterations", taken)
	}
}

// The first step after resuming has no past solves. Linearised about rest, it would take ten times the iterations.
func TestAResumedStepStartsFromTheSavedVelocity(t *testing.T) {
	path, options := jobFile(t, fmt.Sprintf(smallEmulsion, 3., 1e-6)), jobs.Options{Folder: t.TempDir(), Threads: 1, Resume: true}
	var iterations []int
	for _, end := range []string{"time.end=0.5", "time.end=0.52"} {
		job, err := jobs.Load(path, end)
		check(t, err)
		result, err := job.Run(t.Context(), options)
		check(t, err)
		iterations = append(iterations, result.Last.GMRESIterations)
	}
	t.Logf("it took %d iterations", iterations[1]-iterations[0])
	if iterations[1]-iterations[0] > 40 {
		t.Error("that is too many")
	}
}
