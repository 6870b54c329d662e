package boundary

import (
	"math"
	"math/cmplx"
	"testing"

	"dropflow/internal/geometry/spatial"
	"dropflow/internal/model"
	"dropflow/parallel"
)

// flowers returns the neighbourhood of two curves r = 1 + depth·cos 5α, of so many panels each, and its arcs.
func flowers(panels int, depth float64) (*Env, *Neighbourhood, *Arcs) {
	problem := &model.Problem{Lattice: spatial.Lattice{Box: [2]float64{7, 3.5}}}
	env := NewEnv(problem, Machine{Comm: parallel.Single(), Team: parallel.NewTeam(1)})
	own, width := make([]Panel, 2*panels), 2*math.Pi/float64(panels)
	for k := range own {
		p := &own[k]
		p.Body = model.DropBody(k / panels)
		for j, node := range env.Rule.Nodes {
			alpha := width * (float64(k) + (1+node)/2)
			turn, r, slope, bend := cmplx.Rect(1, alpha), 1+depth*math.Cos(5*alpha), -5*depth*math.Sin(5*alpha), -25*depth*math.Cos(5*alpha)
			p.SetNode(j, complex(float64(k/panels), 0)*(3.1+0.7i)+complex(r, 0)*turn, complex(slope, r)*turn, complex(bend-r, 2*slope)*turn, width/2)
		}
		p.Finish(env.Rule)
	}
	var n Neighbourhood
	var arcs Arcs
	n.Gather(&env, own, NoMargin, env.ExtentOf(own, NoMargin))
	arcs.Build(&env, &n)
	return &env, &n, &arcs
}

func TestArcsFindTheGapsThatAllPanelsGive(t *testing.T) {
	const within = 1.5
	for _, depth := range []float64{0, 0.5} {
		for _, panels := range []int{30, 100} {
			env, n, arcs := flowers(panels, depth)
			found := 0
			for k := range n.Own {
				p, j := &n.Own[k], k%order
				want, _ := NearestFace(env.Rule, n.Facing(nil, p, within), p.Body, p.Points[j], p.Tangents[j], within)
				got := arcs.Gap(env.Rule, arcs.Near(nil, p, within), p.Body, p.Points[j], p.Tangents[j], within)
				if got.Body != want.Body || got.Width != want.Width && !(math.Abs(got.Width-want.Width) < 1e-9) {
					t.Errorf("depth %g, panel %d of %d: %v, not %v", depth, k, panels, got, want)
				}
				if want.Width < within {
					found++
				}
			}
			if found < panels/4 {
				t.Errorf("only %d gaps", found)
			}
		}
	}
}

func TestASearchGrowsAsTheLogarithmOfThePanels(t *testing.T) {
	visits := func(panels int, depth float64) float64 {
		env, n, arcs := flowers(panels, depth)
		total := 0
		for k := range n.Own {
			p := &n.Own[k]
			s := arcs.search(env.Rule, arcs.Near(nil, p, 1.5), p.Body, p.Points[0], p.Tangents[0], 1.5)
			total += s.visits
		}
		return float64(total) / float64(len(n.Own))
	}
	for _, depth := range []float64{0, 0.5} {
		if few, many := visits(128, depth), visits(4096, depth); many > 2*few {
			t.Errorf("depth %g: %.1f arcs a search with 32 times the panels, against %.1f", depth, many, few)
		}
	}
}
