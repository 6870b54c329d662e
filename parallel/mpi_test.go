//go:build !nompi

package parallel

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"
)

// TestMain makes this binary a rank of an MPI job when it is given a role.
func TestMain(m *testing.M) {
	role := os.Getenv("DROPFLOW_TEST_ROLE")
	if role == "" {
		os.Exit(m.Run())
	}
	if err := play(role); err != nil {
		fmt.Println(err)
		Exit(1)
	}
	Exit(0)
}

func play(role string) error {
	comm, err := Start()
	if err != nil {
		return err
	}
	if role == "linger" { // the others have gone before rank 0 has finished
		comm.Close()
		if comm.Rank() == 0 {
			time.Sleep(300 * time.Millisecond)
			fmt.Println("rank 0 has finished")
		}
		return nil
	}
	defer comm.Close()
	if role == "abort" && comm.Rank() == 1 {
		comm.Abort(7)
	}
	err = errors.Join(exercise(comm), checkNoAllocation(comm))
	fmt.Printf("rank %d of %d has %d threads\n", comm.Rank(), comm.Size(), Cores())
	return err
}

func checkNoAllocation(c *Comm) error {
	outgoing, incoming := mail(c, 0)
	_, more := mail(c, 0)
	sums := make([]float64, 3)
	return expect("allocations in an exchange", testing.AllocsPerRun(10, func() {
		c.Begin(outgoing, incoming)
		c.Begin(outgoing, more)
		c.Wait()
		c.Sum(sums)
	}), 0.0)
}

// launch runs a command with Open MPI kept to shared memory and the loopback interface.
func launch(t *testing.T, role string, command ...string) (output string, status int) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, "env", command...)
	cmd.Env = append(os.Environ(), "DROPFLOW_TEST_ROLE="+role, "GOMAXPROCS=",
		"OMPI_ALLOW_RUN_AS_ROOT=1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1", "OMPI_MCA_btl=^tcp,openib,ofi,uct", "OMPI_MCA_pml=ob1",
		"OMPI_MCA_oob_tcp_if_include=lo", "OMPI_MCA_mpi_yield_when_idle=1", "OMPI_MCA_ess_singleton_isolated=1")
	text, err := cmd.CombinedOutput()
	if cmd.ProcessState == nil {
		t.Fatal(err)
	}
	return string(text), cmd.ProcessState.ExitCode()
}

func mpirun(ranks int) []string {
	command := []string{"mpirun", "--bind-to", "none", "-n", strconv.Itoa(ranks)}
	if strings.HasPrefix(Version(), "Open MPI") {
		command = append(command, "--oversubscribe")
	}
	return append(command, os.Args[0])
}

func TestUnderMpirun(t *testing.T) {
	for _, ranks := range []int{1, 2, 4} {
		output, status := launch(t, "exercise", mpirun(ranks)...)
		if status != 0 {
			t.Fatalf("%d ranks: exit status %d:\n%s", ranks, status, output)
		}
		for rank := range ranks {
			threads := max(min(runtime.NumCPU(), Cores())/ranks, 1)
			if want := fmt.Sprintf("rank %d of %d has %d threads", rank, ranks, threads); !strings.Contains(output, want) {
				t.Errorf("missing %q in:\n%s", want, output)
			}
		}
	}
}

func TestRanksThatExitLeaveTheOthersAlive(t *testing.T) {
	if output, status := launch(t, "linger", mpirun(2)...); status != 0 || !strings.Contains(output, "rank 0 has finished") {
		t.Errorf("exit status %d:\n%s", status, output)
	}
}

func TestAbortEndsAllRanks(t *testing.T) {
	if output, status := launch(t, "abort", mpirun(2)...); status != 7 {
		t.Errorf("exit status %d, want 7:\n%s", status, output)
	}
}

func TestForeignLauncherIsRefused(t *testing.T) {
	foreign := "OMPI_COMM_WORLD_SIZE=3"
	if strings.HasPrefix(Version(), "Open MPI") {
		foreign = "PMI_SIZE=3"
	}
	if output, status := launch(t, "exercise", foreign, os.Args[0]); status != 1 || !strings.Contains(output, "joined 1") {
		t.Errorf("exit status %d:\n%s", status, output)
	}
}
