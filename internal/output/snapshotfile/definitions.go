package snapshotfile

import (
	"encoding/json"
	"fmt"
	"slices"

	"dropflow/internal/model"
	"dropflow/internal/output/hdf5"
)

const definitionsPath = "/restart/definitions"

// definitions is the part of a problem that has text and lists in it. It is saved as JSON, which keeps every bit of a number.
type definitions struct {
	Signals      []model.Signal
	Materials    []model.Material
	DriveSignals [2]model.SignalID
	SolidSignals map[int]model.SignalID
}

// definitionsOf returns no dataset for a problem that has no such part.
func definitionsOf(p *model.Problem) []hdf5.Dataset {
	if len(p.Signals) == 0 && len(p.Materials) == 0 {
		return nil
	}
	d := definitions{p.Signals, p.Materials, p.Drive.Signals, map[int]model.SignalID{}}
	for k, solid := range p.Solids {
		if solid.Signal != 0 {
			d.SolidSignals[k] = solid.Signal
		}
	}
	text, _ := json.Marshal(d) // it fails only on numbers that are not finite, and a job has none
	return []hdf5.Dataset{{Path: definitionsPath, Values: text}}
}

func (r *reader) definitions() (d definitions) {
	if r.err != nil || !r.file.data.Has(definitionsPath) {
		return d
	}
	text := rows[byte](r, definitionsPath, 0, -1)
	if r.err == nil {
		r.err = json.Unmarshal(text, &d)
	}
	for k := 0; k < len(d.Signals) && r.err == nil; k++ {
		r.err = d.Signals[k].Compile()
	}
	ids := slices.Clone(d.DriveSignals[:])
	for _, m := range d.Materials {
		ids = append(append(ids, m.BodyForce[:]...), m.Torque)
	}
	for _, id := range d.SolidSignals {
		ids = append(ids, id)
	}
	if r.err == nil && (slices.Min(ids) < 0 || int(slices.Max(ids)) > len(d.Signals)) {
		r.err = fmt.Errorf("dataset %s is out of range", definitionsPath)
	}
	return d
}

// addDefinitions completes a problem, and gives it the values of the snapshot's time.
func (r *reader) addDefinitions(p *model.Problem) {
	d := r.definitions()
	if r.err != nil {
		return
	}
	p.Signals, p.Materials, p.Drive.Signals = d.Signals, d.Materials, d.DriveSignals
	for k := range p.Solids {
		p.Solids[k].Signal = d.SolidSignals[k]
	}
	p.SetTime(model.Instant{Time: r.file.Time})
}
