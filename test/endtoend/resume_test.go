package endtoend

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"syscall"
	"testing"
	"time"
)

// finish resumes the run in "job" for a few more steps, and compares it with one that never stopped.
func (s shell) finish(t *testing.T, launcher string) (resumed, unbroken frame) {
	t.Helper()
	run := fmt.Sprintf("dropflow run job.toml --set time.end=%.3f ", s.last(t, "job").Time+0.035)
	s.run(t, launcher+run+"--resume; "+run+"-o unbroken --overwrite")
	s.wantWhole(t, "job", false)
	resumed, unbroken = s.last(t, "job"), s.last(t, "unbroken")
	t.Logf("at t = %v they differ by %.1e", resumed.Time, wantSame(t, resumed, unbroken, 10*endlessTolerance))
	return resumed, unbroken
}

func TestStoppedTwiceAndResumedOnOtherRanks(t *testing.T) {
	s := withJob(t)
	for _, launcher := range []string{"", mpirun(t, 3)} {
		advanced := s.advances("job")
		s.start(t, "exec "+launcher+"dropflow run job.toml --resume").until(t, advanced).
			signal(t, syscall.SIGUSR1).wait(t, 75, "stopped on a signal")
		if last := s.last(t, "job"); last.StopReason != "signal" {
			t.Errorf("the last snapshot says %q", last.StopReason)
		}
	}
	resumed, unbroken := s.finish(t, mpirun(t, 2))
	if resumed.Step != unbroken.Step || resumed.VelocitySolves != unbroken.VelocitySolves {
		t.Errorf("the step size and counters did not carry on:\n%+v\nwant\n%+v", resumed.Summary, unbroken.Summary)
	}
}

func TestEveryWayToStopSavesTheLastStep(t *testing.T) {
	s := withJob(t)
	for _, signal := range []syscall.Signal{syscall.SIGTERM, syscall.SIGINT, syscall.SIGHUP} {
		advanced := s.advances("job")
		printed := s.start(t, "exec env --default-signal dropflow run job.toml --resume").until(t, advanced).signal(t, signal).wait(t, 75)
		wantText(t, printed, fmt.Sprintf("(step %d), and saved", s.last(t, "job").Step))
	}
	before := s.last(t, "job")
	for limit := 500; s.last(t, "job").Step == before.Step; limit *= 2 {
		s.expect(t, 75, fmt.Sprintf("dropflow run job.toml --resume --set output.every=0 --wall-time %dms", limit))
	}
	if last := s.last(t, "job"); last.StopReason != "wall_time" {
		t.Errorf("the last snapshot says %q", last.StopReason)
	}
	s.wantWhole(t, "job", false)
}

func TestTerminatedMpirunLeavesNoDamage(t *testing.T) {
	s := withJob(t)
	advanced := s.advances("job")
	s.start(t, "exec "+mpirun(t, 2)+"dropflow run job.toml").until(t, advanced).signal(t, syscall.SIGTERM).wait(t, anyStatus)
	s.wantWhole(t, "job", true)
	s.finish(t, "")
}

func TestKilledAtRandomMoments(t *testing.T) {
	s := withJob(t)
	random := rand.New(rand.NewPCG(5, 20))
	for kill := range 20 {
		advanced := s.advances("job")
		p := s.start(t, "exec dropflow run job.toml --resume")
		if kill%4 == 3 { // however slow the machine, some kills come after progress
			p.until(t, advanced)
		}
		time.Sleep(time.Duration(random.IntN(250_000)) * time.Microsecond)
		p.signal(t, syscall.SIGKILL).wait(t, anyStatus)
		s.wantWhole(t, "job", true)
	}
	s.run(t, `"$PYTHON" -c "$1" job/step_*`, `import h5py, sys
for path in sys.argv[1:]:
    with h5py.File(path) as file:
        assert file["drops/position"][()].shape == (file["drops/offsets"][-1], 2)`)
	s.finish(t, "")
	s.expect(t, 0, `test -z "$(ls -A job | grep -v -e '^step_' -e '^steps.csv$' -e '^job.toml$' -e '^run.hdf.series$' -e '^.dropflow-files$')"`)
}

