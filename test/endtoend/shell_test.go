package endtoend

import (
	"cmp"
	"os"
	"path/filepath"
	"testing"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func checkout(t *testing.T) string {
	t.Helper()
	root, err := filepath.Abs("../..")
	check(t, err)
	return root
}

// A shell runs scripts in a scratch folder, with $CHECKOUT and $PYTHON set.
type shell struct {
	folder string
	env    []string
}

func newShell(t *testing.T) shell {
	t.Helper()
	return shell{t.TempDir(), append(os.Environ(),
		"CHECKOUT="+checkout(t), "PYTHON="+cmp.Or(os.Getenv("PYTHON"), "/usr/bin/python3"), "MPLBACKEND=Agg",
		// Open MPI may run as root, with more ranks than cores, and keeps to this machine.
		"OMPI_ALLOW_RUN_AS_ROOT=1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1", "OMPI_MCA_rmaps_base_oversubscribe=1",
		"PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe", "OMPI_MCA_mpi_yield_when_idle=1",
		"OMPI_MCA_btl=^tcp,openib,ofi,uct", "OMPI_MCA_pml=ob1", "OMPI_MCA_oob_tcp_if_include=lo")}
}

// run fails the test if any command of the script fails.
func (s shell) run(t *testing.T, script string, arguments ...string) string {
	t.Helper()
	return s.start(t, script, arguments...).wait(t, 0)
}

// errorsInPipes makes a failure inside a pipeline count. Its head reads to the end, and so breaks no pipe.
const errorsInPipes = `set -o pipefail; head() { command head "$@" && cat >/dev/null; }; `

func (s shell) write(t *testing.T, name, text string) {
	t.Helper()
	check(t, os.WriteFile(filepath.Join(s.folder, name), []byte(text), 0o666))
}
