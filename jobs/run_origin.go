package jobs

import (
	"errors"

	"dropflow/internal/model"
	"dropflow/internal/model/inputerror"
	"dropflow/internal/output/snapshotfile"
	"dropflow/internal/ranks/collectives"
	"dropflow/parallel"
)

// An origin is what a run sets out from, and the right to write its folder.
type origin struct {
	finding
	job        *Job        // with the materials of its drops
	claim      *claim      // nil except on rank 0
	state      model.State // only Drops, unless Resumed
	stopReason string      // of that state
}

// A finding is what rank 0 tells the others of the folder.
type finding struct {
	Run     snapshotfile.RunID
	Source  string // as in the claim
	Resumed bool
	// InFolder says that the state is one of the folder's snapshots already.
	InFolder bool
}

// findOrigin makes every check that can refuse a run, and changes nothing. It is collective.
func (j *Job) findOrigin(o Options) (from *origin, err error) {
	from = &origin{job: &Job{}}
	from.finding, err = collectives.FromFirst(o.Comm, func() (finding, error) {
		c, err := j.claimFolder(o)
		if err != nil {
			return finding{}, err
		}
		from.claim = c
		return finding{c.Run, c.source, c.from != nil, c.from != nil && c.HasSnapshot(c.from)}, nil
	})
	if err == nil {
		from.job.file, err = j.file.Inheriting(from.Source)
	}
	if err = inputerror.Agree(o.Comm, err); err == nil {
		err = inputerror.Agree(o.Comm, from.read(o.Comm))
	}
	if err != nil {
		from.claim.release()
		return nil, err
	}
	return from, nil
}

// read finds this rank's share of the state. It is collective.
func (o *origin) read(comm *parallel.Comm) (err error) {
	switch {
	case o.Resumed:
		var file *snapshotfile.File
		if file, err = snapshotfile.Open(o.Source); err == nil {
			defer func() { _ = file.Close() }()
		}
		if err = collectives.Agree(comm, err); err == nil {
			o.stopReason = file.StopReason
			o.state, err = file.State(comm)
		}
	case o.Source != "":
		o.state.Drops, err = o.job.file.StartDrops(o.Source, comm)
	default:
		o.state.Drops, err = o.job.drops(comm)
	}
	return err
}

// Validate checks the options, the folder and what the run would start from, as [Job.Run] does,
// and changes nothing. It leaves out the memory, since the run may be meant for another machine.
func (j *Job) Validate(o Options) error {
	from, err := j.findOrigin(o.complete())
	if err == nil {
		from.claim.release()
	}
	return err
}

// Prepare is for submitting to a queue. It validates, and puts the job and its inputs in the folder,
// so that their originals may change while it waits. To start, load the job.toml there and run it with Resume.
func (j *Job) Prepare(o Options) error {
	o = o.complete()
	from, err := j.findOrigin(o)
	if err != nil {
		return err
	}
	defer from.claim.release()
	return onFirstRank(o.Comm, func() error {
		if from.Resumed && !from.claim.Has(from.claim.from) {
			return inputerror.Of(errors.New("a run that starts later can resume only from its own folder"))
		}
		return from.claim.apply()
	})
}
