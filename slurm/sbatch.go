package slurm

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"

	"dropflow/internal/ranks/launch"
)

// command returns a call of sbatch. The SBATCH_* variables override a script's options, so the
// request's own are repeated on the command line, which overrides both.
func (p *plan) command(ctx context.Context, arguments ...string) *exec.Cmd {
	command := exec.CommandContext(ctx, "sbatch", append(wordsOf(p.directives()), arguments...)...)
	command.Env = slices.DeleteFunc(os.Environ(), misleadsJob)
	return command
}

// misleadsJob reports whether a "name=value" must not reach sbatch and the job. Most describe the
// job from within which the request is made, and SLURM replaces only those that the new one sets.
func misleadsJob(variable string) bool {
	return slices.ContainsFunc([]string{
		"SBATCH_ARRAY_INX=", launch.Switch + "=off", // either would start several runs in one folder
		"SLURM_MEM_PER_", "SLURM_NTASKS", "SLURM_NPROCS=", "SLURM_CPUS_PER_TASK=", "SLURM_TRES_PER_TASK=", "SLURM_CPU_BIND",
		"SLURM_STEP_", "SLURM_PTY_", "SLURM_RESTART_COUNT=", "PMI_FD=", "PMI_RANK=", "PMI_SIZE=", "PMIX_RANK=", "PALS_RANKID=",
	}, func(start string) bool { return strings.HasPrefix(variable, start) })
}

// rehearse asks whether sbatch would take the job.
func (p *plan) rehearse(ctx context.Context) error {
	script, err := p.script(true)
	if err != nil {
		return err
	}
	command := p.command(ctx, "--test-only")
	command.Stdin = strings.NewReader(script)
	if answer, err := command.CombinedOutput(); err != nil {
		return fmt.Errorf("sbatch would not take the job (%w): %s", err, strings.TrimSpace(string(answer)))
	}
	return nil
}

// jobID matches sbatch's answer, "id" or "id;cluster", among whatever else a site has it print.
var jobID = regexp.MustCompile(`(?m)^(?:Submitted batch job )?(\d+)(?:;.*)?$`)

// sbatch runs in the folder, so that the logs go there though no option has to spell its path.
func (p *plan) sbatch(ctx context.Context, arguments ...string) (string, error) {
	var complaints strings.Builder
	command := p.command(ctx, append([]string{"--parsable"}, arguments...)...)
	command.Dir, command.Stderr = p.Folder, &complaints
	answer, err := command.Output()
	if err != nil {
		return "", fmt.Errorf("sbatch did not take the job (%w): %s", err, strings.TrimSpace(complaints.String()))
	}
	match := jobID.FindSubmatch(answer)
	if match == nil {
		return "", fmt.Errorf("sbatch gave no job id, but %q", answer)
	}
	return string(match[1]), nil
}
