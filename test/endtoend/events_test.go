package endtoend

import (
	"syscall"
	"testing"
)

// The dumbbell is cut at once, and the ellipse joins the circle after the delay.
const eventful = `
domain.size = [8, 5]
breakup = {}
coalescence = { gap = 0.07, delay = 0.2 }
drop = [
  { center = [0, 1.5], x = "1.5*cos(s)", y = "sin(s)*(0.01 + 0.8*cos(s)^2)" },
  { center = [-0.55, -1], radius = 0.5 }, { center = [0.51, -1], axes = [0.5, 0.8] },
]
time = { end = 1e4, tolerance = 1e-4, max_step = 0.05 }
`

func TestEachEventIsListedOnceAfterKillsAndRewinds(t *testing.T) {
	s := withProgram(t)
	s.write(t, "job.toml", eventful)
	wantText(t, s.run(t, runJob+"--set time.end=0.5 -o whole; cut -d, -f3-5 whole/events.csv | tee want"), "breakup,0,3 4", "coalescence,1 2,5")
	const same = " && cut -d, -f3-5 job/events.csv | diff - want"
	// A kill leaves the table ahead of the snapshots, and may cut its last line short.
	p := s.start(t, "exec "+runJob+"--set output.every=0")
	p.until(t, func() bool { return len(s.steps(t, "job")) > 40 }).signal(t, syscall.SIGKILL).wait(t, anyStatus)
	s.run(t, "printf 0.9,9 >>job/events.csv; "+runJob+"--set time.end=0.5 --resume"+same)
	s.run(t, runJob+"--set time.end=0.5 --resume-from job/step_00000003.hdf"+same+" && test -s job/set_aside_1/events.csv")
	s.run(t, runJob+"--set time.end=0 --overwrite && test $(wc -l <job/events.csv) = 1")

	s.run(t, "mkdir mine; echo notes >mine/events.csv")
	s.expect(t, 2, runJob+"-o mine", "mine/events.csv is not a table that dropflow wrote")
}
