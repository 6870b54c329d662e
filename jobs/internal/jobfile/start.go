package jobfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"

	"dropflow/internal/model"
	"dropflow/internal/output/folder"
	"dropflow/internal/output/snapshotfile"
	"dropflow/internal/ranks/collectives"
	"dropflow/jobs/internal/document"
	"dropflow/jobs/internal/shape"
	"dropflow/parallel"
)

func (r *reader) readStart() {
	t := r.section("start")
	if !t.Given() {
		return
	}
	for _, key := range []string{"drop", "particle", "suspension"} {
		if r.root.HasAny(key) {
			t.Fault("", "takes the drops from a snapshot, so [[%s]] cannot be given too", key)
		}
	}
	t.Require("snapshot")
	if name := t.String("snapshot"); name != "" {
		r.Start = r.locate(name)
		t.Replace("snapshot", StartCopy)
	}
}

// StartSnapshot returns the snapshot that [start] names: that path, or a folder's last whole one.
func (f *File) StartSnapshot(warn func(string)) (string, error) {
	if info, err := os.Stat(f.Start); err == nil && !info.IsDir() {
		return f.Start, nil
	}
	saved, err := folder.Newest(filepath.Clean(f.Start), warn)
	if saved == nil {
		return "", errors.Join(err, fmt.Errorf("found no snapshot in %s", f.Start))
	}
	return saved.Path, nil
}

// smallestAtStart returns the smallest radius of the drops and particles that [start] names: +Inf if there are none,
// and NaN if they cannot be read.
func (r *reader) smallestAtStart() float64 {
	var areas []float64
	path, err := r.StartSnapshot(func(string) {})
	if err == nil {
		areas, err = snapshotfile.Read(path, func(file *snapshotfile.File) ([]float64, error) {
			drops, err1 := file.Drops()
			particles, err2 := file.Particles()
			return slices.Concat(drops.Numbers("/drops/area"), particles.Numbers("/particles/area")), cmp.Or(err1, err2)
		})
	}
	if err != nil {
		r.doc.Fault("start.snapshot", "%v", err)
		return math.NaN()
	}
	return math.Sqrt(slices.Min(append(areas, math.Inf(1))) / math.Pi)
}

// Inheriting returns a job with [start] as it is for the drops of a snapshot: that of [start], or one of the job's own run.
// It takes their materials, whose body forces and torques follow the new run's time, and the strain of a sheared box
// unless the job gives one. Any other job is complete already.
func (f *File) Inheriting(path string) (*File, error) {
	if f.Start == "" {
		return f, nil
	}
	file, p := *f, *f.Problem
	file.Problem = &p
	source, err := snapshotfile.Read(path, func(saved *snapshotfile.File) (*model.Problem, error) {
		if p.IsSheared() && !f.StrainIsGiven {
			p.Ambient = new(*p.Ambient)
			p.Ambient.Strain = saved.Strain
		}
		return saved.Problem()
	})
	if err != nil {
		return nil, fmt.Errorf("start.snapshot: %w", err)
	}
	p.Materials, p.Groups, p.Signals = slices.Clone(source.Materials), source.Groups, slices.Clone(p.Signals)
	taken := map[model.SignalID]model.SignalID{}
	for k := range p.Materials {
		for _, slot := range p.Materials[k].Signals() {
			id := *slot
			if id != 0 && taken[id] == 0 {
				signal := source.Signals[id-1]
				if err := signal.Survey(f.Schedule.End); err != nil {
					return nil, fmt.Errorf("start.snapshot: the bodies' body_force or torque, %s, %w", signal.Expression, err)
				}
				p.Signals = append(p.Signals, signal)
				taken[id] = model.SignalID(len(p.Signals))
			}
			*slot = taken[id]
		}
	}
	return &file, nil
}

// StartDrops returns this rank's share of the bodies of a snapshot, as the start of the job. Clean drops that meet
// surfactant get the default concentration. It is collective.
func (f *File) StartDrops(path string, comm *parallel.Comm) ([]model.Drop, error) {
	var drops []model.Drop
	file, err := snapshotfile.Open(path)
	if err == nil {
		defer func() { _ = file.Close() }()
	}
	if err = collectives.Agree(comm, err); err == nil {
		drops, err = file.Restarted(comm)
	}
	if err != nil {
		return nil, fmt.Errorf("start.snapshot: %w", err)
	}
	for k := range drops {
		if d := &drops[k]; f.Problem.SurfactantOn(d) == nil {
			d.Concentration = nil
		} else if d.Concentration == nil {
			d.Concentration = slices.Repeat([]float64{1}, len(d.Points))
		}
	}
	switch {
	case comm.Size() == 1:
		err = f.checkStart(drops)
	case comm.Rank() == 0: // overlaps can be found only among all the bodies
		_, err = f.StartDrops(path, parallel.Single())
	}
	return drops, err
}

// checkStart gives the drops of [start], all of them and in order, the checks that a job's own would get.
func (f *File) checkStart(start []model.Drop) error {
	r := reader{File: new(*f), doc: &document.Document{Name: "start.snapshot"}, boxed: true}
	r.drops = make([]drop, len(start))
	for k := range start {
		d, saved := &r.drops[k], &start[k]
		var err error
		d.id = saved.ID
		d.Shape, err = shape.Sampled(&r.workspace, saved.Curve)
		if err == nil && f.Problem.Unbounded && (saved.BodyForce != 0 || f.Problem.Material(saved).BodyForce != [2]model.SignalID{}) {
			err = errors.New("it has a body_force, and the unbounded plane allows no net force; use a [domain]")
		}
		if surfactant := f.Problem.SurfactantOn(saved); err == nil && surfactant != nil {
			err = checkProfile(&r.workspace, surfactant, saved)
		}
		if err != nil {
			r.doc.Fault(d.title(), "%v", err)
		}
		if err != nil || !r.checkScale(body{Body: d.Body, key: d.title()}) {
			return r.doc.Err()
		}
	}
	r.checkStop()
	r.checkPoints(nil)
	r.checkSpread()
	r.checkClashes()
	return r.doc.Err()
}
