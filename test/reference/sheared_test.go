package reference

import (
	"fmt"
	"math"
	"math/cmplx"
	"path/filepath"
	"strings"
	"testing"

	"dropflow/internal/analysis/field"
)

func TestAmbientCases(t *testing.T) {
	for _, name := range []string{"sheared_start", "sheared_half_period", "sheared_oscillating", "unbounded_extension", "unbounded_pair", "unbounded_gradient"} {
		t.Run(name, func(t *testing.T) {
			wanted := readAnswer(t, "ambient/"+name)
			path, limit := filepath.Join("testdata", "ambient", name+".toml"), func(float64, string) float64 { return 2e-8 }
			compare(t, simulate(t, path, "auto", 1), wanted, limit)
			if name == "sheared_start" || name == "sheared_half_period" || name == "unbounded_gradient" {
				compare(t, simulate(t, path, "auto", 3, "time.method=ark4"), wanted, limit)
			}
		})
	}
}

const threeDrops = `
domain = { size = [5, 4] }
drop = [
  { center = [-1.3, -0.2], axes = [0.8, 0.55], angle = 0.5, viscosity_ratio = 0 },
  { center = [0.4, -1], radius = 0.6, viscosity_ratio = 5 },
  { center = [1.7, 1.8], axes = [0.75, 0.5], viscosity_ratio = 0.4, body_force = [0, 8] },
]
time = { end = 0, tolerance = 1e-8 }
output = { every = 0 }
numerics = { window = "kaiser-bessel" }
[flow]
capillary = 0.3
`

func expectSameDrops(t *testing.T, got, want saved, within float64) {
	t.Helper()
	expectNear(t, "the stress", got.DropStress[0][1], want.DropStress[0][1], 10*within)
	for k, d := range want.drops {
		expectNear(t, "a deformation", got.drops[k].Deformation, d.Deformation, within)
		expectNear(t, "a centroid", cmplx.Abs(vectors(got.drops[k].Centroid)[0]-vectors(d.Centroid)[0]), 0, within)
	}
}

func TestStrainedBoxIsAStackOfCopies(t *testing.T) {
	const job = threeDrops + "shear_rate = 1"
	expectSameDrops(t, runToEnd(t, job, "domain.strain=1.25"), runToEnd(t, job), 1e-13)
	copies := []string{"domain.size=[5,12]"}
	for k := range 3 {
		copies = append(copies, fmt.Sprintf(`drop.%d.repeat={count=[3,1],step=[["5/3",4],[0,1]]}`, k))
	}
	strained, stack := runToEnd(t, job, `domain.strain="5/12"`), runToEnd(t, job, copies...)
	expectNear(t, "the stress", strained.ShearStress, stack.ShearStress, 1e-9)
	expectNear(t, "a velocity", strained.drops[1].CentroidVelocity[0], stack.drops[3].CentroidVelocity[0], 1e-9)
}

// The third drop rises through the box's edge, and the lattice is reduced on the way.
func TestAnyImageOfADropWillDo(t *testing.T) {
	const job = threeDrops + `shear_rate = "1 + sin(3*t)"`
	here, far := runToEnd(t, job, "time.end=1.5"), runToEnd(t, job, "time.end=1.5", "drop.2.center=[1.7,4001.8]")
	if here.drops[2].Centroid[1] < 2 {
		t.Errorf("the drop is still in the box, at %v", here.drops[2].Centroid)
	}
	expectNear(t, "the strain", here.Strain, 1.5+(1-math.Cos(4.5))/3, 1e-13)
	far.drops[2].Centroid[0] -= 4000 * far.Strain
	far.drops[2].Centroid[1] -= 4000
	expectSameDrops(t, far, here, 5e-8)
	expectNear(t, "the iterations", float64(far.GMRESIterations)/float64(here.GMRESIterations), 1, 0.05)
}

