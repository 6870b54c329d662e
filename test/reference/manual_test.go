package reference

import (
	"fmt"
	"math"
	"testing"
)

// The jobs and numbers of this file are those of docs/validation.md.

func TestDragOfSquareArraysOnTheDefaultMesh(t *testing.T) {
	for fraction, drag := range map[float64]float64{0.05: 15.557822, 0.2: 51.526949, 0.5: 532.548118} {
		job := fmt.Sprintf(`domain.size = [1, 1]
			flow.mean_velocity = [1, 0]
			solid = [{ radius = "sqrt(%g/pi)" }]
			time.end = 0`, fraction)
		if got := real(simulate(t, jobFile(t, job), "auto", 1)[0].forces[0]); !(math.Abs(got-drag) < 5e-6) {
			t.Errorf("at the area fraction %g the drag is %.7f, want %.6f", fraction, got, drag)
		}
	}
}

func TestThinGapsOnTheDefaultMesh(t *testing.T) {
	for name, job := range map[string]string{
		"wall": `channel = { length = 6, bottom = -2, top = 2 }
			drop = [{ center = [3, -0.9999], radius = 1, viscosity_ratio = 5, body_force = [0, -1] }]`,
		"drops": `domain.size = [6, 6]
			drop = [{ center = [-1.00005, 0], radius = 1, viscosity_ratio = 5, body_force = [1, 0] },
				{ center = [1.00005, 0], radius = 1, viscosity_ratio = 5, body_force = [-1, 0] }]`,
	} {
		t.Run(name, func(t *testing.T) {
			got := simulate(t, jobFile(t, job+"\ntime.end = 0"), "auto", 1)[0]
			want := simulate(t, jobFile(t, job+"\ntime = { end = 0, tolerance = 1e-11 }"), "auto", 1)[0]
			off := differences(got, want)["velocity"]
			t.Logf("the velocity is off by %.1e with %d points", off, len(got.drops[0].position))
			if !(off <= 2e-9) {
				t.Error("that is more than ten times the stated 2e-10")
			}
		})
	}
}
