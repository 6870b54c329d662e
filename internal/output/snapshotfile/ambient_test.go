package snapshotfile

import (
	"math/cmplx"
	"testing"

	"dropflow/internal/model"
	"dropflow/parallel"
)

func TestRoundTripInAnAmbientFlow(t *testing.T) {
	for _, unbounded := range []bool{false, true} {
		p := emptyBox()
		p.Ambient, p.Unbounded = &model.Ambient{}, unbounded
		want := stateOf(p, 2, 0)
		want.Flow.Gradient = model.Matrix{{1, 2}, {3, -1}}
		if !unbounded {
			want.Flow.Gradient, want.Flow.ShearStress, want.Strain = model.Shear(2), 3, 41.5
			want.StrainPast = model.StrainPast{Rows: [model.MaxOrder][2]float64{{0.09, 1}, 4: {0.05, 2}}, Count: 5, Order: 4}
		}
		f := opened(t, saved(t, 2, p, want))
		got, problem := must(f.State(parallel.Single())), must(f.Problem())
		if got.Strain != want.Strain || got.StrainPast != want.StrainPast || got.Flow.Gradient != want.Flow.Gradient || got.Flow.ShearStress != want.Flow.ShearStress {
			t.Errorf("strain %g with the past %v, gradient %v and stress %g", got.Strain, got.StrainPast, got.Flow.Gradient, got.Flow.ShearStress)
		}
		if problem.Unbounded != unbounded || problem.Ambient.Gradient != want.Flow.Gradient || f.Domain != p.Kind() {
			t.Errorf("problem %+v", problem)
		}
		// A starfish's centroid is its Origin.
		if fluids := 1 + 2i + want.Flow.Gradient.Apply(want.Drops[1].Origin); !(cmplx.Abs(got.Drops[1].Velocity[3]-fluids) < 1e-12) {
			t.Errorf("the saved velocity is %v, want %v", got.Drops[1].Velocity[3], fluids)
		}
	}
}
