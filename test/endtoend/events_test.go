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

func TestEventsOutlastDamageToTheirTable(t *testing.T) {
	s := withProgram(t)
	s.write(t, "job.toml", eventful)
	const follow = "dropflow plot job --follow 1 --times 1 -o a.svg"
	s.run(t, runJob+"--set time.end=0.5; cp job/events.csv want; sed -i 2G job/events.csv; cp job/events.csv damaged")
	s.expect(t, 0, follow+" && grep -q 'following drop 5' a.svg", "job/events.csv:3: skipping this line")
	s.expect(t, 0, runJob+"--set time.end=0.55 --resume && cmp job/events.csv want && cmp job/damaged_events_1.csv damaged",
		"job/events.csv:3: skipping this line", "job/damaged_events_1.csv")

	s.expect(t, 2, "rm job/events.csv; "+follow, "job/events.csv is missing, with its rows for new drop 3 to 5")
	s.expect(t, 0, runJob+"--set time.end=0.6 --resume", "job/events.csv is missing")
	s.expect(t, 2, follow, "job/events.csv:2: rows are missing, for new drop 3 to 5")
}
