package films

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/geometry/spatial"
	"dropflow/internal/model"
	"dropflow/internal/stokes/boundary"
	"dropflow/parallel"
)

const (
	nodes  = 12 * order // on each drop
	lambda = 9.
)

// pair returns the inverse for two unit circles 1e-3 apart, all of whose panels are in a film of the given amplification. The
// ranks take turns to own them. It also returns a rigid motion of the first circle, at this rank's nodes.
func pair(comm *parallel.Comm, amplification float64) (inverse *Inverse, motion []complex128) {
	env := boundary.NewEnv(&model.Problem{Lattice: spatial.Lattice{Box: [2]float64{20, 20}}}, boundary.Machine{Comm: comm, Team: parallel.NewTeam(1)})
	var panels []boundary.Panel
	var films []boundary.Film
	for k := comm.Rank(); k < 2; k += comm.Size() {
		d, own := model.Drop{ID: k, ViscosityRatio: lambda}, make([]boundary.Panel, nodes/order)
		for j := range nodes {
			d.Points = append(d.Points, cmplx.Rect(1, 2*math.Pi*float64(j)/nodes))
		}
		env.LayDrop(new(curve.Workspace), own, &d, complex(9+2.001*float64(k), 10))
		for _, p := range own {
			panels, films = append(panels, p), append(films, boundary.Film{Amplification: amplification, Across: model.DropBody(1 - k)})
			for _, z := range p.Points {
				motion = append(motion, curve.Scale(float64(1-k), 0.4+0.7i*(z-10i-9)))
			}
		}
	}
	inverse = New(&env)
	inverse.Build(panels, films)
	return inverse, motion
}

// The double layer of a rigid motion is zero outside its curve, so the equations multiply such a motion by 2/(λ + 1).
func TestAFilmIsInvertedOnAnyRanks(t *testing.T) {
	for _, ranks := range []int{1, 2, 3} {
		err := parallel.InProcess(ranks, func(comm *parallel.Comm) error {
			inverse, motion := pair(comm, 1e4)
			x := cmplxs.ScaleRealTo(make([]complex128, len(motion)), 2/(lambda+1), motion)
			inverse.Apply(x)
			if off := cmplxs.Distance(x, motion, math.Inf(1)); inverse.IsIdentity() || !(off < 1e-9) {
				return fmt.Errorf("on %d ranks the inverse is off by %g", ranks, off)
			}
			return nil
		})
		if err != nil {
			t.Error(err)
		}
	}
}

func TestAWideFilmIsLeftAlone(t *testing.T) {
	inverse, motion := pair(parallel.Single(), worthInverting/2)
	x := slices.Clone(motion)
	if inverse.Apply(x); !inverse.IsIdentity() || !slices.Equal(x, motion) {
		t.Error("the inverse is not the identity")
	}
}
