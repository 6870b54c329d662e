package snapshotfile

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/model/surface"
	"dropflow/parallel"
)

func sample(n int, z func(alpha float64) complex128) []complex128 {
	points := make([]complex128, n)
	for j := range points {
		points[j] = z(2 * math.Pi * float64(j) / float64(n))
	}
	return points
}

func starfish(alpha float64) complex128 { return cmplx.Rect(0.3+0.12*math.Cos(5*alpha), alpha) }

// channel has a spinning disc, a bottom wall that overhangs the side of the box, and a sliding top wall.
// No field is zero, so that a round trip shows any that is not saved.
func channel() *model.Problem {
	overhang := func(alpha float64) complex128 { return complex(0.9*math.Sin(2*alpha), -2+0.5*math.Sin(alpha)) }
	p := &model.Problem{
		Solids: []model.Solid{
			{Curve: curve.Curve{Origin: 11 + 1i, Points: sample(64, func(a float64) complex128 { return cmplx.Rect(0.5, a) })}, Spin: 2},
			{Curve: curve.Curve{Origin: 8, Points: sample(64, overhang), Advance: -8}},
			{Curve: curve.Curve{Origin: 2i, Points: make([]complex128, 64), Advance: 8}, Slide: 0.25},
		},
		Capillary:  0.7,
		Drive:      model.Drive{Kind: model.FlowRate, Value: 1.5},
		Surfactant: &surface.Surfactant{Elasticity: 0.2, Peclet: 49, Saturation: 3},
		Contact:    &model.Contact{Range: 0.01, Strength: 2},
		Numerics:   model.Numerics{Spacing: 0.1, Refine: true, Tolerance: 1e-9, TimeTolerance: 1e-7, KaiserBessel: true},
	}
	p.FitBox()
	for k := range p.Solids {
		p.Solids[k].Measured = nil // a file does not keep it
	}
	return p
}

// stateOf makes up a state with starfish drops, which translate at 1 + 2i and whose IDs have gaps.
func stateOf(p *model.Problem, drops, panelsPerSolid int) model.State {
	s := model.State{
		Time: 0.1, Step: 7, StepSize: 0.01, LastError: 0.4, MeshWear: 0.25,
		Stresses: [model.MaxOrder + 1][3]float64{{0.1, 2, -1.5}, 5: {0.05, 1, 3}}, Topology: model.Topology{Aftermath: 4},
		Counters: model.Counters{VelocitySolves: 43, GMRESIterations: 500, RejectedSteps: 1},
		Flow:     model.Flow{PressureGradient: -3, DropStress: [2][2]float64{{1, 2}, {3, 4}}, RelativeViscosity: 1.2, MinGap: 0.05},
	}
	if s.Flow.FlowRate = 1.5; !p.IsChannel() {
		s.Flow.FlowRate, s.Flow.MeanVelocity = 0, 1-1i
	}
	random := rand.New(rand.NewPCG(1, 2))
	for id := range drops {
		n := 64 + 16*(id%3)
		d := model.Drop{
			ID: 3*id + 2, Curve: curve.Curve{Origin: complex(100*random.Float64(), random.Float64()-1), Points: sample(n, starfish)},
			Velocity: sample(n, func(float64) complex128 { return 1 + 2i }), ViscosityRatio: random.Float64(), BodyForce: 3i,
			Spacing: 0.03, InitialArea: 0.3, InitialMass: 2, AreaCorrection: 1e-7, MeshAge: 3, Generation: 2, Order: id % 4,
		}
		past := func(row func(alpha float64) complex128) (f model.Field) {
			for range id % (model.MaxOrder + 1) {
				f = f.With(-random.Float64(), sample(n, row), model.MaxOrder)
			}
			return f
		}
		d.Fields[model.PastShape] = past(func(a float64) complex128 { return complex(a, random.Float64()) })
		if p.Surfactant != nil {
			d.Concentration = curve.Real(sample(n, func(a float64) complex128 { return complex(1+0.5*math.Cos(a), 0) }))
			d.Fields[model.PastPressure] = d.Fields[model.PastShape].Mapped(func(row []complex128) []complex128 { return curve.Complex(curve.Real(row)) })
		}
		s.Drops = append(s.Drops, d)
	}
	for k, solid := range p.Solids {
		s.Flow.Forces, s.Flow.Torques = append(s.Flow.Forces, complex(float64(k), 1)), append(s.Flow.Torques, float64(k+1))
		s.Flow.ContactForces = append(s.Flow.ContactForces, complex(2, float64(k)))
		s.Flow.Panels = append(s.Flow.Panels, panelsOf(k, solid.Curve, panelsPerSolid)...)
	}
	return s
}

func panelsOf(solid int, c curve.Curve, count int) []model.SolidPanel {
	var w curve.Workspace
	trace, panels := w.Trace(c), make([]model.SolidPanel, count)
	nodes, weights := make([]float64, model.PanelNodes), make([]float64, model.PanelNodes)
	quad.Legendre{}.FixedLocations(nodes, weights, 0, 1)
	slices.Sort(nodes)
	for i := range panels {
		panels[i] = model.SolidPanel{Solid: solid, Index: i}
		for j, node := range nodes {
			z, _, _ := trace.At(2 * math.Pi * (float64(i) + node) / float64(count))
			panels[i].Nodes[j] = c.Origin + z
		}
	}
	return panels
}

// write saves states with one writer on each rank, dealing out the drops and panels backwards.
func write(ranks int, p *model.Problem, paths []string, states ...model.State) error {
	return parallel.InProcess(ranks, func(comm *parallel.Comm) (failure error) {
		w := NewWriter(p, []byte("# the job\n"), "0123456789abcdef", comm, parallel.NewTeam(1+comm.Rank()%2))
		for i, state := range states {
			state.Drops, state.Flow.Panels = dealt(state.Drops, comm), dealt(state.Flow.Panels, comm)
			w.Write(paths[i], state, "end", func(err error) { failure = err })
		}
		w.Close()
		return failure
	})
}

func dealt[T any](items []T, comm *parallel.Comm) (own []T) {
	for i := len(items) - 1 - comm.Rank(); i >= 0; i -= comm.Size() {
		own = append(own, items[i])
	}
	return own
}

func saved(t testing.TB, ranks int, p *model.Problem, state model.State) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "step_00000007.hdf")
	if err := write(ranks, p, []string{path}, state); err != nil {
		t.Fatal(err)
	}
	return path
}

func opened(t testing.TB, path string) *File {
	t.Helper()
	f, err := Open(path)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = f.Close() })
	return f
}

// must returns a result that the test has no reason to doubt.
func must[T any](result T, err error) T {
	if err != nil {
		panic(err)
	}
	return result
}
