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
	return snapshotfile.Read(path, func(file *snapshotfile.File) (float64, error) {
		drops, err1 := file.Drops()
		particles, err2 := file.Particles()
		areas := slices.Concat(drops.Numbers("/drops/area"), particles.Numbers("/particles/area"), []float64{math.Inf(1)})
		return math.Sqrt(slices.Min(areas) / math.Pi), cmp.Or(err1, err2)
	})
}

// withMaterialsFrom returns a job with [start] as it is for the drops of a snapshot: that of [start], or
// one of the job's own run. Any other job has its materials already.
func (j *Job) withMaterialsFrom(path string) (*Job, error) {
	if j.file.Start == "" {
		return j, nil
	}
	job, err := snapshotfile.Read(path, func(file *snapshotfile.File) (job Job, err error) {
		source, err := file.Problem()
		if err == nil {
			job.file, err = j.file.WithMaterialsOf(source)
		}
		if err == nil {
			job.file.InheritStrain(file.Strain)
		}
		return job, err
	})
	if err != nil {
		return nil, fmt.Errorf("start.snapshot: %w", err)
	}
	return &job, nil
}

// dropsFrom returns this rank's share of another run's bodies, as the start of this job. It is collective.
func (j *Job) dropsFrom(path string, comm *parallel.Comm) ([]model.Drop, error) {
	drops, err := j.readStart(path, comm)
	if err != nil {
		return nil, err
	}
	return drops, onFirstRank(comm, func() error {
		all := drops
		if comm.Size() > 1 { // overlaps can be found only among all the bodies
			if all, err = j.readStart(path, parallel.Single()); err != nil {
				return err
			}
		}
		return j.file.CheckStart(all)
	})
}

// readStart gives clean drops that meet surfactant the default concentration. It is collective.
func (j *Job) readStart(path string, comm *parallel.Comm) (drops []model.Drop, err error) {
	err = withSnapshot(path, comm, func(file *snapshotfile.File) (err error) {
		drops, err = file.Restarted(comm)
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("start.snapshot: %w", err)
	}
	for k := range drops {
		if d := &drops[k]; j.file.Problem.SurfactantOn(d) == nil {
			d.Concentration = nil
		} else if d.Concentration == nil {
			d.Concentration = slices.Repeat([]float64{1}, len(d.Points))
		}
	}
	return drops, nil
}
