package jobs

import (
	"errors"

	"dropflow/internal/model/inputerror"
	"dropflow/internal/ranks/collectives"
)

// Validate checks the options, the folder and what the run would start from, as [Job.Run] does,
// and changes nothing. It leaves out the memory, since the run may be meant for another machine.
func (j *Job) Validate(o Options) error {
	from, err := j.findOrigin(o.complete())
	if err == nil {
		from.release()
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
	defer from.release()
	return collectives.Agree(o.Comm, onFirstRank(o.Comm, func() error {
		if from.resumed && !from.claim.Has(from.claim.from) {
			return inputerror.Of(errors.New("a run that starts later can resume only from its own folder"))
		}
		return from.claim.apply()
	}))
}
