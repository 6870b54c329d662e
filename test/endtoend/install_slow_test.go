//go:build slow

package endtoend

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

// TestInstall follows the ways of installing from a clone of the last commit.
func TestInstall(t *testing.T) {
	if _, err := os.Stat("../../.git"); err != nil {
		t.Skip("this is not a git checkout")
	}
	s := newShell(t)
	s.run(t, `git clone "file://$CHECKOUT" clone`)
	for name, script := range map[string]string{
		"from a clone": `make -C clone install PREFIX="$1"`,
		"offline from the tarball": `make -C clone dist; tar -xzf clone/dist/*.tar.gz
			GOPROXY=off GOMODCACHE="$PWD/no-modules" make -C dropflow-*/ install PREFIX="$1"`,
	} {
		t.Run(name, func(t *testing.T) {
			prefix := t.TempDir() + "/my programs"
			s.run(t, script, prefix)
			expectShortRun(t, prefix, "")
		})
	}
	for library, mpi := range map[string]string{"openmpi": "openmpi", "mpich": "mpicc"} {
		t.Run("from conda-forge with "+library, func(t *testing.T) { installFromConda(t, s.folder+"/clone", library, mpi) })
	}
	t.Run("quickstart", func(t *testing.T) {
		s.run(t, `cd clone; scripts/quickstart; scripts/quickstart; test -s constriction.png; test -z "$(git status --porcelain)"`)
	})
	t.Run("pip", func(t *testing.T) {
		s.run(t, `for source in ./clone/python "git+file://$CHECKOUT#subdirectory=python"; do
			rm -rf site; "$PYTHON" -m pip install --no-build-isolation --no-deps --no-index --target site "$source"
			test -f site/dropflow/py.typed; PYTHONPATH=site "$PYTHON" -c 'from dropflow import open_run'
		done`)
	})
}

// installFromConda runs the program on two ranks, without activating the environment.
func installFromConda(t *testing.T, clone, library, mpi string) {
	if _, err := exec.LookPath("micromamba"); err != nil {
		t.Skip("micromamba is not on PATH")
	}
	s := newShell(t)
	s.run(t, `sed "s/openmpi/$2/" "$1/environment.yml" > environment.yml
		micromamba create --yes --quiet --prefix "$PWD/env" --file environment.yml
		micromamba run --prefix "$PWD/env" make -C "$1" install MPI="$3" PREFIX="$PWD"
		ldd bin/dropflow > libraries; for name in libmpi libhdf5 libfftw3; do grep "$name.*$PWD/env/" libraries; done`, clone, library, mpi)
	if library == "mpich" {
		s.run(t, `micromamba run --prefix "$PWD/env" env CC=mpicc go -C "$1" test -count 1 -tags mpicc ./parallel`, clone)
	}
	expectShortRun(t, s.folder, s.folder+"/env/bin/mpirun -n 2")
}

// expectShortRun starts the constriction outside the checkout.
func expectShortRun(t *testing.T, prefix, launcher string) {
	t.Helper()
	printed := newShell(t).run(t, `PATH=$1/bin:$PATH; dropflow example constriction > job.toml
		$2 dropflow run job.toml --set time.end=0.2 --quiet; dropflow report job | tail -n 1`, prefix, launcher)
	if !strings.HasPrefix(printed, "0.2,") {
		t.Errorf("the run's last row is %s", printed)
	}
}