func TestGivenStress(t *testing.T) {
	const job = threeDrops + `shear_stress = { times = [0, 0.4, 0.4, 1], values = [1, 2, -1, 0.5] }`
	held := runToEnd(t, job)
	expectSameDrops(t, held, runToEnd(t, threeDrops+fmt.Sprint("shear_rate = ", held.ShearRate)), 1e-10)

	explicit := runToEnd(t, job, "time.end=0.8", "time.method=ark4")
	folder := t.TempDir()
	runIn(t, folder, job, 3, "time.end=0.6", "output.every=5")
	all := runIn(t, folder, job, 2, "time.end=0.8", "output.every=5")
	for _, s := range all {
		if miss := s.ShearRate + s.DropStress[0][1] - s.ShearStress; !(math.Abs(miss) < 1e-6) {
			t.Errorf("at t = %g the stress is off by %.2g", s.Time, miss)
		}
	}
	expectNear(t, "the strain", all[len(all)-1].Strain, explicit.Strain, 1e-7)
	expectSameDrops(t, all[len(all)-1], explicit, 2e-7)

	empty := runToEnd(t, "domain = { size = [1, 1] }\nflow = { shear_stress = 'cos(t)' }\ntime = { end = 2 }\noutput = { every = 0 }")
	expectNear(t, "the strain without drops", empty.Strain, math.Sin(2), 1e-12)
}

func TestStartInheritsTheStrain(t *testing.T) {
	const job = threeDrops + "shear_rate = 1"
	folder := t.TempDir()
	runIn(t, folder, job, 1, "time.end=0.3")
	next := runToEnd(t, fmt.Sprintf("domain = { size = [5, 4] }\nflow = { shear_rate = 1, capillary = 0.3 }\ntime = { end = 0.2 }\nstart = { snapshot = %q }", folder))
	expectNear(t, "the strain", next.Strain, 0.5, 1e-14)
	expectSameDrops(t, next, runToEnd(t, job, "time.end=0.5"), 2e-7)
}

// The field meets each drop's velocity from both sides, on the drop and on an image of it.
func TestFieldInAnAmbientFlow(t *testing.T) {
	plane := strings.NewReplacer("domain = { size = [5, 4] }", "unbounded = {}", ", body_force = [0, 8]", "").Replace(threeDrops)
	for _, job := range []string{threeDrops + "shear_stress = 2", plane + "velocity_gradient = [[0.3, 1], [-0.4, -0.3]]"} {
		last := runToEnd(t, job, "time.end=0.3")
		var points, want []complex128
		for k, d := range readFrame(t, last.path).drops {
			for _, side := range []complex128{1e-9, -1e-9} {
				z := d.position[5] + side*(d.position[5]-vectors(last.drops[k].Centroid)[0])
				points, want = append(points, z), append(want, d.velocity[5])
				if last.Sheared {
					points, want = append(points, z+complex(8*last.Strain, 8)), append(want, d.velocity[5]+complex(8*last.ShearRate, 0))
				}
			}
		}
		samples, err := field.Flow(t.Context(), 1)(last.path, points)
		check(t, err)
		var got []complex128
		for _, sample := range samples {
			got = append(got, sample.Velocity)
		}
		expectNear(t, "the velocity", difference(got, want), 0, 1e-6)
	}
}

// Two drops in one row come to a motion that repeats with the lattice, so any error that grew with the strain,
// or that came with reducing the lattice, would show between two of its periods.
func TestLongShearRepeatsItself(t *testing.T) {
	all := runIn(t, t.TempDir(), `
domain = { size = [8, 4] }
flow = { shear_rate = 1, capillary = 0.2 }
drop = [{ center = [-2, 0], radius = 0.8, viscosity_ratio = 2 }, { center = [2, 0], radius = 0.8, viscosity_ratio = 2 }]
time = { end = 200, tolerance = 1e-6 }
numerics = { window = "kaiser-bessel" }
output = { every = 0, interval = 0.25 }`, 1)
	for _, s := range all[len(all)-8:] {
		// The two drops make a lattice of half the box's period, so a strain of 1 apart they are the same at another skew.
		expectNear(t, "the viscosity", s.RelativeViscosity, all[80+int(math.Round(4*s.Strain))%4].RelativeViscosity, 2e-5)
	}
	expectNear(t, "the pace", float64(all[800].Step-all[720].Step)/float64(all[160].Step-all[80].Step), 1, 0.05)
}
