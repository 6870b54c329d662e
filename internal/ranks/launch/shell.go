package launch

import (
	"os"
	"syscall"
)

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
