// Package launch tells how this process was started: whether it is one of several ranks, and what cores and memory it may use.
package launch

import (
	"fmt"
	"os"
	"strconv"
	"syscall"
)

// Switch is the variable by which a user overrules what the environment suggests.
const Switch = "DROPFLOW_MPI"

// A Launcher is what the environment says of the program that started this one. The zero value
// stands for a process that is alone.
type Launcher struct {
	Name       string
	UsesMPI    bool
	Rank, Size int // Size is 0 if it does not say
	neighbours int // the ranks on this node, or 0 if it does not say
}

// A convention is the variables that one kind of launcher sets.
type convention struct {
	name                   string
	sign                   string // is set by the launcher, whatever its value
	rank, size, neighbours string
	bySrun                 bool // srun may set the sign, even for a shell
}

// conventions lists the launchers from the innermost: mpirun and mpiexec start their daemons with
// srun, whose variables the ranks then inherit. SLURM_NTASKS proves nothing, since a batch script has it too.
func conventions() []convention {
	return []convention{
		{name: "Open MPI's mpirun", sign: "OMPI_COMM_WORLD_SIZE", rank: "OMPI_COMM_WORLD_RANK", size: "OMPI_COMM_WORLD_SIZE"},
		{name: "MVAPICH's mpirun_rsh", sign: "MV2_COMM_WORLD_SIZE", rank: "MV2_COMM_WORLD_RANK", size: "MV2_COMM_WORLD_SIZE"},
		{name: "a PMI launcher (mpiexec -pmi-port, or MVAPICH's)", sign: "PMI_PORT", rank: "PMI_ID", neighbours: "MPI_LOCALNRANKS"},
		{name: "a PMI launcher (MPICH's mpiexec, or srun --mpi=pmi2)", sign: "PMI_SIZE", rank: "PMI_RANK", size: "PMI_SIZE", bySrun: true},
		{name: "Cray's PALS", sign: "PALS_RANKID", rank: "PALS_RANKID", neighbours: "PALS_LOCAL_SIZE", bySrun: true},
		{name: "srun", sign: "SLURM_STEP_NUM_TASKS", rank: "SLURM_PROCID", size: "SLURM_STEP_NUM_TASKS", bySrun: true},
		{name: "a PMIx launcher", sign: "PMIX_RANK", rank: "PMIX_RANK", bySrun: true},
	}
}

// Find returns the launcher of this process.
func Find(getenv func(string) string) (Launcher, error) {
	switch choice := getenv(Switch); choice {
	case "", "auto":
		return recognise(getenv, typedInSrunShell(getenv)), nil
	case "off":
		return Launcher{}, nil
	case "on":
		found := recognise(getenv, false)
		if !found.UsesMPI {
			found = Launcher{Name: Switch + "=on", UsesMPI: true}
		}
		return found, nil
	default:
		return Launcher{}, fmt.Errorf("%s must be on, off or auto, not %q", Switch, choice)
	}
}

func recognise(getenv func(string) string, inSrunShell bool) Launcher {
	for _, c := range conventions() {
		size := count(getenv(c.size))
		if getenv(c.sign) == "" || c.size != "" && size == 0 || c.bySrun && inSrunShell {
			continue
		}
		return Launcher{Name: c.name, UsesMPI: size != 1, Rank: count(getenv(c.rank)), Size: size, neighbours: count(getenv(c.neighbours))}
	}
	return Launcher{}
}

// Started reports whether the launcher can have started so many ranks. Under the launcher of
// another library, each rank believes itself alone.
func (l Launcher) Started(ranks int) bool {
	if l.Size > 0 {
		return ranks == l.Size
	}
	return ranks > 1 || l.Rank == 0 && l.neighbours <= 1
}

// count returns the number in text, or 0 if it holds no positive one.
func count(text string) int {
	n, err := strconv.Atoi(text)
	if err != nil {
		return 0
	}
	return max(n, 0)
}

// typedInSrunShell reports whether this process was started at the prompt of `srun --pty bash`. It
// then has the variables of the first of several tasks, though the others are not running it.
//
// SLURM_PTY_PORT does not settle that, since real ranks have it under `srun --pty dropflow`, and
// inherit it when srun is typed at such a prompt. But the former stay in their task's process group,
// where a prompt makes a new group for each command, and the latter have no terminal.
func typedInSrunShell(getenv func(string) string) bool {
	if getenv("SLURM_PTY_PORT") == "" || count(getenv("SLURM_PROCID")) > 0 {
		return false
	}
	task := count(getenv("SLURM_TASK_PID"))
	if task == 0 { // SLURM gives every real task its process id
		return true
	}
	if group, err := syscall.Getpgid(task); err == nil && group == syscall.Getpgrp() {
		return false
	}
	terminal, err := os.Open("/dev/tty")
	if err == nil {
		_ = terminal.Close()
	}
	return err == nil
}
