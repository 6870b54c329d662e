package endtoend

import "testing"

const formatTwo = `cp -r "$CHECKOUT/test/endtoend/testdata/format2" job; `

// The snapshot in testdata is the first of its format, and must never be written again.
func TestFormatTwoOpensAndResumesOnOtherRanks(t *testing.T) {
	s := withProgram(t)
	s.run(t, formatTwo+`dropflow run job/job.toml -o unbroken --set time.end=0.1
		`+mpirun(t, 3)+`dropflow run job/job.toml -o job --set time.end=0.1 --resume
		"$PYTHON" "$CHECKOUT/test/endtoend/testdata/layout_check.py" job/step_*
		dropflow plot job -o job.png`)
	if first := readFrame(t, s.snapshots("job")[0]); first.Time != 0.05 || first.MeanVelocity[0] != -1 {
		t.Errorf("the first snapshot has t = %v and the mean velocity %v", first.Time, first.MeanVelocity)
	}
	wantSame(t, s.last(t, "job"), s.last(t, "unbroken"), 1e-5)
	s.expect(t, 2, "dropflow run job/job.toml -o job --set constants.omega=1 --resume", "drop.0.body_force")
}

func TestMaterialsReachReportsPythonAndTheNextRun(t *testing.T) {
	s := withProgram(t)
	s.write(t, "check.py", `
import math, subprocess, dropflow
run = dropflow.open_run("next")
stiff, covered = run[-1].drops
assert (stiff.group, covered.group) == ("=stiff, 1", "") and stiff.concentration is None
assert covered.concentration.min() > 1.2
assert abs(run[-1]["drops/body_force"][0, 1] - 1 - math.sin(0.9)) < 1e-14
assert set(run[-1]["VTKHDF/CellData/group"]) == {-1, 0}
header = subprocess.check_output(["dropflow", "report", "next", "--drops"], text=True).splitlines()[0]
assert header.split(",") == list(run.drop_series())
run[-1].plot()
`)
	s.write(t, "next.toml", "domain.size = [5, 4]\nstart.snapshot = 'job'\ntime = { end = 0.1, tolerance = 1e-6 }\noutput.every = 0\n")
	s.run(t, formatTwo+`dropflow check next.toml --plot start.png; dropflow run next.toml --set time.end=0.05
		rm -r job; dropflow run next/job.toml -o next --set time.end=0.1 --resume; MPLBACKEND=agg "$PYTHON" check.py`)
	wantText(t, s.run(t, "dropflow report next --drops"), "tension,surface_viscosity,group,points", `,2,1,"'=stiff, 1",`, ",1,0,,")
}

// The field is solved for again, so it needs every drive and every surface as they are at the snapshot's time.
func TestFieldOfFormatTwoMeetsTheSavedVelocity(t *testing.T) {
	s := withProgram(t)
	s.write(t, "check.py", `
import subprocess, numpy as np, dropflow
frame = dropflow.open_run("job")[-1]
points = [*(d.position[3] for d in frame.drops), (0.1, 1.2)]
wanted = [*(d.velocity[3] for d in frame.drops), (0, 0.1 * np.cos(0.45))]
np.savetxt("points.csv", points, delimiter=",")
subprocess.check_call(["dropflow", "field", str(frame.path), "--at", "points.csv", "-o", "field.csv"])
found = np.genfromtxt("field.csv", delimiter=",", names=True)
np.testing.assert_allclose(np.c_[found[found.dtype.names[2]], found[found.dtype.names[3]]], wanted, atol=1e-6)
`)
	s.run(t, formatTwo+`"$PYTHON" check.py`)
}
