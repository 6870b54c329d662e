package snapshotfile

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/parallel"
)

// particle returns a disc or an ellipse with all that is saved of it.
func particle(w *curve.Workspace, k int) model.Drop {
	outline := make([]complex128, 8)
	for j := range outline {
		sin, cos := math.Sincos(2 * math.Pi * float64(j) / float64(len(outline)))
		outline[j] = complex(0.1*cos, 0.1*sin/float64(1+k%2))
	}
	x := float64(k)
	d := model.NewParticle(w, k, curve.Curve{Points: outline})
	d.Particle.Unturned, d.Particle.First, d.Particle.Torque = w.Resample(d.Particle.Outline, 64+16*(k%3)), 0.01*x, -x
	d.BodyForce, d.Spacing, d.InitialArea, d.MeshAge, d.Order = complex(1, x), 0.01, 0.03, k%4, k%model.MaxOrder
	for row := range k % (model.MaxOrder + 1) {
		pose := []complex128{complex(x, float64(row)), complex(float64(row)/3, 0)}
		d.Fields[model.PastShape] = d.Fields[model.PastShape].With(0.1*float64(row), pose, model.MaxOrder)
	}
	d.SetMotion(complex(x, 1), 0.3*x)
	d.Place(complex(0.3*x, 0.1), 7+x)
	return d
}

func TestRoundTripOfParticles(t *testing.T) {
	var w curve.Workspace
	for _, c := range []struct{ drops, particles int }{{0, 1}, {3, 7}, {2, 500}} {
		p := emptyBox()
		want := stateOf(p, c.drops, 6)
		for k := range c.particles {
			want.Drops = append(want.Drops, particle(&w, k))
		}
		path, shares := saved(t, 3, p, want), make([]model.State, 4)
		err := parallel.InProcess(len(shares), func(comm *parallel.Comm) (err error) {
			shares[comm.Rank()], err = opened(t, path).State(comm)
			return err
		})
		var got []model.Drop
		for _, share := range shares {
			got = append(got, share.Drops...)
		}
		slices.SortFunc(got, model.ByID)
		if err != nil || fmt.Sprint(got) != fmt.Sprint(want.Drops) {
			t.Errorf("%+v did not come back to the bit (%v)", c, err)
		}
	}
}
