package layers

import (
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/cmplxs"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/geometry/spatial"
	"dropflow/internal/model"
	"dropflow/internal/stokes/boundary"
	"dropflow/internal/stokes/domain"
	"dropflow/parallel"
)

const nodes = 12 * order // on each body

// twoDrops returns the layers of two unit circles with a gap between them, across the edge of a box. Their double layers have the density x.
func twoDrops(t *testing.T, gap float64) (*Potentials, boundary.Crossing) {
	t.Helper()
	problem := &model.Problem{Lattice: spatial.Lattice{Box: [2]float64{7, 6}}, Capillary: 1, Numerics: model.Numerics{Tolerance: 1e-12}}
	env := boundary.NewEnv(problem, boundary.Machine{Comm: parallel.Single(), Team: parallel.NewTeam(2)})
	box, err := domain.New(env.Comm, problem)
	if err != nil {
		t.Fatal(err)
	}
	l := New(&env, box, problem.Numerics.Tolerance)
	if err := l.Replan(SumConfig(problem, 2*nodes, 4*math.Pi)); err != nil {
		t.Fatal(err)
	}
	l.Panels, l.HasDouble = make([]boundary.Panel, 2*nodes/order), true
	for k, origin := range []complex128{0.5 + 3i, 7.5 + 3i + cmplx.Rect(2+gap, 3)} {
		d, own := model.Drop{ID: k, ViscosityRatio: 2}, l.Panels[k*nodes/order:][:nodes/order]
		for j := range nodes {
			d.Points = append(d.Points, cmplx.Rect(1, 2*math.Pi*float64(j)/nodes))
		}
		env.LayDrop(new(curve.Workspace), own, &d, origin)
		for i := range own {
			own[i].ZeroModeOffset = -origin
		}
	}
	l.SetPoints()
	return l, l.CorrectMoving()
}

// whole returns the layers with their zero mode.
func whole(l *Potentials, level Level, x, force []complex128) []complex128 {
	u := make([]complex128, len(x))
	cmplxs.AddConst(l.Reduce(l.Sum(level, u, x, force)).ZeroMode, u)
	return u
}

// The double layer of a rigid motion is zero outside its curve, and half that motion on it. The single layer of the normal is zero.
func TestIdentitiesHoldAcrossAThinGap(t *testing.T) {
	for _, gap := range []float64{0.5, 1e-2, 1e-4} {
		l, _ := twoDrops(t, gap)
		x, force := make([]complex128, 2*nodes), make([]complex128, 2*nodes)
		for i, z := range l.Points[:nodes] {
			x[i] = 0.3 - 0.8i + 0.6i*(z+l.Panels[0].ZeroModeOffset)
		}
		u := whole(l, Full, x, nil)
		cmplxs.AddScaled(u, -0.5, x)
		if off := curve.Largest(u); !(off < 1e-10) {
			t.Errorf("with a gap of %g the double layer is off by %.1e", gap, off)
		}
		clear(x)
		copy(force, l.Normals[:nodes])
		if off := curve.Largest(whole(l, Full, x, force)[nodes:]); !(off < 1e-11) {
			t.Errorf("with a gap of %g the single layer is off by %.1e", gap, off)
		}
	}
}

func TestRoughSumsErrAsLittleAsTheySay(t *testing.T) {
	l, _ := twoDrops(t, 0.05)
	x := make([]complex128, 2*nodes)
	for i, n := range l.Normals {
		x[i] = n * n * n
	}
	exact := whole(l, Full, x, x)
	for level := Low; level <= Lowest; level++ {
		off := cmplxs.Distance(whole(l, level, x, x), exact, 2) / cmplxs.Norm(x, 2)
		if !(off < level.Error() && off > 1e-3*level.Error()) {
			t.Errorf("a sum that allows an error of %g has one of %g", level.Error(), off)
		}
	}
}

func TestTheCorrectionsFindFilmsAndCrossings(t *testing.T) {
	l, crossing := twoDrops(t, 0.01)
	_, films := l.Films()
	thinnest := 0.0
	for _, film := range films {
		thinnest = max(thinnest, film.Thinness)
	}
	if crossing.Found || math.Abs(thinnest*0.01-1) > 0.1 {
		t.Errorf("a gap of 0.01 is taken for one of %g, with the crossing %+v", 1/thinnest, crossing)
	}
	if _, crossing := twoDrops(t, -0.01); !crossing.Found {
		t.Error("no crossing is found between circles that overlap")
	}
}
