package endtoend

import (
	"os/exec"
	"testing"
)

// onSmallDisk runs a script in which "disk" is a file system of one megabyte, and then copies
// disk/job to job. Only the script sees the mount.
func (s shell) onSmallDisk(t *testing.T, script string, messages ...string) {
	t.Helper()
	const private = "unshare --map-root-user --mount "
	if exec.Command("sh", "-c", private+`mount -t tmpfs small "$0"`, t.TempDir()).Run() != nil {
		t.Skip("this system does not let a process have its own mounts")
	}
	s.start(t, private+`bash -e -c "mkdir disk; mount -t tmpfs -o size=1m small disk; $1; cp -a disk/job job"`, script).wait(t, 0, messages...)
}

func TestFullDiskEndsAllRanks(t *testing.T) {
	s := withJob(t)
	s.onSmallDisk(t, mpirun(t, 2)+`dropflow run job.toml -o disk/job --quiet || echo "status $?"`,
		"dropflow: ", "cannot save", "disk/job/", "no space left on device", "status 1")
	s.wantWhole(t, "job", false)
	s.finish(t, "")
}

func TestReadOnlyFolderEndsAllRanks(t *testing.T) {
	s := withJob(t)
	s.onSmallDisk(t, `dropflow run job.toml -o disk/job --set time.end=0.02 --set output.every=0 --quiet; mount -o remount,ro,bind disk
		`+mpirun(t, 2)+`dropflow run job.toml -o disk/job --resume || echo "status $?"`,
		"dropflow: ", "the folder disk/job", "read-only file system", "status 2")
	s.finish(t, "")
}

func TestFileSizeLimitLosesNothing(t *testing.T) {
	s := withJob(t)
	s.run(t, "dropflow run job.toml --set time.end=0.02")
	before := s.contents(t, "job/step_*")
	s.expect(t, 1, "ulimit -f 16; dropflow run job.toml --resume", "cannot save", "file too large")
	if s.contents(t, "job/step_*") != before {
		t.Error("the snapshots were changed")
	}
	s.finish(t, "")
}

func TestFolderThatVanishesEndsAllRanks(t *testing.T) {
	s := withJob(t)
	advanced := s.advances("lost")
	p := s.start(t, "exec "+mpirun(t, 2)+"dropflow run job.toml -o lost --quiet").until(t, advanced)
	s.run(t, "mv lost job")
	p.wait(t, 1, "dropflow: ", "cannot save", "the run has lost its folder: lost,")
	s.finish(t, "")
}

func TestErrorOnOneRankEndsAllWithOneMessage(t *testing.T) {
	s := withJob(t)
	// Only the last rank is at fault, as when one node lacks a file or an instruction set.
	for fault, message := range map[string]string{
		"missing.toml":              "missing.toml",
		"job.toml --kernel altivec": "altivec",
		"job.toml --threads 0":      "--threads",
		"job.toml --frob":           "--frob",
	} {
		s.expect(t, 2, mpirun(t, 2)+"dropflow run job.toml : -n 1 dropflow run "+fault, "dropflow: ", message)
	}
	if s.has("job")() {
		t.Error("a refused run left a folder")
	}
}

func TestRankThatDiesEndsTheRest(t *testing.T) {
	s := withJob(t)
	advanced := s.advances("job")
	p := s.start(t, "exec "+mpirun(t, 1)+`dropflow run job.toml : -n 1 sh -c 'echo $$ > rank; exec dropflow run job.toml'`).until(t, advanced)
	s.run(t, `kill -KILL "$(cat rank)"`)
	if p.wait(t, anyStatus); p.ProcessState.Success() {
		t.Error("mpirun reported success")
	}
	s.finish(t, "")
}

// Drop 1 alone, and so one rank, gathers surfactant until its tension vanishes.
func TestFailureOfOneDropSavesTheLastGoodState(t *testing.T) {
	s := withJob(t)
	s.expect(t, 1, mpirun(t, 3)+`dropflow run job.toml --quiet --set surfactant.peclet=inf --set flow.capillary=100 --set channel.top_velocity=10 \
		--set drop.1.concentration=4.9`, "dropflow: at t = ", "surface tension of drop 1", "The last good state")
	s.wantWhole(t, "job", false)
	if last := s.last(t, "job"); last.StopReason != "failed" || last.Step == 0 {
		t.Errorf("the last snapshot is %+v", last.Summary)
	}
}
