package snapshotfile

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"dropflow/internal/model"
	"dropflow/internal/model/formula"
	"dropflow/internal/model/surface"
	"dropflow/parallel"
)

// This text is the format, as it has been released. It must never change.
const savedDefinitions = `{"Signals":[{"Times":[1,2],"Values":[3,4],"Expression":"a*t","Constants":{"a":5},"Span":6}],` +
	`"Materials":[{"BodyForce":[0,1],"Torque":1,"Tension":7,"SurfaceViscosity":8,` +
	`"Surfactant":{"Elasticity":9,"Peclet":0,"Saturation":10,"ExchangeRate":11,"Equilibrium":12},"Clean":true,"Group":2}],` +
	`"DriveSignals":[1,0],"SolidSignals":{"2":1},"Exchange":[13,14]}`

func defined(t *testing.T) *model.Problem {
	t.Helper()
	p := channel()
	p.Signals = []model.Signal{{Times: []float64{1, 2}, Values: []float64{3, 4}, Expression: "a*t", Constants: formula.Constants{"a": 5}, Span: 6}}
	if err := p.Signals[0].Compile(); err != nil {
		t.Fatal(err)
	}
	p.Materials = []model.Material{{BodyForce: [2]model.SignalID{0, 1}, Torque: 1, Tension: 7, SurfaceViscosity: 8, Clean: true, Group: 2,
		Surfactant: &surface.Surfactant{Elasticity: 9, Peclet: math.Inf(1), Saturation: 10, ExchangeRate: 11, Equilibrium: 12}}}
	p.Groups, p.Drive.Signals[0], p.Solids[2].Signal = []string{"a", "b"}, 1, 1
	p.Surfactant.ExchangeRate, p.Surfactant.Equilibrium = 13, 14
	return p
}

func TestDefinitionsKeepTheirNamesAndComeBackWhole(t *testing.T) {
	want := defined(t)
	// A field that is added to one of these must be saved, and so must be set in the fixture.
	for _, value := range []any{want.Signals[0], want.Materials[0], *want.Materials[0].Surfactant} {
		for field, v := range reflect.ValueOf(value).Fields() {
			if v.IsZero() {
				t.Errorf("%T.%s is not in the round trip", value, field.Name)
			}
		}
	}
	f := opened(t, saved(t, 1, want, stateOf(want, 1, 4)))
	if text := rows[byte](f.checkedReader(), definitionsPath, 0, -1); string(text) != savedDefinitions {
		t.Errorf("the definitions are saved as\n%s\nwant\n%s", text, savedDefinitions)
	}
	got := must(f.Problem())
	if got.Drive.Value != 0.5 {
		t.Errorf("the drive is %v, want its signal's value at the snapshot's time", got.Drive.Value)
	}
	want.SetTime(model.Instant{Time: f.Time})
	want.Signals = nil // a compiled expression cannot be compared, so the signals are saved again
	if again := definitionsOf(got)[0].Values.([]byte); string(again) != savedDefinitions {
		t.Errorf("read and saved again, the definitions are\n%s", again)
	}
	if got.Signals = nil; !reflect.DeepEqual(got, want) {
		t.Errorf("problem %+v, want %+v", got, want)
	}
}

func TestMissingSignalOrMaterialIsRefused(t *testing.T) {
	p := defined(t)
	p.Materials[0].Torque = 2
	if _, err := opened(t, saved(t, 1, p, stateOf(p, 1, 4))).Problem(); err == nil || !strings.Contains(err.Error(), "out of range") {
		t.Errorf("a signal that is not defined gave the error %v", err)
	}
	f := opened(t, saved(t, 1, channel(), stateOf(channel(), 1, 4)))
	r := f.checkedReader()
	drops := r.file.layout().drops()
	drops.fields = append(drops.fields, newField(CurvaturePath, drops.ragged[0], nil, func(d *record, _ []float64) { d.Material = 1 }))
	if r.bodies(drops, parallel.Single()); r.err == nil || !strings.Contains(r.err.Error(), "lacks a body's material") {
		t.Errorf("a material that is not defined gave the error %v", r.err)
	}
}
