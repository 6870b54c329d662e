package jobs

import (
	"dropflow/internal/model"
	"dropflow/internal/model/inputerror"
	"dropflow/internal/output/snapshotfile"
	"dropflow/internal/ranks/collectives"
	"dropflow/parallel"
)

// An origin is what a run sets out from, and the right to write its folder.
type origin struct {
	job     *Job        // with the materials of its drops
	claim   *claim      // nil except on rank 0
	state   model.State // only Drops, unless resumed
	resumed bool
	// inFolder says that the state is one of the folder's snapshots already, with this reason.
	inFolder   bool
	stopReason string
}

// findOrigin makes every check that can refuse a run, and changes nothing. It is collective.
func (j *Job) findOrigin(o Options) (*origin, error) {
	var from origin
	var source string
	err := inputerror.Agree(o.Comm, onFirstRank(o.Comm, func() (err error) {
		if from.claim, err = j.claimFolder(o); err == nil {
			source, from.resumed = from.claim.source(), from.claim.from != nil
			from.inFolder = from.resumed && from.claim.HasSnapshot(from.claim.from)
		}
		return err
	}))
	if err != nil {
		return nil, err
	}
	source = string(o.Comm.Broadcast(0, []byte(source)))
	from.resumed, from.inFolder = collectives.Any(o.Comm, from.resumed), collectives.Any(o.Comm, from.inFolder)
	from.job, err = j.withMaterialsFrom(source)
	err = inputerror.Agree(o.Comm, err)
	switch {
	case err != nil:
	case from.resumed:
		err = withSnapshot(source, o.Comm, func(file *snapshotfile.File) (err error) {
			from.stopReason = file.StopReason
			from.state, err = file.State(o.Comm)
			return err
		})
	case source != "":
		from.state.Drops, err = from.job.dropsFrom(source, o.Comm)
	default:
		from.state.Drops, err = j.drops(o.Comm)
	}
	if err = inputerror.Agree(o.Comm, err); err != nil {
		from.release()
		return nil, err
	}
	return &from, nil
}

// runID is known on rank 0 only, which writes the files.
func (o *origin) runID() snapshotfile.RunID {
	if o.claim == nil {
		return ""
	}
	return o.claim.Run
}

func (o *origin) release() {
	if o.claim != nil {
		o.claim.release()
	}
}

// withSnapshot calls read if all ranks can open a snapshot. It is collective.
func withSnapshot(path string, comm *parallel.Comm, read func(*snapshotfile.File) error) error {
	file, err := snapshotfile.Open(path)
	if err == nil {
		defer func() { _ = file.Close() }()
	}
	if err = collectives.Agree(comm, err); err != nil {
		return err
	}
	return read(file)
}
