//go:build slow

package endtoend

import (
	"os"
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
			printed := newShell(t).run(t, `PATH=$1/bin:$PATH; dropflow example constriction > job.toml
				dropflow run job.toml --set time.end=0.2 --quiet; dropflow report job | tail -n 1`, prefix)
			if !strings.HasPrefix(printed, "0.2,") {
				t.Errorf("the run's last row is %s", printed)
			}
		})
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
