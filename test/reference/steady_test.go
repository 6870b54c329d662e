package reference

import (
	"strings"
	"testing"
)

// The drops here are round, and so stiff or so gently driven that they stay so. Only their places can keep them from being steady.
func TestSteadyGoesByThePlacesOfTheBodies(t *testing.T) {
	const (
		box     = "domain.size = [8, 6]; "
		sheared = box + "flow.shear_rate = 1e-2; "
		plane   = "unbounded = {}; flow.velocity_gradient = [[1e-2, 0], [0, -1e-2]]; "
		flat    = "channel = { length = 8, bottom = -2, top = 2 }; "
		sliding = "channel = { length = 8, bottom = -2, top = 2, bottom_velocity = 1, top_velocity = 1 }; flow.flow_rate = 4; "
		one     = "particle = [{ radius = 0.5 }]; "
	)
	pair := func(center string) string {
		return "particle = [{ radius = 0.5 }, { radius = 0.5, center = " + center + " }]; "
	}
	for name, c := range map[string]struct {
		job    string
		steady bool
	}{
		"bodies carried along together": {box + "flow.mean_velocity = [1, 2]; drop = [{ radius = 1, center = [3, 1] }]; " + one, true},
		"a drop that settles":           {"domain.size = [30, 30]; drop = [{ radius = 1, body_force = [0, -1e-3] }]; ", true},
		"drops that drift apart": {"domain.size = [30, 30]; " +
			"drop = [{ radius = 1, body_force = [1e-3, 0] }, { radius = 1, center = [0, 15] }]; ", false},
		"at rest beside a solid":    {box + "solid = [{ radius = 1, center = [3, 0] }]; " + one, true},
		"carried past a solid":      {box + "flow.mean_velocity = [0, 1e-3]; solid = [{ radius = 1, center = [3, 0] }]; " + one, false},
		"a spinning disc":           {box + "particle = [{ radius = 1, torque = 1e3 }]; ", true},
		"a tumbling ellipse":        {sheared + "particle = [{ axes = [1, 0.5] }]; ", false},
		"alone in a sheared box":    {sheared + "particle = [{ radius = 0.5, center = [0, 2] }]; ", true},
		"in one row":                {sheared + pair("[4, 0]"), true},
		"in one row, by an image":   {sheared + pair("[4, 12]"), true},
		"in rows that pass":         {sheared + pair("[4, 3]"), false},
		"in rows at a given stress": {box + "flow.shear_stress = 1e-2; " + pair("[4, 3]"), false},
		"alone in the plane":        {plane + "particle = [{ radius = 0.5, center = [5, 7] }]; ", true},
		"pulled apart in the plane": {plane + pair("[500, 0]"), false},
		"along flat walls":          {flat + "flow.flow_rate = 1; " + one, true},
		"with sliding walls":        {sliding + "drop = [{ radius = 0.5, center = [3, 1] }]; " + one, true},
		"overtaking in a channel":   {flat + "flow.flow_rate = 1e-2; " + pair("[4, 1]"), false},
		"towards a flat wall":       {flat + "particle = [{ radius = 0.5, body_force = [0, -1e-2] }]; ", false},
		"along wavy walls": {`channel = { length = 8, bottom = "-2 - 0.01*cos(pi*x/4)", top = "2 + 0.01*cos(pi*x/4)" }; ` +
			"flow.flow_rate = 1e-2; " + one, false},
		"towards a post":          {flat + "flow.flow_rate = 1e-2; solid = [{ radius = 0.5, center = [4, 0] }]; " + one, false},
		"before a drive sets in":  {flat + "flow.flow_rate = { times = [0.005, 0.01], values = [0, 1] }; " + one, false},
		"while a film is waiting": {box + "coalescence = { gap = 0.1, delay = 1 }; drop = [{ radius = 1 }, { radius = 1, center = [2.05, 0] }]; ", false},
	} {
		job := strings.ReplaceAll(c.job+"time = { end = 0.01, tolerance = 1e-7 }; stop.steady = 1e-5", "; ", "\n")
		for _, ranks := range []int{1, 3} {
			all := runIn(t, t.TempDir(), job, ranks)
			if end := all[len(all)-1]; (end.StopReason == "steady") != c.steady {
				t.Errorf("%s, on %d ranks: stopped at t = %g for %q", name, ranks, end.Time, end.StopReason)
			}
		}
	}
}

// A light drop has its shape almost at once, and then sinks slowly onto a pair of posts.
func TestADropThatCreepsIsSteadyOnlyAtRest(t *testing.T) {
	const job = `domain.size = [4, 6]
solid = [{ radius = 0.5, center = [-0.7, 0] }, { radius = 0.5, center = [0.7, 0] }]
drop = [{ radius = 0.5, center = [0, 2], body_force = [0, -1e-3] }]
contact.range = 0.2
time = { end = 1e6, tolerance = 1e-5 }
output.every = 0`
	stopped, atRest := runToEnd(t, job, "stop.steady=1e-7"), runToEnd(t, job)
	if stopped.StopReason != "steady" {
		t.Fatalf("stopped at t = %g for %q", stopped.Time, stopped.StopReason)
	}
	expectNear(t, "the drop's height", stopped.drops[0].Centroid[1], atRest.drops[0].Centroid[1], 1e-3)
}
