package jobs

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"dropflow/internal/model"
	"dropflow/internal/output/folder"
	"dropflow/internal/output/quantity"
	"dropflow/internal/output/snapshotfile"
	"dropflow/parallel"
)

// startSnapshot returns the snapshot that [start] names: that path, or a folder's last whole one.
func startSnapshot(path string, warn func(string)) (string, error) {
	if isFile(path) {
		return path, nil
	}
	saved, err := folder.Newest(filepath.Clean(path), warn)
	if saved == nil {
		return "", errors.Join(err, fmt.Errorf("found no snapshot in %s", path))
	}
	return saved.Path, nil
}

// smallestRadius returns that of the drops and particles that [start] names, or +Inf if there are none.
func smallestRadius(start string) (float64, error) {
	path, err := startSnapshot(start, func(string) {})
	if err != nil {
		return 0, err
	}
	file, err := snapshotfile.Open(path)
	if err != nil {
		return 0, err
	}
	drops, err1 := file.Drops()
	particles, err2 := file.Particles()
	area := math.Inf(1)
	for _, bodies := range []quantity.Table{drops, particles} {
		for k := range bodies.Rows() {
			var body struct{ Area float64 }
			bodies.Fill(&body, k)
			area = min(area, body.Area)
		}
	}
	return math.Sqrt(area / math.Pi), errors.Join(cmp.Or(err1, err2), file.Close())
}

// withMaterialsFrom returns a job with [start] as it is for the drops of a snapshot: that of [start], or
// one of the job's own run. Any other job has its materials already.
func (j *Job) withMaterialsFrom(path string) (*Job, error) {
	if j.file.Start == "" {
		return j, nil
	}
	file, err := snapshotfile.Open(path)
	if err != nil {
		return nil, fmt.Errorf("start.snapshot: %w", err)
	}
	source, err := file.Problem()
	var job Job
	if err = errors.Join(err, file.Close()); err == nil {
		job.file, err = j.file.WithMaterialsOf(source)
	}
	if err == nil {
		job.file.InheritStrain(file.Strain)
	}
	if err != nil {
		return nil, fmt.Errorf("start.snapshot: %w", err)
	}
	return &job, nil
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
		return j.file.CheckStart(all)
	})
}

func (j *Job) startingDrop(saved *model.Drop) model.Drop {
	if saved.IsParticle() {
		return saved.Restarted()
	}
	d := model.Drop{ID: saved.ID, Curve: saved.Curve, ViscosityRatio: saved.ViscosityRatio, BodyForce: saved.BodyForce, Material: saved.Material}
	if j.file.Problem.SurfactantOn(&d) != nil {
		if d.Concentration = saved.Concentration; d.Concentration == nil {
			d.Concentration = slices.Repeat([]float64{1}, len(d.Points))
		}
	}
	return d
}
