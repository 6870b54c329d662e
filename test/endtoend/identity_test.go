package endtoend

import (
	"fmt"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"dropflow/io/snapshot"
)

func TestRunSavesNothingInANewFolderOfItsName(t *testing.T) {
	for name, c := range map[string]struct{ flags, first string }{
		"saving every step": {"", "job/step_00000001.hdf"},
		"saving seldom":     {"--set output.every=0", "job/step_00000000.hdf"},
		"a sweep":           {"--sweep flow.capillary=1,2", "job/case_000/step_00000001.hdf"},
	} {
		t.Run(name, func(t *testing.T) {
			s := withJob(t)
			// While the old run is suspended a new one comes and goes, and leaves no lock to be seen.
			old := s.start(t, "exec dropflow run job.toml --threads 1 "+c.flags).until(t, s.has(c.first)).signal(t, syscall.SIGSTOP)
			t.Cleanup(func() { _ = old.Process.Signal(syscall.SIGCONT) })
			s.run(t, "rm -r job; dropflow run job.toml --threads 1 --set time.end=0.01 "+strings.ReplaceAll(c.flags, "1,2", "3"))
			before := s.contents(t, "job")
			printed := old.signal(t, syscall.SIGCONT).wait(t, 1)
			if !strings.Contains(printed, "lost its folder") || strings.Contains(printed, "--resume") {
				t.Errorf("the old run printed:\n%s", printed)
			}
			if after := s.contents(t, "job"); after != before {
				t.Errorf("the old run changed the new folder from\n%s\nto\n%s", before, after)
			}
		})
	}
}

func TestSnapshotOfAnotherRunIsNamedAndPassedOver(t *testing.T) {
	s := withJob(t)
	const run = "dropflow run job.toml --threads 1 --quiet "
	// The same physics, so that only the run's ID tells the two apart.
	s.run(t, run+"--set time.end=0.02 -o whole; "+run+"--set time.end=0.05 --set time.max_step=0.005 -o other")
	own := len(s.snapshots("whole"))
	for _, step := range []int{0, own + 1} {
		stranger := fmt.Sprintf("step_%08d.hdf", step)
		named := stranger + ": it belongs to another run"
		s.run(t, "rm -rf job; cp -r whole job; cp other/"+stranger+" job")
		if report := s.expect(t, 0, "dropflow report job | cut -d, -f2", named); strings.Contains(report, fmt.Sprintf("\n%d\n", step)) {
			t.Errorf("the report has step %d:\n%s", step, report)
		}
		paths, err := snapshot.List(filepath.Join(s.folder, "job"))
		if !strings.Contains(fmt.Sprint(err), named) || len(paths) < own-1 || strings.Contains(fmt.Sprint(paths), stranger) {
			t.Errorf("List gave %q, %v", paths, err)
		}
		s.expect(t, 2, run+"--resume-from job/"+stranger, named)
		s.expect(t, 0, "rm -rf branch; "+run+"--set time.end=0.05 -o branch --resume-from job/"+stranger)
	}
	s.expect(t, 0, run+"--resume --set time.end=0.03", "belongs to another run", "setting aside")
	s.wantWhole(t, "job", false)
	s.wantOneRun(t, "job")
	s.run(t, "test -f job/set_aside_1/step_*")
}

func (s shell) wantOneRun(t *testing.T, folder string) {
	t.Helper()
	if _, err := snapshot.List(filepath.Join(s.folder, folder)); err != nil {
		t.Error(err)
	}
	s.run(t, `"$PYTHON" -W error::UserWarning -c "import dropflow; dropflow.open_run('$1').series()"`, folder)
}

func TestResumingKeepsARunWhole(t *testing.T) {
	s := withJob(t)
	const run = "dropflow run job.toml --threads 1 --quiet "
	s.run(t, run+"--set time.end=0.02; "+run+"--set time.end=0.03 --resume; "+run+"--set time.end=0.05 -o other")
	s.wantOneRun(t, "job")
	s.run(t, run+"--set time.end=0.06 --resume-from $(ls other/step_* | tail -n 1)")
	s.wantOneRun(t, "job")

	// The snapshot in testdata has no ID.
	s.run(t, `cp -r "$CHECKOUT/test/endtoend/testdata/format1" old; dropflow run old/job.toml -o old --set time.end=0.1 --resume`)
	s.wantOneRun(t, "old")
	s.expect(t, 0, "cp job/step_00000001.hdf old/step_00000999.hdf; dropflow report old", "step_00000999.hdf: it belongs to another run")
}
