package jobfile

import (
	"math/cmplx"
	"strings"
	"testing"
)

const plane = "[unbounded]; "

func TestRefusesSenselessAmbientFlows(t *testing.T) {
	for _, c := range []struct{ job, where, words string }{
		{channel + "[flow]; shear_rate = 1; ", "flow.shear_rate:", "bottom_velocity"},
		{box + "[flow]; shear_rate = 1; shear_stress = 1; ", "flow.shear_stress:", "cannot be given with shear_rate"},
		{box + "[flow]; velocity_gradient = [[0, 1], [0, 0]]; ", "flow.velocity_gradient:", "[unbounded]"},
		{box + "[flow]; shear_rate = 1; [[solid]]; radius = 1; ", "solid:", "slide through"},
		{box + `[flow]; shear_stress = "1/t"; `, "flow.shear_stress:", "finite"},
		{box + "strain = 1e7; " + disc, "domain.strain:", "1e6"},
		{box + "strain = 0.25; [[drop]]; center = [0, -1.6]; radius = 0.45; [[drop]]; center = [1, 1.6]; radius = 0.45; ", "drop.1:", "periodic image"},
		{box + plane + disc, "unbounded:", "cannot be given with domain"},
		{plane, "unbounded:", "empty"},
		{plane + "size = [1, 1]; " + disc, "unbounded.size:", "[domain]"},
		{plane + disc + "body_force = [0, 1]; ", "drop.0.body_force:", "net force"},
		{plane + disc + "[[solid]]; center = [5, 0]; radius = 1; ", "solid:", "net force"},
		{plane + disc + "[[drop]]; center = [1e9, 0]; radius = 1; ", "unbounded:", "spread"},
		{plane + disc + "[flow]; shear_stress = 1; ", "flow.shear_stress:", "no meaning"},
		{plane + disc + "[flow]; mean_velocity = [1, 0]; ", "flow.mean_velocity:", "no meaning"},
		{plane + disc + "[flow]; velocity_gradient = 1; ", "flow.velocity_gradient:", "brackets"},
		{plane + disc + "[flow]; velocity_gradient = [[1, 0], [0, 1]]; ", "flow.velocity_gradient:", "incompressible"},
		{plane + disc + `[flow]; velocity_gradient = [["t", 0], [0, "-t*t"]]; `, "flow.velocity_gradient:", "incompressible"},
		{plane + "[[suspension]]; count = 3; radius = 1; ", "suspension.0:", "needs a region"},
	} {
		_, err := parse("job.toml", lines(c.job+timed), nil)
		if err == nil || strings.Contains(err.Error(), "\n") || !strings.Contains(err.Error(), c.where) || !strings.Contains(err.Error(), c.words) {
			t.Errorf("%s: got %v", c.job, err)
		}
	}
}

func TestPacksOnASkewedLatticeAndInThePlane(t *testing.T) {
	const suspension = "[[suspension]]; area_fraction = 0.6; radius = 0.3; min_gap = 0.02; "
	for _, job := range []string{box + "strain = 7.37; " + suspension, plane + suspension + "region = [[3, 3], [9, 7]]; "} {
		f := mustParse(t, job+timed)
		drops, lattice := allDrops(t, f), f.Problem.Strained(f.Problem.Ambient.Strain)
		if len(drops) != 51 {
			t.Errorf("%s: %d drops", job, len(drops))
		}
		for i := range drops {
			for j := range i {
				if apart := cmplx.Abs(lattice.NearestImage(drops[i].Origin - drops[j].Origin)); apart < 0.62-1e-12 {
					t.Errorf("%s: drops %d and %d are %g apart", job, i, j, apart)
				}
			}
		}
	}
}
