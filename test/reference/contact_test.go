package reference

import (
	"math"
	"strings"
	"testing"

	"dropflow/internal/output/snapshotfile"
	"dropflow/io/snapshot"
	"dropflow/jobs"
)

// The disc holds back a drop and all the fluid, so the two forces on it balance the gradient over the box: 2 × 5 × 2.6.
func TestFluidAndContactForcesAddUp(t *testing.T) {
	folder := t.TempDir()
	job, err := jobs.Load("testdata/hard/trapped_drop.toml", "time.end=4")
	check(t, err)
	_, err = job.Run(t.Context(), jobs.Options{Folder: folder})
	check(t, err)
	paths, err := snapshot.List(folder)
	check(t, err)
	var push float64
	for _, path := range paths {
		file, err := snapshotfile.Open(path)
		check(t, err)
		flow := file.Summary.State().Flow
		check(t, file.Close())
		push = real(flow.ContactForces[0])
		if whole := real(flow.Forces[0]) + push; math.Abs(whole/26-1) > 1e-4 {
			t.Errorf("%s: the whole force is %v", path, whole)
		}
	}
	if push < 8 {
		t.Errorf("the contact force ends at only %v", push)
	}
}

func TestPlanFindsTheLeastGap(t *testing.T) {
	for _, c := range []struct {
		path   string
		gap    float64
		warned bool
	}{
		{"testdata/gaps/disc_wall_1e-4.toml", 1e-4, false},
		{"testdata/gaps/bubbles_1e-3.toml", 1e-3, false},
		{"testdata/gaps/contact_film.toml", 5e-3, true},
	} {
		job, err := jobs.Load(c.path)
		check(t, err)
		plan, err := job.Plan()
		check(t, err)
		if math.Abs(plan.LeastGap/c.gap-1) > 1e-3 || strings.Contains(strings.Join(plan.Warnings, ""), "far inside") != c.warned {
			t.Errorf("%s: a gap of %g, with the warnings %q", c.path, plan.LeastGap, plan.Warnings)
		}
	}
}
