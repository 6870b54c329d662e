package jobfile

import (
	"math/cmplx"
	"strings"
	"testing"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

// checkAccepted holds a job that was found valid to what the solver relies on.
func checkAccepted(t *testing.T, f *File) {
	t.Helper()
	var curves []curve.Curve
	for _, solid := range f.Problem.Solids {
		curves = append(curves, solid.Curve)
	}
	drops, _ := f.Drops(0, 1+len(f.drops)/100) // a concentration may still be at fault
	for _, d := range drops {
		curves = append(curves, d.Curve)
	}
	for _, c := range curves {
		for _, z := range c.Positions() {
			if cmplx.IsNaN(z) || cmplx.IsInf(z) {
				t.Fatalf("a point is at %v", z)
			}
		}
		if c.Advance == 0 && !(measure(c).Area > 0) {
			t.Fatalf("a body has the area %g", measure(c).Area)
		}
	}
	if !(f.Problem.Box[0] > 0 && f.Problem.Box[1] > 0 && f.FreeArea > 0) {
		t.Fatalf("the box is %v, with the free area %g", f.Problem.Box, f.FreeArea)
	}
	for _, signal := range f.Problem.Signals {
		for _, share := range []float64{0, 0.25, 0.371, 1} {
			if value := signal.At(model.Instant{Time: share * f.Schedule.End}); !curve.Finite(value) {
				t.Fatalf("%q is %g at %g of the run", signal.Expression, value, share)
			}
		}
	}
	for _, d := range drops {
		if law := f.Problem.Surface(&d); !(law.Capillary > 0 && law.Viscosity >= 0) || (law.Surfactant == nil) != (d.Concentration == nil) {
			t.Fatalf("a drop has the law %+v", law)
		}
	}
	if _, err := ReadPhysics(f.Text); err != nil {
		t.Fatalf("the text does not parse: %v", err)
	}
}

func FuzzJob(f *testing.F) {
	f.Add(lines(everyKey), "time.end=2")
	f.Add(lines(box+disc+timed+`method = "auto"`), "time.method=bdf")
	f.Add(lines(box+soap+disc+"[[suspension]]; count = 9; radius = [0.1, 0.2]; region = [[0, 0], [2, 2]]; "+timed), "drop.0.center=[1,1]")
	f.Add(lines(channel+"[[suspension]]; area_fraction = 0.3; radius = { median = 0.3, sigma = 0.1 }; "+timed), "channel.top=2+sin(pi*x)")
	f.Add(lines(channel+"[[grains]]; count = 9; radius = [0.1, 0.2]; "+disc+timed), "grains.0.region=[[0,-1],[2,1]]")
	f.Add(lines(box+"[[solid]]; radius = 0.2; repeat = { count = [3, 2], step = [[1, 0.2], [0, 1]] }; "+timed), "solid.0.repeat.count.0=4")
	f.Add(lines(box+`strain = 0.3; [flow]; shear_rate = "sin(t)"; [[suspension]]; count = 9; radius = 0.3; `+timed), "domain.strain=-41.7")
	f.Add(lines(box+"[flow]; shear_stress = { times = [0, 1], values = [1, 2] }; "+disc+timed), "flow.mean_velocity=[0,1]")
	f.Add(lines(plane+`[flow]; velocity_gradient = [["t", 1], [0, "-t"]]; [[suspension]]; count = 5; radius = 0.3; region = [[0, 0], [3, 3]]; `+timed), "flow.velocity_gradient.1.0=2")
	f.Add(lines("constants = { w = 2, a = 'w/4' }; "+channel+"top_velocity = 'a*abs(sin(w*t))'; [flow]; flow_rate = { times = [0, 1, 1], values = [0, 'a', 2] }; "+
		disc+"body_force = ['1/(2 - t)', 0]; [[solid]]; center = [2, 0]; radius = 0.5; spin = 'floor(3*t)'; "+timed), "constants.w=3")
	f.Add(lines(box+soap+"exchange_rate = 2; equilibrium = 0.5; "+disc+"tension = 2; surface_viscosity = 3; group = 'a'; surfactant = false; "+
		"[[suspension]]; count = 2; radius = 0.2; surfactant = { law = 'langmuir', saturation = 2 }; "+timed), "drop.0.surfactant={peclet=1}")
	f.Add(lines(box+"[[particle]]; axes = [0.5, 0.2]; torque = 1; body_force = [0, -1]; "+
		"[[suspension]]; count = 5; radius = 0.2; rigid = true; [contact]; "+timed), "suspension.0.torque=2")
	f.Fuzz(func(t *testing.T, text []byte, override string) {
		all := string(text) + override
		if strings.Contains(all, "points") || strings.Contains(all, "table") {
			t.Skip("it would read this machine's files")
		}
		if job, err := parse("job.toml", text, []string{override}); err == nil {
			checkAccepted(t, job)
		} else if !strings.HasPrefix(err.Error(), "job.toml") && !strings.HasPrefix(err.Error(), "--set") {
			t.Errorf("the fault has no place: %v", err)
		}
	})
}

func FuzzPoints(f *testing.F) {
	f.Add([]byte("x;y\n1,0;0\n0;1,5\n-1;0\n0;-1\n"), false, false)
	f.Add([]byte("0 0\n1 0.2\n2.5 0.3\n4 0\n6 -0.1\n"), true, false)
	f.Add([]byte("0,0\n2,0\n2,1\n4,1\n4,0\n"), true, true)
	f.Add(tabulate("%.3f", flower, spread(16, 0.3))["p.csv"], false, false)
	f.Fuzz(func(t *testing.T, points []byte, wall, smooth bool) {
		text := pointsDrop
		if wall {
			text = pointsWall
		}
		if smooth {
			text += "smooth = 0.1"
		}
		if job, err := readAmong(t, lines(text), map[string][]byte{"p.csv": points}); err == nil {
			checkAccepted(t, job)
		}
	})
}

func FuzzTable(f *testing.F) {
	f.Add([]byte("x,y,r\n0,0,0.5\n2,1,0.25\n"), false)
	f.Add([]byte("id;R;x;y\n1;0,5;0;0\n2;0,25;2;1\n"), true)
	f.Add([]byte("0 0 0.5\n2 1 1e-3\n"), true)
	f.Fuzz(func(t *testing.T, table []byte, solid bool) {
		section := "[[drop]]; "
		if solid {
			section = "[[solid]]; "
		}
		job, err := readAmong(t, lines(box+section+`table = "t.csv"; `+timed), map[string][]byte{"t.csv": table})
		if err == nil {
			checkAccepted(t, job)
		}
	})
}
