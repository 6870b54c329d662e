//go:build slow

package endtoend

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
)

// onSlurm runs a script beside a real SLURM of one node.
func (s shell) onSlurm(t *testing.T, script string) string {
	t.Helper()
	if os.Geteuid() != 0 {
		t.Skip("starting SLURM needs root")
	}
	return s.run(t, `exec "$CHECKOUT/slurm/testdata/one-node" bash -e -c "$1"`, slurmTools+script)
}

const slurmTools = `
trap 'scontrol show job; tail -n 40 */slurm-*.out "${SLURM_CONF%/*}/log" || true' EXIT
await() { for _ in $(seq 1500); do eval "$1" && return; sleep 0.2; done; echo "gave up on: $1"; return 1; }
in_state() { scontrol --oneliner show job "$1" | grep -E "$2" > /dev/null; }
# A requeued job waits two minutes. One that restarts within the second can be taken for the old one.
restart() { sleep 3; scontrol update jobid=$1 StartTime=now; }
`

// SLURM itself sends the signal, before each time limit. The run cannot end until it has been
// requeued twice, and then the folder's job is given an end a little way on.
func TestSlurmJobIsSignalledRequeuedAndFinished(t *testing.T) {
	mpirun(t, 2)
	s := withJob(t)
	s.onSlurm(t, `
		id=$(dropflow submit job.toml -o "my 100%j run" --ntasks 2 --time 1 --set output.every=0 --set time.max_step=1e-3)
		await "in_state $id 'JobState=PENDING.*Restarts=1'"
		if dropflow submit job.toml -o "my 100%j run" --resume; then exit 1; fi
		restart $id
		await "in_state $id 'JobState=PENDING.*Restarts=2'"
		end=$("$PYTHON" -c "import dropflow; print(round(dropflow.open_run('my 100%j run')[-1].time + 0.035, 3))")
		dropflow run job.toml -o unbroken --set output.every=0 --set time.max_step=1e-3 --set time.end=$end
		cp unbroken/job.toml "my 100%j run"
		restart $id
		await "in_state $id 'JobState=COMPLETED.*Restarts=2.*ExitCode=0:0'"
		test "$(grep -c 'on 2 ranks of 1 thread' "my 100%j run/slurm-$id.out")" = 3`)
	s.wantWhole(t, "my 100%j run", false)
	resumed := s.last(t, "my 100%j run")
	t.Logf("at t = %v they differ by %.1e", resumed.Time, wantSame(t, resumed, s.last(t, "unbroken"), 10*endlessTolerance))
}

func TestSlurmRunsASweepAsAnArray(t *testing.T) {
	s := withJob(t)
	s.onSlurm(t, `
		id=$(dropflow submit job.toml --set time.end=0.03 --sweep flow.capillary=1,2,3 --cpus-per-task 2)
		for task in 0 1 2; do await "in_state ${id}_$task JobState=COMPLETED"; done
		dropflow run job.toml -o alone --set time.end=0.03 --sweep flow.capillary=1,2,3
		cmp job/cases.csv alone/cases.csv`)
	for i := range 3 {
		name := fmt.Sprintf("case_%03d", i)
		wantSame(t, s.last(t, filepath.Join("job", name)), s.last(t, filepath.Join("alone", name)), endlessTolerance)
	}
}

func TestSlurmRequeuesOneCaseButNotACancelledOrFailedJob(t *testing.T) {
	mpirun(t, 2)
	s := withJob(t)
	s.onSlurm(t, `
		id=$(dropflow submit job.toml --ntasks 2 --sweep flow.capillary=1,2 --launcher 'mpirun --bind-to none')
		await 'test -e job/case_000/step_00000002.hdf -a -e job/case_001/step_00000002.hdf'
		scancel --batch --signal=USR1 ${id}_1
		await "in_state ${id}_1 'JobState=PENDING.*Restarts=1'"
		in_state ${id}_0 'JobState=RUNNING.*Restarts=0'
		scancel $id

		id=$(dropflow submit job.toml -o cancelled --ntasks 2)
		await 'test -e cancelled/step_00000002.hdf'
		scancel $id
		await "in_state $id 'JobState=CANCELLED.*Restarts=0'"

		id=$(dropflow submit job.toml -o failed --preamble 'ulimit -f 16')
		await "in_state $id 'JobState=FAILED.*Restarts=0.*ExitCode=1:0'"
		if dropflow submit job.toml -o cancelled --overwrite --partition missing; then exit 1; fi`)
	for _, folder := range []string{"job/case_001", "cancelled"} {
		if reason := s.last(t, folder).StopReason; reason != "signal" {
			t.Errorf("the last snapshot in %s says %q", folder, reason)
		}
	}
}
