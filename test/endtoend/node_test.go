package endtoend

import (
	"fmt"
	"os/exec"
	"strings"
	"testing"
)

// The ranks talk over the loopback interface, since the limit would also stop the files of shared memory.
func TestFailedWriteUnderMpirunEndsCleanly(t *testing.T) {
	s := withJob(t)
	for _, bytes := range []int{2000, 36000} { // within the metadata, and within the data
		printed := s.expect(t, 1, "OMPI_MCA_btl=self,tcp OMPI_MCA_btl_tcp_if_include=lo "+mpirun(t, 2)+
			fmt.Sprintf("prlimit --fsize=%d dropflow run job.toml --quiet --overwrite --sweep flow.capillary=1,2,3", bytes), "3 of 3 cases failed")
		if strings.Count(printed, "file too large") != 3 || strings.Contains(printed, "SIGSEGV") || strings.Contains(printed, "HDF5") {
			t.Errorf("with files of %d bytes:\n%s", bytes, printed)
		}
	}
}

func TestNoFileIsLocked(t *testing.T) {
	withJob(t).run(t, `cc -shared -fPIC -o no_locks.so "$CHECKOUT/test/endtoend/testdata/no_locks.c"
		export LD_PRELOAD=$PWD/no_locks.so HDF5_USE_FILE_LOCKING=TRUE
		dropflow run job.toml --set time.end=0.01; dropflow report job`)
}

// The control group is a stand-in, which only the script sees.
func TestJobBeyondItsControlGroupIsRefused(t *testing.T) {
	const private = "unshare --map-root-user --mount bash -e -c "
	const mount = "mount -t tmpfs limits /sys/fs/cgroup"
	if exec.Command("sh", "-c", private+`"$0"`, mount).Run() != nil {
		t.Skip("this system does not let a process have its own mounts")
	}
	s := withJob(t)
	s.start(t, private+`"$1"`, mount+`; mkdir /sys/fs/cgroup/memory
		echo 100000 | tee /sys/fs/cgroup/{memory.max,memory/memory.limit_in_bytes} > /dev/null
		dropflow run job.toml --set time.end=0`).wait(t, 2, "allows 0.0001 GB")
	if s.has("job")() {
		t.Error("a refused run left a folder")
	}
}

func TestMistypedFlagIsNamedThoughMPICannotStart(t *testing.T) {
	s := withJob(t)
	s.expect(t, anyStatus, "OMPI_MCA_pml=missing DROPFLOW_MPI=on dropflow run job.toml --frob", "--frob")
	s.expect(t, 2, mpirun(t, 3)+"dropflow run job.toml --frob", "--frob")
	s.expect(t, 2, "DROPFLOW_MPI=yes dropflow run job.toml", "DROPFLOW_MPI must be on, off or auto")
}
