package snapshotfile

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"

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
	Exchange     [2]float64 // the rate and the equilibrium of the problem's own surfactant
}

// definitionsOf returns no dataset for a problem that has no such part.
func definitionsOf(p *model.Problem) []hdf5.Dataset {
	d := definitions{Signals: p.Signals, Materials: slices.Clone(p.Materials), DriveSignals: p.Drive.Signals, SolidSignals: map[int]model.SignalID{}}
	if s := p.Surfactant; s != nil {
		d.Exchange = [2]float64{s.ExchangeRate, s.Equilibrium}
	}
	if len(p.Signals) == 0 && len(p.Materials) == 0 && d.Exchange[0] == 0 {
		return nil
	}
	replacePeclet(d.Materials, math.Inf(1), 0)
	for k, solid := range p.Solids {
		if solid.Signal != 0 {
			d.SolidSignals[k] = solid.Signal
		}
	}
	text, _ := json.Marshal(d) // it fails only on numbers that are not finite, and a job has none
	return []hdf5.Dataset{{Path: definitionsPath, Values: text}}
}

// replacePeclet lets 0 stand for an infinite Péclet number, which JSON cannot hold.
func replacePeclet(materials []model.Material, from, to float64) {
	for k, m := range materials {
		if m.Surfactant != nil && m.Surfactant.Peclet == from {
			changed := *m.Surfactant
			changed.Peclet = to
			materials[k].Surfactant = &changed
		}
	}
}

// Groups returns their names, in the order in which the job first gives them.
func (f *File) Groups() ([]string, error) {
	r := reader{file: f}
	names := r.groups()
	return names, r.result()
}

// groups returns their names.
func (r *reader) groups() []string {
	if r.err != nil || !r.file.data.Has(groupsPath) {
		return nil
	}
	var names hdf5.Text
	r.err = r.file.data.ReadAttributes(hdf5.Attribute{Path: groupsPath, Value: &names})
	return strings.Split(string(names), "\n")
}

// checkMaterials makes sure that the file defines those of the drops.
func (r *reader) checkMaterials(drops []model.Drop) {
	defined := len(r.definitions().Materials)
	if r.err == nil && slices.ContainsFunc(drops, func(d model.Drop) bool { return d.Material < 0 || d.Material > defined }) {
		r.err = fmt.Errorf("dataset %s lacks a drop's material", definitionsPath)
	}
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
	replacePeclet(d.Materials, 0, math.Inf(1))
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
	p.Groups = r.groups()
	if s := p.Surfactant; s != nil {
		s.ExchangeRate, s.Equilibrium = d.Exchange[0], d.Exchange[1]
	}
	for k := range p.Solids {
		p.Solids[k].Signal = d.SolidSignals[k]
	}
	p.SetTime(model.Instant{Time: r.file.Time})
}
