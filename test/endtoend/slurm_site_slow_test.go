//go:build slow

package endtoend

import (
	"fmt"
	"path/filepath"
	"testing"
)

func TestSlurmTakesFlagsOverVariables(t *testing.T) {
	s := withJob(t)
	s.env = append(s.env, "MORE_SETTINGS=PartitionName=other Nodes=ALL")
	s.onSlurm(t, `
		export SBATCH_ACCOUNT=theirs SBATCH_PARTITION=other SBATCH_TIMELIMIT=7 SBATCH_NO_REQUEUE=1 SBATCH_SIGNAL=KILL@3590 \
			SBATCH_ARRAY_INX=0-3 SBATCH_OPEN_MODE=truncate SBATCH_MEM_PER_NODE=300
		id=$(dropflow submit job.toml -o flags --account 'my lab' --partition debug --time 1h --sbatch-option '--mem-per-cpu 200')
		await "in_state $id JobState=RUNNING"
		for wanted in 'Account=my lab' Partition=debug TimeLimit=01:00:00 Requeue=1 MinMemoryCPU=200M; do in_state $id "$wanted"; done
		if in_state $id ArrayJobId; then exit 1; fi
		scancel $id

		# The variables still fill in what no flag says.
		id=$(dropflow submit job.toml -o variables --sbatch-option=--hold)
		for wanted in Account=theirs Partition=other TimeLimit=00:07:00 Requeue=1 MinMemoryNode=300M; do in_state $id "$wanted"; done
		grep -e --signal=B:USR1@105 variables/dropflow.sbatch`)
}

// With the usual five minutes of warning, the signal would come before the first step.
func TestSlurmSignalsBeforeASitesLimitDespiteVariables(t *testing.T) {
	s := withJob(t)
	s.write(t, "site.sh", "#SBATCH -t 1\n")
	s.onSlurm(t, `
		id=$(SBATCH_SIGNAL=KILL@60 SBATCH_NO_REQUEUE=1 dropflow submit job.toml --site site.sh --set output.every=0)
		grep -e --signal=B:USR1@15 job/dropflow.sbatch
		await "in_state $id 'JobState=PENDING.*Restarts=1'"`)
}

func TestSlurmSplitsASweepThatExceedsAnArray(t *testing.T) {
	s := withJob(t)
	s.env = append(s.env, "MORE_SETTINGS=MaxArraySize=2\nMaxJobCount=20")
	s.onSlurm(t, `
		submit() { dropflow submit job.toml --set time.end=0 --sweep flow.capillary=1,2,3,4,5 "$@"; }
		ids=($(submit --sbatch-option=--hold))
		test ${#ids[@]} = 3
		scancel ${ids[0]} ${ids[1]}
		if submit --resume; then exit 1; fi
		scancel ${ids[2]}
		await 'test -z "$(squeue --noheader)"'
		submit --resume
		await 'test -z "$(squeue --noheader)"'
		if dropflow submit job.toml -o many --sweep flow.capillary=$(seq -s, 21) 2> refusal; then exit 1; fi
		grep MaxJobCount refusal; test ! -e many`)
	for i := range 5 {
		if last := s.last(t, filepath.Join("job", fmt.Sprintf("case_%03d", i))); last.Capillary != float64(i+1) {
			t.Errorf("case %d ended with %+v", i, last.Summary)
		}
	}
}

func TestSlurmTakesASweepOfOverAThousandCases(t *testing.T) {
	withJob(t).onSlurm(t, `
		ids=($(dropflow submit job.toml --set time.end=0 --sweep flow.capillary=$(seq -s, 1003) --sbatch-option=--hold))
		test "$(squeue --noheader --array | wc -l)" = 1003
		scontrol release ${ids[1]}_1
		await "in_state ${ids[1]}_1 JobState=COMPLETED"
		test "$(echo job/*/step_*)" = job/case_1002/step_00000000.hdf`)
}

func TestSlurmRanksGetThePreambleAndTheWholeAllocation(t *testing.T) {
	mpirun(t, 2)
	s := withJob(t)
	s.onSlurm(t, `
		{ export -p | grep -E ' (OMPI_|PATH=|SLURM_CONF=)'; echo 'export FROM_PREAMBLE=yes'; } > site.sh
		id=$(dropflow submit job.toml --site site.sh --ntasks 2 --sbatch-option=--export=NONE --sbatch-option=--exclusive)
		await 'test -e job/step_00000002.hdf'
		rank=$(scontrol listpids $id.0 | awk '$4 == 0 { print $1 }')
		tr '\0' '\n' < /proc/$rank/environ > variables
		grep -x FROM_PREAMBLE=yes variables; grep -x SLURM_CPUS_ON_NODE=8 variables
		if grep SLURM_CPUS_PER_TASK variables; then exit 1; fi`)
}

func TestSlurmIsAskedForMemoryIfItHasAny(t *testing.T) {
	s := withJob(t)
	s.onSlurm(t, `
		id=$(dropflow submit job.toml --sbatch-option=--hold)
		in_state $id 'MinMemoryCPU=6..M'`)
	s.env = append(s.env, "NODE_MEMORY=1") // as when slurm.conf does not tell
	s.onSlurm(t, `
		id=$(dropflow submit job.toml -o unknown --set time.end=0 2> warning)
		grep 'SLURM refuses --mem-per-cpu' warning
		await "in_state $id JobState=COMPLETED"`)
}

func TestShellFromSrunIsNotALaunch(t *testing.T) {
	mpirun(t, 2)
	s := withJob(t)
	s.write(t, "wrapper", "dropflow run job.toml --set time.end=0 -o $1 > $1.$SLURM_PROCID\ntrue\n")
	s.write(t, "typed", `dropflow run job.toml --set time.end=0 -o alone > alone.0
dropflow run --frob 2> usage; echo "status $?" >> usage
srun --overlap --mpi=pmix -n 2 bash wrapper nested < /dev/null
mpirun --bind-to none -n 2 dropflow run job.toml --set time.end=0 -o mpirun > mpirun.0 < /dev/null
dropflow submit job.toml --set time.end=0 -o submitted > id
exit
`)
	s.onSlurm(t, `
		# at_terminal COMMAND: runs it with a terminal, and types the input there.
		at_terminal() { { cat; await 'test -e ended'; } | { script -qec "$1" /dev/null; touch ended; }; rm ended; }
		at_terminal 'srun --mpi=pmix --mem=2000 -n 4 --pty bash --norc' < typed
		at_terminal 'srun --mpi=pmix -n 2 --pty bash wrapper direct' < /dev/null
		grep 'on 1 rank' alone.0; grep 'status 2' usage
		for log in nested mpirun direct; do grep 'on 2 ranks' $log.0; done
		await "in_state $(cat id) JobState=COMPLETED"
		grep 'on 1 rank' submitted/slurm-*.out`)
}
