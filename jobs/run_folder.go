package jobs

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"os"
	"slices"

	"dropflow/internal/output/folder"
	"dropflow/internal/output/naming"
	"dropflow/internal/output/quantity"
	"dropflow/internal/output/snapshotfile"
	"dropflow/jobs/internal/jobfile"
)

// A claim is rank 0's hold on a run's folder, and what it means to do there.
type claim struct {
	*folder.Folder
	options Options
	from    *folder.Saved // nil to start afresh
	source  string        // the snapshot that the ranks are to read, or ""
	start   *os.File      // the [start] snapshot, if one is needed
	inputs  folder.Inputs
	logs    []string          // the names of those that the run writes
	last    *quantity.Summary // of the newest snapshot, if this process has saved one and none has failed
}

// claimFolder locks the folder and finds whatever forbids the run. It changes nothing.
func (j *Job) claimFolder(o Options) (*claim, error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	held, err := folder.Claim(o.Folder)
	if err != nil {
		return nil, err
	}
	held.Warn = o.Warn
	c := &claim{Folder: held, options: o, logs: []string{naming.Steps}}
	if err = c.findSaved(); err == nil && c.from != nil {
		c.source, err = c.from.Path, j.checkContinues(c)
	}
	if err == nil && j.file.Problem.ChangesTopology() {
		c.logs = append(c.logs, naming.Events)
		err = c.CheckEvents()
	}
	if err == nil {
		err = c.collectInputs(j)
	}
	if err == nil {
		err = c.Identify(j.file.Text, c.source, c.from != nil)
	}
	if err != nil {
		c.release()
		return nil, err
	}
	return c, nil
}

// release does nothing on the ranks that have no claim.
func (c *claim) release() {
	if c == nil {
		return
	}
	if c.start != nil {
		_ = c.start.Close()
	}
	c.Release()
}

// findSaved looks for the file to resume from, and refuses a folder that the options do not allow.
func (c *claim) findSaved() (err error) {
	switch o := c.options; {
	case isFile(c.File(naming.Cases)):
		err = fmt.Errorf("%s holds a sweep; give its --sweep, or choose another folder", o.Folder)
	case o.ResumeFrom != "" && !isFile(o.ResumeFrom):
		err = fmt.Errorf("--resume-from needs one snapshot, such as %s, and %s is not a file",
			c.File(naming.Snapshots.Name(0)), o.ResumeFrom)
	case o.ResumeFrom != "":
		c.from, err = folder.Inspect(o.ResumeFrom)
	case o.Resume:
		c.from, err = folder.Newest(o.Folder, o.Warn)
	case !o.Overwrite && folder.HoldsRun(o.Folder):
		err = fmt.Errorf("%s already holds a run; go on with --resume, or replace it with --overwrite", o.Folder)
	}
	return err
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir()
}

// checkContinues refuses a job that is not the saved run's. A snapshot from elsewhere must also
// belong with the run that is in the folder.
func (j *Job) checkContinues(c *claim) error {
	if c.from.Time > j.file.Schedule.End*(1+1e-12) {
		return fmt.Errorf("%s is at t = %g, which is past time.end = %g", c.from.Path, c.from.Time, j.file.Schedule.End)
	}
	if err := j.checkPhysics(c.from); err != nil {
		return err
	}
	if c.Has(c.from) {
		if err := snapshotfile.FolderRun(c.options.Folder).Check(c.from.Path, c.from.Run); err != nil {
			return fmt.Errorf("%w; to go on from it, give another folder with -o", err)
		}
		return nil
	}
	resident, err := folder.Newest(c.options.Folder, c.Warn)
	if resident == nil {
		return err
	}
	return j.checkPhysics(resident)
}

func (j *Job) checkPhysics(saved *folder.Saved) error {
	former, err := jobfile.ReadPhysics(saved.Job)
	if err != nil {
		return fmt.Errorf("cannot read the job that %s was run with: %w", saved.Path, err)
	}
	if key := j.file.Physics().Difference(former); key != "" {
		return fmt.Errorf("cannot resume from %s: the job differs from that run's in %s; "+
			"to go on with other physics, name the snapshot in [start] and use another folder", saved.Path, key)
	}
	return nil
}

func (c *claim) collectInputs(j *Job) error {
	c.inputs = folder.Inputs{naming.Job: section(j.file.Text)}
	for name, content := range j.file.Inputs {
		c.inputs[name] = section(content)
	}
	if j.file.Start != "" && (c.from == nil || !isFile(c.File(jobfile.StartCopy))) {
		if err := c.openStart(j.file); err != nil && c.from == nil {
			return fmt.Errorf("start.snapshot: %w", err)
		}
	}
	return c.CheckInputs(c.inputs)
}

func section(content []byte) *io.SectionReader {
	return io.NewSectionReader(bytes.NewReader(content), 0, int64(len(content)))
}

// openStart holds the snapshot open, since it may belong to the run that is being overwritten.
func (c *claim) openStart(job *jobfile.File) error {
	path, err := job.StartSnapshot(c.Warn)
	if err != nil {
		return err
	}
	if c.start, err = os.Open(path); err != nil {
		return err
	}
	c.source = cmp.Or(c.source, path)
	info, err := c.start.Stat()
	if err == nil {
		c.inputs[jobfile.StartCopy] = io.NewSectionReader(c.start, 0, info.Size())
	}
	return err
}

// apply makes the first changes to the folder.
func (c *claim) apply() error {
	err := c.Check()
	if err != nil {
		return err
	}
	for _, name := range c.logs {
		c.WarnOfLostLog(name, c.from)
	}
	if c.options.Overwrite {
		err = c.Clear()
	} else {
		err = c.Rewind(c.from)
	}
	if err != nil {
		return err
	}
	return c.Install(c.inputs)
}

// result fills in what the run's last snapshot says. It reads the folder only if that is not one which this
// process has saved.
func (c *claim) result(r *Result) error {
	if err := c.Check(); err != nil {
		return err
	}
	if c.last != nil {
		r.Path = c.File(naming.Snapshots.Name(c.last.Step))
		c.last.Fill(&r.Last)
		return nil
	}
	paths, err := snapshotfile.List(c.options.Folder)
	for _, path := range slices.Backward(paths) {
		file, err := snapshotfile.Head(path)
		if err != nil {
			return err
		}
		if file.Run == c.Run {
			r.Path = path
			file.Fill(&r.Last)
			return nil
		}
	}
	return err
}
