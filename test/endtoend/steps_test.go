package endtoend

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
)

// steps returns the whole rows of a folder's table of steps.
func (s shell) steps(t *testing.T, folder string) []map[string]string {
	t.Helper()
	data, _ := os.ReadFile(filepath.Join(s.folder, folder, "steps.csv")) // a run that is starting has none yet
	whole := string(data)[:strings.LastIndexByte(string(data), '\n')+1]
	if whole == "" {
		return nil
	}
	return rows(t, whole)
}

func (s shell) wantEachStepOnce(t *testing.T, folder string, first int) {
	t.Helper()
	steps, last := s.steps(t, folder), s.last(t, folder)
	for k, row := range steps {
		if row["step"] != strconv.Itoa(first+k) {
			t.Fatalf("row %d is of step %s, want %d", k, row["step"], first+k)
		}
	}
	if len(steps) != last.Step+1-first || steps[len(steps)-1]["stop_reason"] != last.StopReason {
		t.Errorf("%d rows from step %d, for a run that ended with %+v", len(steps), first, last.Summary)
	}
}

const runJob = "dropflow run job.toml --threads 1 --quiet "

func TestTableOfStepsIsTheReportOfEveryStep(t *testing.T) {
	s := withJob(t)
	s.run(t, runJob+`--set time.end=0.05 -o all; `+runJob+`--set time.end=0.05 --set output.every=0 -o ends
		dropflow report all | cmp - all/steps.csv
		dropflow report ends --steps | cmp - all/steps.csv
		dropflow report ends --after 0.01 > means; rm all/steps.csv; dropflow report all --after 0.01 | cmp - means`)
	s.expect(t, 0, `cp -r ends edited; sed -i '4s/^\([^,]*,[^,]*\),[^,]*/\1,oops/; 5s/,/;/' edited/steps.csv; dropflow report edited --after 0`,
		"steps.csv:5: skipping", "without a number in flow_rate")
	for _, row := range s.steps(t, "ends") {
		wantNear(t, "N₁", number(t, row["normal_stress_difference"]), number(t, row["drop_stress_xx"])-number(t, row["drop_stress_yy"]), 0)
	}
}

func TestTableOfStepsAfterAKillAndResumes(t *testing.T) {
	s := withJob(t)
	const seldom = runJob + "--set output.every=7 "
	pastASnapshot := func() bool { return s.has("job/step_00000007.hdf")() && len(s.steps(t, "job"))%7 > 2 }
	s.start(t, "exec "+seldom).until(t, pastASnapshot).signal(t, syscall.SIGKILL).wait(t, anyStatus)
	end := strconv.FormatFloat(s.last(t, "job").Time+0.1, 'f', 3, 64)
	s.run(t, "printf 0.5,77,1 >> job/steps.csv; dropflow report job --after 0; "+mpirun(t, 2)+seldom+"--resume --set time.end="+end)
	s.wantEachStepOnce(t, "job", 0)

	s.run(t, "cp job/steps.csv longer.csv; "+seldom+`--resume-from job/step_00000007.hdf --set time.end=0.1 --set time.max_step=0.004
		cmp longer.csv job/set_aside_1/steps.csv`)
	s.wantEachStepOnce(t, "job", 0)
	s.expect(t, 0, "cp longer.csv job/steps.csv; dropflow report job --after 0", "is another run's")
	s.expect(t, 0, seldom+"--resume --set time.end=0.11; cmp longer.csv job/damaged_steps_1.csv", "is another run's")
	s.run(t, seldom+"--overwrite --set time.end=0.01; test ! -e job/damaged_steps_1.csv")
	s.wantEachStepOnce(t, "job", 0)
}

func TestDamagedTimeCostsOnlyItsRow(t *testing.T) {
	s := withJob(t)
	s.run(t, runJob+"--set time.end=0.05 --set output.every=0; sed 4d job/steps.csv > want; sed -i '4s/^[^,]*/1e9/' job/steps.csv")
	s.expect(t, 0, "dropflow report job --steps | cmp - want", "job/steps.csv:4: skipping this row", "rows are missing, for step 2;")
}

func TestTableOfStepsThatIsSavedAgainDuringTheRun(t *testing.T) {
	s := withJob(t)
	hasRows := func(n int) func() bool { return func() bool { return len(s.steps(t, "job")) > n } }
	p := s.start(t, "exec "+runJob).until(t, hasRows(3))
	s.run(t, `sed -i -n '1,3s/$/\r/p' job/steps.csv`)
	p.until(t, hasRows(6)).signal(t, syscall.SIGTERM).wait(t, anyStatus, "job/steps.csv was changed or removed while the run was writing it")
	steps := s.steps(t, "job")
	if last := steps[len(steps)-1]; steps[1]["step"] != "1" || last["step"] != strconv.Itoa(s.last(t, "job").Step) || last["stop_reason"] != "signal" {
		t.Errorf("the second row is %v, and the last %v", steps[1], last)
	}
}

func TestRunWithoutATableOfStepsGainsOne(t *testing.T) {
	s := withJob(t)
	s.run(t, runJob+"--set time.end=0.03; rm job/steps.csv")
	resumed := s.last(t, "job").Step
	s.expect(t, 0, runJob+"--set time.end=0.06 --resume", "job/steps.csv is missing")
	s.expect(t, 0, "dropflow report job --steps | cut -d, -f1-2 | cmp - <(dropflow report job | cut -d, -f1-2)",
		"job/steps.csv:2: rows are missing, for step 0 to "+strconv.Itoa(resumed-1))
	s.wantEachStepOnce(t, "job", resumed)

	// The snapshot in testdata is of a run that began without a table.
	printed := s.run(t, `cp -r "$CHECKOUT/test/endtoend/testdata/format1" old; dropflow report old --after 0 > /dev/null
		dropflow run old/job.toml -o old --set time.end=0.06 --resume --threads 1 --quiet; dropflow report old --after 0`)
	wantText(t, printed, "normal_stress_difference")
	s.wantEachStepOnce(t, "old", 2)

	s.expect(t, 0, "mkdir mine; echo x,y > mine/steps.csv; "+runJob+"--set time.end=0 -o mine --overwrite; cat mine/steps.csv", "left alone", "x,y")
}

func TestTableOfStepsLeavesOutManySolids(t *testing.T) {
	s := withProgram(t)
	s.write(t, "job.toml", `
channel = { length = 17, bottom = -1, top = 1, top_velocity = "1 + t" }
solid = [{ radius = 0.1, repeat = { count = [17, 1], step = [[1, 0], [0, 1]] } }]
time = { end = 1, tolerance = 1e-3, max_step = 0.5 }
numerics = { window = "kaiser-bessel" }`)
	means := rows(t, s.run(t, runJob+"; dropflow report job --after 0"))[0]
	first, saved := s.steps(t, "job")[0], rows(t, s.run(t, "dropflow report job"))[0]
	if _, has := first["force_16_x"]; has || first["force_18_x"] != saved["force_18_x"] || len(means) != len(saved) {
		t.Errorf("the first step is %v, and the means are %v", first, means)
	}
	for _, force := range []string{"force_3_x", "force_18_x"} {
		wantNear(t, "the mean of "+force, number(t, means[force])/number(t, saved[force]), 1.5, 1e-3)
	}
}
