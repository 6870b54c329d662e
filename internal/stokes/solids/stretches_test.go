package solids

import (
	"fmt"
	"math"
	"testing"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/numerics/quadrature"
	"dropflow/internal/stokes/domain"
	"dropflow/parallel"
)

// longChannel has wavy walls, of which the bottom one runs towards −x.
func longChannel(length float64) *model.Problem {
	p := &model.Problem{Capillary: 1, Numerics: model.Numerics{Spacing: 0.1}}
	for _, side := range []float64{-1, 1} {
		points := make([]complex128, 2*longWall)
		for j := range points {
			points[j] = complex(0, 0.2*math.Sin(2*math.Pi*50*float64(j)/float64(len(points))))
		}
		p.Solids = append(p.Solids, model.Solid{Curve: curve.Curve{Origin: complex(0, side), Points: points, Advance: side * length}})
	}
	p.FitBox()
	return p
}

func TestARankHoldsOnlyTheWallsNearItsStrip(t *testing.T) {
	const length, ranks = 400, 4
	problem, rule := longChannel(length), quadrature.NewRule()
	channel, err := domain.New(parallel.Single(), problem)
	if err != nil {
		t.Fatal(err)
	}
	whole := NewMesh(problem, channel, rule)
	err = parallel.InProcess(ranks, func(comm *parallel.Comm) error {
		m, err := NewSharedMesh(comm, problem, channel, rule)
		if err != nil {
			return err
		}
		var owned []Refinement
		for k, base := range m.Bases {
			if int(real(base.Middle)*ranks/length) == comm.Rank() {
				owned = append(owned, Unrefined(k))
			}
		}
		m.HoldStretches(comm, owned)
		if comm.Rank() == 0 {
			return nil
		}
		served := 0
		for _, base := range m.Bases {
			if m.Solids[base.Solid].stretch.Covers(base.From, base.To) {
				served++
			}
		}
		if served > 3*len(owned)/2 {
			return fmt.Errorf("rank %d holds %d base panels for its %d", comm.Rank(), served, len(owned))
		}
		for _, r := range owned {
			base := m.Bases[r.Base]
			got, _, _ := m.Solids[base.Solid].At(base.To)
			want, _, _ := whole.Solids[base.Solid].At(base.To)
			if !m.Solids[base.Solid].stretch.Covers(base.From, base.To) || got != want {
				return fmt.Errorf("rank %d lacks base panel %d, or has it end at %v and not %v", comm.Rank(), r.Base, got, want)
			}
		}
		return nil
	})
	if err != nil {
		t.Error(err)
	}
}