func TestDamagedSnapshotIsNamedAndPassedOver(t *testing.T) {
	s := withJob(t)
	s.run(t, "dropflow run job.toml --set time.end=0.04; cp -r job whole")
	paths := s.snapshots("job")
	newest := filepath.Base(paths[len(paths)-1])
	for _, damage := range []string{"del data[len(data) // 2:]", "data[len(data) * 3 // 4] ^= 16", "data[200] ^= 1", "data.clear()"} {
		s.run(t, `"$PYTHON" -c "import pathlib; p = pathlib.Path('job/$1'); data = bytearray(p.read_bytes()); $2; p.write_bytes(data)"`, newest, damage)
		s.expect(t, 2, "dropflow run job.toml --resume-from job/"+newest, newest+": damaged")
		s.expect(t, 0, "dropflow run job.toml --resume --set time.end=0.04 --quiet", "warning: job/"+newest+": damaged")
		s.wantWhole(t, "job", false)
		wantSame(t, s.last(t, "job"), s.last(t, "whole"), endlessTolerance)
	}
}

func TestNewerFormatIsRefused(t *testing.T) {
	s := withJob(t)
	s.run(t, "dropflow run job.toml --set time.end=0.02 -o whole")
	for _, edit := range []string{"create('format_version', 3)", "modify('format_version', 4)"} {
		s.run(t, `rm -rf job; cp -r whole job; newest=$(ls job/step_* | tail -n 1)
			"$PYTHON" -c "import h5py; file = h5py.File('$newest', 'r+'); file.attrs.$1; file.close()"`, edit)
		before := s.contents(t, "job")
		s.expect(t, 2, "dropflow run job.toml --resume", "written by a newer dropflow")
		if s.contents(t, "job") != before {
			t.Error("the folder was changed")
		}
	}
}

func TestLiveFolderIsRefusedAndReadersDoNotDisturbIt(t *testing.T) {
	s := withJob(t)
	advanced := s.advances("job")
	p := s.start(t, "exec dropflow run job.toml").until(t, advanced)
	for _, flag := range []string{"", "--resume", "--overwrite"} {
		s.expect(t, 2, "dropflow run job.toml "+flag, "another run is using it")
	}
	reader := s.start(t, `exec "$PYTHON" -c "$1" job/step_*`, `import h5py, signal, sys
files = [h5py.File(path) for path in sys.argv[1:]]
open("holding", "w").close()
signal.pause()`).until(t, s.has("holding"))
	p.until(t, s.advances("job")).signal(t, syscall.SIGUSR1).wait(t, 75)
	s.finish(t, "")
	reader.signal(t, syscall.SIGTERM)
}

// The snapshot in testdata was written by the release of format 1, and must never be written again.
func TestFormatOneOpensAndResumes(t *testing.T) {
	for _, method := range []string{"auto", "ark4"} {
		t.Run(method, func(t *testing.T) {
			s := withProgram(t)
			s.run(t, `cp -r "$CHECKOUT/test/endtoend/testdata/format1" job
				"$PYTHON" "$CHECKOUT/test/endtoend/testdata/layout_check.py" job/step_*
				dropflow report job --drops
				dropflow run job/job.toml -o unbroken --set time.end=0.1 --set time.method=$1
				dropflow run job/job.toml -o job --set time.end=0.1 --set time.method=$1 --resume`, method)
			if first := readFrame(t, s.snapshots("job")[0]); first.Time != 0.05 {
				t.Errorf("the run began again, from t = %v", first.Time)
			}
			s.wantWhole(t, "job", false)
			wantSame(t, s.last(t, "job"), s.last(t, "unbroken"), 1e-5)
		})
	}
}

// The past that BDF has saved is stale once ARK4 has taken a step, and must not come back.
func TestMethodChangesAtEachResume(t *testing.T) {
	s := withJob(t)
	for k, method := range []string{"bdf", "ark4", "bdf", "ark4", "bdf"} {
		s.run(t, fmt.Sprintf("dropflow run job.toml --resume --set time.method=%s --set time.end=%g", method, 0.05*float64(k+1)))
	}
	s.run(t, "dropflow run job.toml -o unbroken --set time.method=ark4 --set time.end=0.25")
	s.wantWhole(t, "job", false)
	t.Logf("they differ by %.1e", wantSame(t, s.last(t, "job"), s.last(t, "unbroken"), 10*endlessTolerance))
}
