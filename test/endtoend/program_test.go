package endtoend

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"dropflow/parallel"
)

// The program is built once, by the first test that needs it.
var (
	programFolder string
	buildProgram  = sync.OnceValues(func() ([]byte, error) {
		return exec.Command("make", "-C", "../..", "build", "PROGRAM="+filepath.Join(programFolder, "dropflow")).CombinedOutput()
	})
)

func TestMain(m *testing.M) {
	var err error
	if programFolder, err = os.MkdirTemp("", "dropflow"); err != nil {
		fmt.Println(err)
		os.Exit(1)
	}
	m.Run()
	_ = os.RemoveAll(programFolder)
}

// withProgram returns a shell that has the program on its PATH.
func withProgram(t *testing.T) shell {
	t.Helper()
	if printed, err := buildProgram(); err != nil {
		t.Fatalf("%v:\n%s", err, printed)
	}
	s := newShell(t)
	s.env = append(s.env, "PATH="+programFolder+":"+os.Getenv("PATH"), "PYTHONPATH="+filepath.Join(checkout(t), "python"))
	return s
}

// mpirun returns the start of a command that runs ranks of one thread.
func mpirun(t *testing.T, ranks int) string {
	t.Helper()
	if parallel.Version() == "none" {
		t.Skip("built without MPI")
	}
	return fmt.Sprintf("env GOMAXPROCS=1 mpirun --bind-to none -n %d ", ranks)
}

// A process is a script under way. One that is to get signals ends in exec.
type process struct {
	*exec.Cmd
	script  string
	printed strings.Builder
	ended   chan struct{}
}

// start leaves a script running. It and its children end with the test, or before go test gives up.
func (s shell) start(t *testing.T, script string, arguments ...string) *process {
	t.Helper()
	limit := 30 * time.Minute
	if deadline, set := t.Deadline(); set {
		limit = min(limit, time.Until(deadline)-10*time.Second)
	}
	ctx, cancel := context.WithTimeout(t.Context(), limit)
	p := &process{script: script, ended: make(chan struct{})}
	p.Cmd = exec.CommandContext(ctx, "bash", append([]string{"-e", "-c", errorsInPipes + script, "bash"}, arguments...)...)
	p.Dir, p.Env, p.Stdout, p.Stderr, p.WaitDelay = s.folder, s.env, &p.printed, &p.printed, 5*time.Second
	p.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	p.Cancel = func() error { return syscall.Kill(-p.Process.Pid, syscall.SIGTERM) }
	t.Cleanup(cancel)
	check(t, p.Start())
	go func() {
		_ = p.Wait() // wait gives the status
		close(p.ended)
	}()
	t.Cleanup(func() { <-p.ended })
	return p
}

const anyStatus = -2

// wait returns what the script printed, in which each message must occur exactly once.
func (p *process) wait(t *testing.T, status int, messages ...string) string {
	t.Helper()
	<-p.ended
	printed := p.printed.String()
	if status != anyStatus && p.ProcessState.ExitCode() != status {
		t.Fatalf("%v, want %d, from:\n%s\nwhich printed:\n%s", p.ProcessState, status, p.script, printed)
	}
	for _, message := range messages {
		if strings.Count(printed, message) != 1 {
			t.Errorf("%q is not there exactly once. This:\n%s\nprinted:\n%s", message, p.script, printed)
		}
	}
	return printed
}

// until waits for a condition, while the script must go on.
func (p *process) until(t *testing.T, condition func() bool) *process {
	t.Helper()
	for !condition() {
		select {
		case <-p.ended:
			t.Fatalf("%s\nended early, and printed:\n%s", p.script, &p.printed)
		case <-time.After(5 * time.Millisecond):
		}
	}
	return p
}

func (p *process) signal(t *testing.T, signal syscall.Signal) *process {
	t.Helper()
	check(t, p.Process.Signal(signal))
	return p
}

// expect runs a script, as for [process.wait].
func (s shell) expect(t *testing.T, status int, script string, messages ...string) string {
	t.Helper()
	return s.start(t, script).wait(t, status, messages...)
}
