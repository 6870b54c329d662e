package slurm

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"

	"dropflow/internal/folder"
	"dropflow/internal/refusal"
)

// What Submit leaves in the folder.
const (
	scriptName = "dropflow.sbatch"
	idName     = ".dropflow-slurm-id"
)

// Submit checks a request, readies its folder, gives the script to sbatch and returns the job's id.
// The script and SLURM's logs go in the folder. If the error wraps [jobs.ErrRefused], nothing was changed.
func Submit(ctx context.Context, r Request) (id string, err error) {
	p, err := r.plan()
	if err != nil {
		return "", err
	}
	if _, err := exec.LookPath("sbatch"); err != nil {
		return "", refusal.Of(fmt.Errorf("%w; submit from a cluster's login node, or see the script with --dry-run", err))
	}
	if id := queuedFor(ctx, p.Folder); id != "" {
		return "", refusal.Of(fmt.Errorf("job %s is still queued or running in %s; wait for it, or scancel it", id, r.Folder))
	}
	script, err := p.script(true)
	if err == nil && p.Overwrite {
		err = rehearse(ctx, script)
	}
	if err == nil {
		err = p.prepare(p.options())
	}
	if err == nil {
		err = folder.Replace(filepath.Join(p.Folder, scriptName), strings.NewReader(script))
	}
	if err != nil {
		return "", err
	}
	if id, err = sbatch(ctx, p.Folder); err == nil {
		_ = folder.Replace(filepath.Join(p.Folder, idName), strings.NewReader(id)) // the lock still guards the folder
	}
	return id, err
}

// rehearse asks whether sbatch would take a script, so that no run is removed for a job that cannot start.
func rehearse(ctx context.Context, script string) error {
	command := exec.CommandContext(ctx, "sbatch", "--test-only")
	command.Stdin = strings.NewReader(script)
	if answer, err := command.CombinedOutput(); err != nil {
		return refusal.Of(fmt.Errorf("sbatch would not take the job (%w): %s", err, strings.TrimSpace(string(answer))))
	}
	return nil
}

// jobID matches sbatch's answer, "id" or "id;cluster", among whatever else a site has it print.
var jobID = regexp.MustCompile(`(?m)^(?:Submitted batch job )?(\d+)(?:;.*)?$`)

// sbatch runs in the folder, so that the logs go there though no option has to spell its path.
func sbatch(ctx context.Context, dir string) (string, error) {
	var complaints strings.Builder
	command := exec.CommandContext(ctx, "sbatch", "--parsable", filepath.Join(dir, scriptName))
	command.Dir, command.Stderr = dir, &complaints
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

// queuedFor returns the id of the job last submitted for a folder, if SLURM has not finished with it.
func queuedFor(ctx context.Context, dir string) string {
	id, err := os.ReadFile(filepath.Join(dir, idName))
	if err != nil {
		return ""
	}
	// squeue fails for a job that it has forgotten. A copied folder has another's id, and not its directory.
	listed, _ := exec.CommandContext(ctx, "squeue", "--noheader", "--format=%Z", "--jobs="+string(id)).Output()
	first, _, _ := strings.Cut(string(listed), "\n")
	if !folder.SameFile(dir, first) {
		return ""
	}
	return string(id)
}
