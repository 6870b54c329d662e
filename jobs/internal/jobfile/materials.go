package jobfile

import (
	"fmt"
	"slices"

	"dropflow/internal/model"
)

// addMaterial returns the number that drops of a material have.
func (r *reader) addMaterial(m model.Material) int {
	if m == (model.Material{}) {
		return 0
	}
	r.Problem.Materials = append(r.Problem.Materials, m)
	return len(r.Problem.Materials)
}

// WithMaterialsOf returns the job with the materials of the problem whose drops [start] takes. Their body
// forces and torques follow the new run's time.
func (f *File) WithMaterialsOf(source *model.Problem) (*File, error) {
	file, p := *f, *f.Problem
	file.Problem, p.Materials, p.Signals = &p, slices.Clone(source.Materials), slices.Clone(p.Signals)
	taken := map[model.SignalID]model.SignalID{}
	for k := range p.Materials {
		for _, slot := range p.Materials[k].Signals() {
			id := *slot
			if id != 0 && taken[id] == 0 {
				signal := source.Signals[id-1]
				if err := signal.Survey(f.Schedule.End); err != nil {
					return nil, fmt.Errorf("the bodies' body_force or torque, %s, %w", signal.Expression, err)
				}
				p.Signals = append(p.Signals, signal)
				taken[id] = model.SignalID(len(p.Signals))
			}
			*slot = taken[id]
		}
	}
	return &file, nil
}
