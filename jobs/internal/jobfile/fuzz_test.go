package jobfile

import (
	"bytes"
	"math/cmplx"
	"strings"
	"testing"

	"dropflow/internal/geometry/curve"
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
	if _, err := ReadPhysics(f.Text); err != nil {
		t.Fatalf("the text does not parse: %v", err)
	}
}

func FuzzJob(f *testing.F) {
	f.Add(lines(everyKey), "time.end=2")
	f.Add(lines(box+soap+disc+"[[suspension]]; count = 9; radius = [0.1, 0.2]; region = [[0, 0], [2, 2]]; "+timed), "drop.0.center=[1,1]")
	f.Add(lines(channel+"[[suspension]]; area_fraction = 0.3; radius = { median = 0.3, sigma = 0.1 }; "+timed), "channel.top=2+sin(pi*x)")
	f.Fuzz(func(t *testing.T, text []byte, override string) {
		if bytes.Contains(text, []byte("points")) || strings.Contains(override, "points") {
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
