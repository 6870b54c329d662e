package mesh

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"dropflow/internal/evolve/fault"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

func TestFieldsFollowADropOntoNewPoints(t *testing.T) {
	var w curve.Workspace
	problem := &model.Problem{Numerics: model.Numerics{Refine: true}}
	onNodes := func(d *model.Drop) []complex128 {
		return curve.Shifted(w.OnPanels(w.Coefficients(d.Points), d.Panels(), 0), d.Origin)
	}
	// Each field is the position itself, so it must be the new points' position afterwards.
	old := model.Drop{Curve: curve.Curve{Origin: 3}}
	for j := range 96 {
		sin, cos := math.Sincos(2 * math.Pi * float64(j) / 96)
		old.Points = append(old.Points, complex(cos, 0.7*sin))
	}
	old.Velocity = old.Positions()
	for name := range model.FieldCount {
		row := old.Positions()
		if name.OnNodes() {
			row = onNodes(&old)
		}
		old.Fields[name] = old.Fields[name].With(1, row, 1)
	}
	turned := func(*curve.Workspace, *model.Problem, Survey) ([]float64, fault.Fault) {
		fractions := equalFractions(160)
		floats.AddConst(0.3, fractions)
		return fractions, fault.Fault{}
	}
	d, changed, _ := NewMesher(problem).Remeshed(&w, Survey{Drop: &old, Frame: w.Frame(old.Curve)}, turned)
	if !changed || len(d.Points) != 160 || !cmplxs.EqualApprox(d.Velocity, d.Positions(), 1e-13) {
		t.Fatalf("%d points, or another velocity on them", len(d.Points))
	}
	for name := range model.FieldCount {
		want := d.Positions()
		if name.OnNodes() {
			want = onNodes(&d)
		}
		if f := d.Fields[name]; f.Times[0] != 1 || !cmplxs.EqualApprox(f.Rows[0], want, 1e-12) {
			t.Errorf("field %d is off by %g", name, cmplxs.Distance(f.Rows[0], want, math.Inf(1)))
		}
	}
}
