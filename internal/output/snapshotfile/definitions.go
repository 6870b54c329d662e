package snapshotfile

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"dropflow/internal/model"
	"dropflow/internal/model/surface"
	"dropflow/internal/output/hdf5"
)

const definitionsPath = "/restart/definitions"

// definitions is the part of a problem that has text and lists in it. It is saved as JSON, which keeps every bit of a number.
// The tags here and below are part of the format. No struct of another package is saved, so renaming its fields loses nothing.
type definitions struct {
	Signals      []savedSignal          `json:"Signals"`
	Materials    []savedMaterial        `json:"Materials"`
	DriveSignals [2]model.SignalID      `json:"DriveSignals"`
	SolidSignals map[int]model.SignalID `json:"SolidSignals"`
	Exchange     [2]float64             `json:"Exchange"` // the rate and the equilibrium of the problem's own surfactant
}

type savedSignal struct {
	Times      []float64          `json:"Times"`
	Values     []float64          `json:"Values"`
	Expression string             `json:"Expression"`
	Constants  map[string]float64 `json:"Constants"`
	Span       float64            `json:"Span"`
}

type savedMaterial struct {
	BodyForce        [2]model.SignalID `json:"BodyForce"`
	Torque           model.SignalID    `json:"Torque"`
	Tension          float64           `json:"Tension"`
	SurfaceViscosity float64           `json:"SurfaceViscosity"`
	Surfactant       *savedSurfactant  `json:"Surfactant"`
	Clean            bool              `json:"Clean"`
	Group            int               `json:"Group"`
}

type savedSurfactant struct {
	Elasticity   float64 `json:"Elasticity"`
	Peclet       float64 `json:"Peclet"`
	Saturation   float64 `json:"Saturation"`
	ExchangeRate float64 `json:"ExchangeRate"`
	Equilibrium  float64 `json:"Equilibrium"`
}

// savedPeclet lets 0 stand for an infinite Péclet number, which neither JSON nor a snapshot holds. Its
// inverse would not give every finite one back to the bit.
func savedPeclet(peclet float64) float64 {
	if math.IsInf(peclet, 1) {
		return 0
	}
	return peclet
}

func restoredPeclet(saved float64) float64 { return cmp.Or(saved, math.Inf(1)) }

// definitionsOf returns no dataset for a problem that has no such part.
func definitionsOf(p *model.Problem) []hdf5.Array {
	d := definitions{DriveSignals: p.Drive.Signals, SolidSignals: map[int]model.SignalID{}}
	for _, s := range p.Signals {
		d.Signals = append(d.Signals, savedSignal{s.Times, s.Values, s.Expression, s.Constants, s.Span})
	}
	for _, m := range p.Materials {
		saved := savedMaterial{m.BodyForce, m.Torque, m.Tension, m.SurfaceViscosity, nil, m.Clean, m.Group}
		if s := m.Surfactant; s != nil {
			saved.Surfactant = &savedSurfactant{s.Elasticity, savedPeclet(s.Peclet), s.Saturation, s.ExchangeRate, s.Equilibrium}
		}
		d.Materials = append(d.Materials, saved)
	}
	for k, solid := range p.Solids {
		if solid.Signal != 0 {
			d.SolidSignals[k] = solid.Signal
		}
	}
	if s := p.Surfactant; s != nil {
		d.Exchange = [2]float64{s.ExchangeRate, s.Equilibrium}
	}
	if d.Signals == nil && d.Materials == nil && d.Exchange[0] == 0 {
		return nil
	}
	text, _ := json.Marshal(d) // it fails only on numbers that are not finite, and a job has none
	return []hdf5.Array{{Path: definitionsPath, Values: text}}
}

func (r *reader) definitions() (d definitions) {
	if r.file.data.Has(definitionsPath) {
		text := rows[byte](r, definitionsPath, 0, -1)
		r.err = cmp.Or(r.err, json.Unmarshal(text, &d))
	}
	return d
}

// addTo undoes definitionsOf, for a problem that has its solids and its surfactant.
func (d definitions) addTo(p *model.Problem) error {
	p.Drive.Signals = d.DriveSignals
	used := slices.Clone(d.DriveSignals[:])
	for _, s := range d.Signals {
		signal := model.Signal{Times: s.Times, Values: s.Values, Expression: s.Expression, Constants: s.Constants, Span: s.Span}
		if err := signal.Compile(); err != nil {
			return err
		}
		p.Signals = append(p.Signals, signal)
	}
	for _, m := range d.Materials {
		material := model.Material{BodyForce: m.BodyForce, Torque: m.Torque, Tension: m.Tension, SurfaceViscosity: m.SurfaceViscosity, Clean: m.Clean, Group: m.Group}
		if s := m.Surfactant; s != nil {
			material.Surfactant = &surface.Surfactant{Elasticity: s.Elasticity, Peclet: restoredPeclet(s.Peclet), Saturation: s.Saturation,
				ExchangeRate: s.ExchangeRate, Equilibrium: s.Equilibrium}
		}
		p.Materials, used = append(p.Materials, material), append(used, m.BodyForce[0], m.BodyForce[1], m.Torque)
	}
	for k := range p.Solids {
		p.Solids[k].Signal, used = d.SolidSignals[k], append(used, d.SolidSignals[k])
	}
	if s := p.Surfactant; s != nil {
		s.ExchangeRate, s.Equilibrium = d.Exchange[0], d.Exchange[1]
	}
	if slices.Min(used) < 0 || int(slices.Max(used)) > len(p.Signals) {
		return fmt.Errorf("dataset %s is out of range", definitionsPath)
	}
	return nil
}
