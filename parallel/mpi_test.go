//go:build !nompi

package parallel

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"syscall"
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
	if role == "signals" {
		return checkSignals()
	}
	err = errors.Join(exercise(comm), checkNoAllocation(comm), checkGrowingExchanges(comm))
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

// checkGrowingExchanges sends 300 messages, each a little longer than the last.
func checkGrowingExchanges(c *Comm) error {
	outgoing, incoming := make([][]float64, c.Size()), make([][]float64, c.Size())
	next, previous := (c.Rank()+1)%c.Size(), (c.Rank()+c.Size()-1)%c.Size()
	for length := 60000; length < 90000 && c.Size() > 1; length += 100 {
		outgoing[next], incoming[previous] = slices.Repeat([]float64{float64(length)}, length), make([]float64, length)
		c.Begin(outgoing, incoming)
		c.Wait()
		if !slices.Equal(incoming[previous], outgoing[next]) {
			return fmt.Errorf("a message of %d numbers was changed", length)
		}
	}
	return nil
}

// checkSignals needs Go's handlers of SIGHUP and SIGSEGV.
func checkSignals() (err error) {
	hangUps := make(chan os.Signal, 1)
	signal.Notify(hangUps, syscall.SIGHUP)
	if err := syscall.Kill(os.Getpid(), syscall.SIGHUP); err != nil {
		return err
	}
	select {
	case <-hangUps:
	case <-time.After(20 * time.Second):
		return errors.New("SIGHUP was lost")
	}
	defer func() { err = expect("a nil pointer panics", recover() != nil, true) }()
	var missing *Comm
	return fmt.Errorf("read %d through a nil pointer", missing.Rank())
}

// runAs runs a command with Open MPI kept to shared memory and the loopback interface.
func runAs(t *testing.T, role string, command ...string) (output string, status int) {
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
		output, status := runAs(t, "exercise", mpirun(ranks)...)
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

// preloading returns a command that runs ranks with a library of testdata in front of MPI.
func preloading(t *testing.T, source string, ranks int) []string {
	t.Helper()
	library := filepath.Join(t.TempDir(), "shim.so")
	compile := exec.Command(cmp.Or(os.Getenv("MPICC"), "mpicc"), "-shared", "-fPIC", "-o", library, filepath.Join("testdata", source))
	if printed, err := compile.CombinedOutput(); err != nil {
		t.Fatalf("%v:\n%s", err, printed)
	}
	command := mpirun(ranks)
	return slices.Insert(command, len(command)-1, "env", "LD_PRELOAD="+library)
}

func TestMPIGetsOnlyItsOwnMemoryAndReusesIt(t *testing.T) {
	const ranks = 3
	output, status := runAs(t, "exercise", preloading(t, "buffers.c", ranks)...)
	reports := regexp.MustCompile(`checked (\d+) buffers in (\d+) blocks, 0 not freed`).FindAllStringSubmatch(output, -1)
	if status != 0 || len(reports) != ranks {
		t.Fatalf("exit status %d:\n%s", status, output)
	}
	for _, report := range reports {
		buffers, _ := strconv.Atoi(report[1])
		blocks, _ := strconv.Atoi(report[2])
		if buffers < 600 || blocks > 30 {
			t.Error(report[0])
		}
	}
}

// The shim must stand in front of every call that could take a buffer.
func TestEveryMPICallIsChecked(t *testing.T) {
	withoutBuffers := strings.Fields(`MPI_Init_thread MPI_Initialized MPI_Abort MPI_Wait MPI_Get_library_version
		MPI_Comm_rank MPI_Comm_size MPI_Comm_split_type MPI_Comm_free`)
	shim, err := os.ReadFile("testdata/buffers.c")
	if err != nil {
		t.Fatal(err)
	}
	sources, _ := filepath.Glob("*.go")
	for _, source := range sources {
		text, _ := os.ReadFile(source)
		for _, call := range regexp.MustCompile(`(MPI_\w+)\(`).FindAllStringSubmatch(string(text), -1) {
			if !slices.Contains(withoutBuffers, call[1]) && !strings.Contains(string(shim), "int "+call[0]) {
				t.Errorf("%s calls %s, which testdata/buffers.c does not check", source, call[1])
			}
		}
	}
}

func TestSignalsAreTakenBackFromTheNetworkLibrary(t *testing.T) {
	if output, status := runAs(t, "signals", preloading(t, "handlers.c", 2)...); status != 0 || !strings.Contains(output, "took the signals") {
		t.Errorf("exit status %d:\n%s", status, output)
	}
}

func TestMPICanBeForcedOff(t *testing.T) {
	output, status := runAs(t, "exercise", append([]string{"DROPFLOW_MPI=off"}, mpirun(2)...)...)
	if status != 0 || strings.Count(output, "rank 0 of 1") != 2 {
		t.Errorf("exit status %d:\n%s", status, output)
	}
}

func TestRanksThatExitLeaveTheOthersAlive(t *testing.T) {
	if output, status := runAs(t, "linger", mpirun(2)...); status != 0 || !strings.Contains(output, "rank 0 has finished") {
		t.Errorf("exit status %d:\n%s", status, output)
	}
}

func TestAbortEndsAllRanks(t *testing.T) {
	if output, status := runAs(t, "abort", mpirun(2)...); status != 7 {
		t.Errorf("exit status %d, want 7:\n%s", status, output)
	}
}

func TestForeignLauncherIsRefused(t *testing.T) {
	foreign := "OMPI_COMM_WORLD_SIZE=3"
	if strings.HasPrefix(Version(), "Open MPI") {
		foreign = "PMI_SIZE=3"
	}
	if output, status := runAs(t, "exercise", foreign, os.Args[0]); status != 1 || !strings.Contains(output, "joined 1") {
		t.Errorf("exit status %d:\n%s", status, output)
	}
}
