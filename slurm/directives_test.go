package slurm

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// withOnlyVariables replaces the SBATCH_* variables for one test.
func withOnlyVariables(t *testing.T, variables string) {
	t.Helper()
	for _, o := range knownOptions() {
		if o.variable != "" {
			t.Setenv(o.variable, "")
			_ = os.Unsetenv(o.variable)
		}
	}
	for variable := range strings.FieldsSeq(variables) {
		name, value, _ := strings.Cut(variable, "=")
		t.Setenv(name, value)
	}
}

func TestDirectivesFollowEverySourceOfSettings(t *testing.T) {
	for _, c := range []struct {
		request   Request
		variables string
		want      string
	}{
		{Request{}, "", "--mem-per-cpu=4608M --signal=B:USR1@300"},
		{Request{Site: "#SBATCH -J test -t 4 # -t 9\n"}, "", "@60"},
		{Request{Site: "#SBATCH --time 4\n"}, "SBATCH_TIMELIMIT=8", "@120"},
		{Request{Time: "12"}, "SBATCH_TIMELIMIT=8", "@180"},
		{Request{Time: "12", Options: []string{"-t2"}}, "", "@30"},
		{Request{Time: "120", Options: []string{"--time-min='0:4:00'"}}, "", "@60"},
		{Request{Options: []string{"--comment='a -t 4'"}}, "", "@300"},
		{Request{Tasks: 4, CPUsPerTask: 2}, "", "--mem-per-cpu=768M"},
		{Request{Site: "#SBATCH -N 2-4 --ntasks-per-n=4\n"}, "", "--mem-per-cpu=1024M"},
		{Request{Options: []string{"--exclusive", "-t", "4"}}, "", "--mem=0 --signal=B:USR1@60"},
		{Request{Options: []string{"--exclusive=user", "--mem-bind=local"}}, "", "--mem-per-cpu=4608M"},
		{Request{Site: "#SBATCH --mem=8G\n"}, "", "--job-name=. --signal"},
		{Request{}, "SBATCH_MEM_PER_CPU=2G", "--job-name=. --signal"},
	} {
		withOnlyVariables(t, c.variables)
		p := plan{Request: c.request, memory: 1 << 30}
		if got := strings.Join(p.directives(), " "); !strings.Contains(got, c.want) {
			t.Errorf("%+v with %q gives %s, want %s", c.request, c.variables, got, c.want)
		}
	}
}

func TestQuotedDirectivesAreOneWord(t *testing.T) {
	for _, text := range []string{"my lab", `a\b`, `it's "so" # not`, "$(x) é"} {
		if words, closed := splitDirective("--account=" + quoteDirective(text) + " # a remark"); !closed || !slices.Equal(words, []string{"--account=" + text}) {
			t.Errorf("%q became %q", text, words)
		}
	}
}

func TestArraysCoverEveryCaseOnce(t *testing.T) {
	p := plan{Cases: make([]string, 2003), arraySize: defaultArraySize}
	if got, want := p.arrays(), []array{{0, 1001}, {1001, 1001}, {2002, 1}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	p.Options = []string{"--array=0-2002%10"}
	if got := p.arrays(); len(got) != 1 {
		t.Errorf("the user's own array became %v", got)
	}
}

// The script runs here with an srun that prints its arguments.
func TestLauncherSuitsTheLibraryAndTheAllocation(t *testing.T) {
	const cray = "MPI VERSION : CRAY MPICH version 8.1.28"
	for _, c := range []struct{ library, variables, want string }{
		{"Open MPI v4", "SLURM_NTASKS=8 SLURM_CPUS_ON_NODE=2", "--cpus-per-task=1 --cpu-bind=cores --mpi=pmix"},
		{"Open MPI v4", "SLURM_CPUS_ON_NODE=64", "--cpu-bind=none --mpi=pmix"},
		{"Open MPI v4", "SLURM_CPUS_ON_NODE=64 SLURM_CPUS_PER_TASK=4", "--cpus-per-task=4 --cpu-bind=cores --mpi=pmix"},
		{"MPICH", "DEFAULT=none", "--cpus-per-task=1 --cpu-bind=cores --mpi=pmi2"},
		{"MPICH", "DEFAULT=cray_shasta", "--cpus-per-task=1 --cpu-bind=cores"},
		{cray, "DEFAULT=none", "--cpus-per-task=1 --cpu-bind=cores"},
	} {
		p := plan{library: c.library, Directory: t.TempDir(), Request: Request{Program: "PROGRAM", Preamble: []string{
			`srun() { echo "$* pmix"; }`, `scontrol() { echo "MpiDefault = $DEFAULT"; }`,
		}}}
		p.Folder = filepath.Join(p.Directory, "job")
		script, err := p.script(true)
		if err != nil {
			t.Fatal(err)
		}
		command := exec.Command("bash", "-c", script)
		command.Env = append(strings.Fields(c.variables), "SLURM_JOB_NUM_NODES=4", "PATH="+os.Getenv("PATH"))
		if printed, err := command.CombinedOutput(); err != nil || !strings.Contains(string(printed), "--wait=20 "+c.want+" PROGRAM") {
			t.Errorf("%s with %s: got %s (%v), want %s", c.library, c.variables, printed, err, c.want)
		}
	}
}
