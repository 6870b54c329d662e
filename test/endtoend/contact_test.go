package endtoend

import "testing"

func TestContactKeepsAFilmOpen(t *testing.T) {
	s := withProgram(t)
	s.write(t, "job.toml", `channel = { length = 3, bottom = -1, top = 1 }
		drop = [{ center = [1.5, -0.42], radius = 0.5, body_force = [0, -4] }]
		time = { end = 40, tolerance = 1e-4 }
		output = { every = 0, interval = 20 }`)
	s.run(t, `dropflow run job.toml -o bare
		dropflow run job.toml -o held --set contact.range=0.1`)
	bare, half, held := s.last(t, "bare").MinGap, readFrame(t, s.snapshots("held")[1]).MinGap, s.last(t, "held").MinGap
	t.Logf("the film is %g without contact; with it, %g halfway and %g at the end", bare, half, held)
	if !(bare < 0.03 && held > 0.05 && held < 0.1 && held > 0.98*half) {
		t.Error("the film should drain without contact, and level off within its range with it")
	}
}
