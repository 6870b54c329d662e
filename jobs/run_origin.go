package jobs

import (
	"fmt"
	"slices"

	"dropflow/internal/model"
	"dropflow/internal/refusal"
	"dropflow/internal/store"
	"dropflow/internal/teamwork"
	"dropflow/parallel"
)

// An origin is what a run sets out from, and the right to write its folder.
type origin struct {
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
	err := refusal.Agree(o.Comm, onFirstRank(o.Comm, func() (err error) {
		if from.claim, err = j.claimFolder(o); err == nil {
			source, from.resumed = from.claim.source(), from.claim.from != nil
			from.inFolder = from.resumed && from.claim.HasSnapshot(from.claim.from)
		}
		return err
	}))
	if err != nil {
		return nil, err
	}
	source = string(teamwork.Broadcast(o.Comm, 0, []byte(source)))
	from.resumed, from.inFolder = teamwork.Any(o.Comm, from.resumed), teamwork.Any(o.Comm, from.inFolder)
	switch {
	case from.resumed:
		from.state, from.stopReason, err = readState(source, o.Comm)
	case source != "":
		from.state.Drops, err = j.dropsFrom(source, o.Comm)
	default:
		from.state.Drops, err = j.drops(o.Comm)
	}
	if err = refusal.Agree(o.Comm, err); err != nil {
		from.release()
		return nil, err
	}
	return &from, nil
}

func (o *origin) release() {
	if o.claim != nil {
		o.claim.release()
	}
}

// readState returns a snapshot's state and stop reason. It is collective.
func readState(path string, comm *parallel.Comm) (model.State, string, error) {
	file, err := store.Open(path)
	if err == nil {
		defer func() { _ = file.Close() }()
	}
	if err = teamwork.Agree(comm, err); err != nil {
		return model.State{}, "", err
	}
	state, err := file.State(comm)
	return state, file.StopReason, err
}

// dropsFrom returns this rank's share of another run's drops, as the start of this job. Clean
// drops that meet surfactant get the default concentration. It is collective.
func (j *Job) dropsFrom(path string, comm *parallel.Comm) ([]model.Drop, error) {
	state, _, err := readState(path, comm)
	if err != nil {
		return nil, fmt.Errorf("start.snapshot: %w", err)
	}
	drops := make([]model.Drop, len(state.Drops))
	for k := range drops {
		drops[k] = j.startingDrop(&state.Drops[k])
	}
	// Overlaps can be found only among all the drops.
	return drops, onFirstRank(comm, func() error {
		whole := state
		if comm.Size() > 1 {
			if whole, _, err = readState(path, parallel.Single()); err != nil {
				return err
			}
		}
		all := make([]model.Drop, len(whole.Drops))
		for k := range all {
			all[k] = j.startingDrop(&whole.Drops[k])
		}
		return j.checkStart(all)
	})
}

func (j *Job) startingDrop(saved *model.Drop) model.Drop {
	d := model.Drop{ID: saved.ID, Curve: saved.Curve, ViscosityRatio: saved.ViscosityRatio, BodyForce: saved.BodyForce}
	if j.problem.Surfactant != nil {
		if d.Concentration = saved.Concentration; d.Concentration == nil {
			d.Concentration = slices.Repeat([]float64{1}, len(d.Points))
		}
	}
	return d
}
