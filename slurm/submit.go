package slurm

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"

	"dropflow/internal/model/inputerror"
	"dropflow/internal/output/folder"
)

// What Submit leaves in the folder.
const (
	scriptName = "dropflow.sbatch"
	idName     = ".dropflow-slurm-id"
)

// Submit checks a request, readies its folder, gives the script to sbatch and returns the job's id.
// A sweep that needs several job arrays has an id for each, one to a line. The script and SLURM's
// logs go in the folder. If the error wraps [jobs.ErrRefused], nothing was changed.
func Submit(ctx context.Context, r Request) (id string, err error) {
	p, err := r.plan()
	if err != nil {
		return "", err
	}
	if _, err := exec.LookPath("sbatch"); err != nil {
		return "", inputerror.Of(fmt.Errorf("%w; submit from a cluster's login node, or see the script with --dry-run", err))
	}
	if ids := queuedFor(ctx, p.Folder); ids != "" {
		return "", inputerror.Of(fmt.Errorf("job %s is still queued or running in %s; wait for it, or scancel it", ids, r.Folder))
	}
	if err := p.fitArrays(ctx); err != nil {
		return "", inputerror.Of(err)
	}
	// No run must be removed for a job that cannot start. Any other job is left to sbatch itself,
	// which queues some that a rehearsal refuses, as when their nodes are down.
	if err := p.fitMemory(ctx); err != nil && p.Overwrite {
		return "", inputerror.Of(err)
	}
	script, err := p.script(true)
	if err == nil {
		err = p.prepare(p.options())
	}
	if err == nil {
		err = folder.Replace(filepath.Join(p.Folder, scriptName), strings.NewReader(script))
	}
	if err != nil {
		return "", err
	}
	ids, err := p.enqueue(ctx)
	if err != nil {
		return "", err
	}
	_ = folder.Replace(filepath.Join(p.Folder, idName), strings.NewReader(strings.Join(ids, ","))) // the lock still guards the folder
	return strings.Join(ids, "\n"), nil
}

// fitMemory rehearses the job, and gives up the request for memory if that is what sbatch refuses.
// Some clusters forbid such requests, and some do not know their nodes' memory.
func (p *plan) fitMemory(ctx context.Context) error {
	option, refused := p.memoryOption(), p.rehearse(ctx)
	if refused == nil || option == "" {
		return refused
	}
	memory := p.memory
	p.memory = 0
	without := p.rehearse(ctx)
	if without != nil && without.Error() == refused.Error() {
		p.memory = memory
		return refused
	}
	p.Warn(fmt.Sprintf("SLURM refuses %s, so the job gets the default memory; it needs about %.2g GB at its start", option, memory/1e9))
	return without
}

// enqueue submits the folder's script, once for each array. If one fails, it cancels the others.
func (p *plan) enqueue(ctx context.Context) (ids []string, err error) {
	script, arrays := filepath.Join(p.Folder, scriptName), p.arrays()
	if len(arrays) <= 1 {
		id, err := p.sbatch(ctx, script)
		return []string{id}, err
	}
	for _, a := range arrays {
		id, err := p.sbatch(ctx, a.Option(), script, strconv.Itoa(a.First))
		if err != nil {
			return nil, withdraw(ctx, ids, err)
		}
		ids = append(ids, id)
	}
	return ids, nil
}

// withdraw cancels the arrays of a sweep that could not be submitted whole, and adds that to the cause.
func withdraw(ctx context.Context, ids []string, cause error) error {
	if len(ids) == 0 {
		return cause
	}
	outcome := "were cancelled; submit again with --resume"
	if exec.CommandContext(context.WithoutCancel(ctx), "scancel", ids...).Run() != nil {
		outcome = "could not be cancelled"
	}
	return fmt.Errorf("%w\nThe sweep's earlier arrays (%s) %s", cause, strings.Join(ids, " "), outcome)
}

// queuedFor returns the ids last submitted for a folder, if SLURM has not finished with them all.
func queuedFor(ctx context.Context, dir string) string {
	ids, err := os.ReadFile(filepath.Join(dir, idName))
	if err != nil {
		return ""
	}
	// squeue fails for a job that it has forgotten. A copied folder has another's id, and not its directory.
	listed, _ := exec.CommandContext(ctx, "squeue", "--noheader", "--format=%Z", "--jobs="+string(ids)).Output()
	first, _, _ := strings.Cut(string(listed), "\n")
	if !folder.SameFile(dir, first) {
		return ""
	}
	return strings.ReplaceAll(string(ids), ",", " ")
}
