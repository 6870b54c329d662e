//go:build slow

package endtoend

import (
	"os/exec"
	"testing"
)

// This HDF5 was built by Autotools, and is too old to be told through its API to take no locks.
func TestBuildAgainstAnOldHDF5(t *testing.T) {
	if _, err := exec.LookPath("micromamba"); err != nil {
		t.Skip("micromamba is not on PATH")
	}
	s := newShell(t)
	s.write(t, "job.toml", endless)
	s.run(t, `micromamba create --yes --quiet --prefix "$PWD/hdf5" --override-channels -c conda-forge 'hdf5=1.10.5=nompi*'
		cc -shared -fPIC -o no_locks.so "$CHECKOUT/test/endtoend/testdata/no_locks.c"`)
	for _, way := range []string{`export HDF5_DIR=$PWD/hdf5`, `ln -s "$PWD/hdf5/bin/h5cc" bin`} {
		s.expect(t, 0, "rm -rf bin; "+withoutHDF5Package+way+`
			make -s -C "$CHECKOUT" build MPI=none PROGRAM="$PWD/dropflow"; ./dropflow version
			LD_PRELOAD=$PWD/no_locks.so ./dropflow run job.toml --set time.end=0.01 --overwrite --quiet`, "HDF5     1.10.5")
	}
}
