package endtoend

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

// withMockSlurm returns a shell in which SLURM's commands only note their arguments, in "calls".
// slurm_slow_test.go uses the real ones.
func withMockSlurm(t *testing.T) shell {
	t.Helper()
	s := withJob(t)
	mocks := t.TempDir()
	for name, body := range map[string]string{
		"sbatch":   `if [ -e "$HOME/closed" ]; then echo "invalid partition" >&2; exit 1; fi; echo "a site's banner"; echo "42;cluster"`,
		"squeue":   `cat "$HOME/queued"`,
		"scontrol": "",
	} {
		script := "#!/bin/sh\necho " + name + ` "$@" >> "$HOME/calls"` + "\n" + body + "\n"
		check(t, os.WriteFile(filepath.Join(mocks, name), []byte(script), 0o777))
	}
	s.env = append(s.env, "HOME="+s.folder, "PATH="+mocks+":"+programFolder+":"+os.Getenv("PATH"),
		"DROPFLOW_SITE=", "SLURM_JOB_ID=42", "SLURM_NTASKS=1", "SLURM_RESTART_COUNT=")
	return s
}

func (s shell) wantRequeues(t *testing.T, want int) {
	t.Helper()
	if calls := s.run(t, "touch calls; cat calls"); strings.Count(calls, "scontrol requeue 42\n") != want {
		t.Errorf("want %d requeues in:\n%s", want, calls)
	}
}

func TestOnlyAJobThatAdvancesIsRequeued(t *testing.T) {
	s := withMockSlurm(t)
	if id := s.run(t, "dropflow submit job.toml && rm job.toml"); id != "42\n" {
		t.Errorf("submit printed %q", id)
	}
	for requeues, signal := range []syscall.Signal{syscall.SIGTERM, syscall.SIGUSR1} {
		advanced := s.advances("job")
		s.start(t, "exec bash job/dropflow.sbatch").until(t, advanced).signal(t, signal).wait(t, 75)
		s.wantRequeues(t, requeues)
	}
	s.write(t, "job.toml", endless)
	for _, c := range []struct {
		flags   string
		status  int
		message string
	}{
		{`--launcher 'sh -c "exit 75"'`, 75, "no step was completed"},
		{"--preamble 'ulimit -f 16'", 1, "file too large"},
		{"--overwrite --set time.end=0.01", 0, "(end)"},
	} {
		if !strings.Contains(c.flags, "--overwrite") {
			c.flags += " --resume"
		}
		s.expect(t, c.status, "dropflow submit job.toml "+c.flags+"; bash job/dropflow.sbatch", c.message)
		s.wantRequeues(t, 1)
	}
}

func TestSubmittedTextStaysText(t *testing.T) {
	s := withMockSlurm(t)
	const odd = `it's "$(touch ran)" 100%j * \ ` + "`touch ran`"
	s.env = append(s.env, "ODD="+odd, "SLURM_ARRAY_JOB_ID=41", "SLURM_ARRAY_TASK_ID=1")
	const submit = `dropflow submit "$ODD.toml" --set time.end=0 --set 'flow.capillary=(1 + 2) * 2' --sweep 'channel.bottom=-1,"-1 - 0.1*sin(2*pi*x/3)^2"'`
	s.run(t, `mkdir "$ODD"; mv job.toml "$ODD/$ODD.toml"; cd "$ODD"
		`+submit+` --dry-run > ../dry.sbatch; test ! -e "$ODD"
		`+submit+` -o "submitted $ODD"; cd ..
		bash dry.sbatch; bash "$ODD/submitted $ODD/dropflow.sbatch"
		test -z "$(find . -name ran)"`)
	for _, folder := range []string{odd, "submitted " + odd} {
		if last := s.last(t, filepath.Join(odd, folder, "case_001")); last.Capillary != 6 || last.Box[1] < 2.3 {
			t.Errorf("the case ended with %+v", last.Summary)
		}
	}
}

func TestDryRunScript(t *testing.T) {
	s := withMockSlurm(t)
	s.write(t, "site.sh", "#!/bin/bash\r\nmodule load openmpi\r\n#SBATCH --partition=short\r\n")
	script := s.run(t, `DROPFLOW_SITE=site.sh dropflow submit job.toml --dry-run --nodes 1 --ntasks 1 --cpus-per-task 4 --time 36h \
		--partition long --account 'my lab' --sbatch-option=--mem=0 --preamble 'export A=$B' --sweep flow.capillary=1,2,3`)
	header, body, _ := strings.Cut(script, "\n\n")
	wantText(t, strings.ReplaceAll(header, "\n#SBATCH", ""), "#!/bin/bash --partition=short --job-name=job --nodes=1 --ntasks=1 --cpus-per-task=4 "+
		`--partition=long --account="my lab" --time=36:00:00 --array=0-2 --signal=B:USR1@300 --requeue --open-mode=append --mem=0`)
	wantText(t, body, "\nmodule load openmpi\nexport A=$B\n")
	if s.has("job")() || s.has("calls")() {
		t.Error("a dry run made a folder or called SLURM")
	}
}

func TestRefusedSubmissionChangesNothing(t *testing.T) {
	s := withMockSlurm(t)
	s.run(t, "dropflow submit job.toml --set time.end=0; bash job/dropflow.sbatch; touch closed")
	before := s.contents(t, "job")
	for flags, message := range map[string]string{
		"":                                "--overwrite",
		"--overwrite":                     "invalid partition",
		"--resume --set flow.capillary=2": "flow.capillary",
		"--overwrite --set time.end=-1":   "time.end",
		"--resume --time soon":            "--time",
		"--resume --ntasks 0":             "--ntasks",
		"--resume --nodes 3 --ntasks 2":   "3 nodes",
		"--resume --sbatch-option mem=0":  "dash",
		"--resume --partition $'a\\nb'":   "one line",
		`--resume --sbatch-option="-J'a"`: "not closed",
		"--resume --site missing.sh":      "missing.sh",
	} {
		wantText(t, s.expect(t, 2, "dropflow submit job.toml "+flags), message)
	}
	s.expect(t, 2, `echo "$PWD/job" > queued; dropflow submit job.toml --overwrite`, "job 42 is still queued")
	if s.contents(t, "job") != before {
		t.Error("the folder was changed")
	}
}

func TestSweepIsSubmittedWholeOrNotAtAll(t *testing.T) {
	s := withMockSlurm(t)
	s.run(t, `mkdir bin; cd bin
		echo 'echo "MaxArraySize = 100"; echo "SchedulerParameters = defer,max_array_tasks=2"' > scontrol
		echo 'case $* in *" 4") echo "too many jobs" >&2; exit 1;; *" 2") echo 8;; *) echo 7;; esac' > sbatch
		echo 'echo "$@" > "$HOME/cancelled"' > scancel
		sed -i '1i #!/bin/sh' *; chmod +x *`)
	const submit = "PATH=$PWD/bin:$PATH; dropflow submit job.toml --sweep flow.capillary=1,2,3,4"
	s.expect(t, 1, submit+",5", "too many jobs", "--resume")
	wantText(t, s.run(t, "cat cancelled"), "7 8\n")
	wantText(t, s.run(t, submit+" --resume"), "7\n8\n")
}
