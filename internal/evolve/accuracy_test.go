package evolve

import (
	"fmt"
	"math"
	"math/cmplx"
	"testing"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/model/surface"
)

func tilted(z complex128) float64 { return 1 + 0.3*real(z) }

// Any choice of points gives the same ∮ ρ z² ds, so runs on different meshes can be compared by it.
func secondMoment(d model.Drop) complex128 {
	var moment complex128
	for j, spacing := range frameOf(d).Spacings() {
		z := d.Origin + d.Points[j]
		moment += curve.Scale(spacing*d.Concentration[j], z*z)
	}
	return moment
}

func TestFourthOrderInTime(t *testing.T) {
	for _, peclet := range []float64{math.Inf(1), 10} {
		for _, graded := range []bool{false, true} {
			t.Run(fmt.Sprintf("Pe %g graded %v", peclet, graded), func(t *testing.T) {
				var moments []complex128
				for _, step := range []float64{0.04, 0.02, 0.01} {
					r := newTrial(field(vortex), 0.4, ellipse(0.5, 1, 0.5)).coat(surface.Surfactant{Peclet: peclet}, tilted)
					r.schedule.Tolerance, r.schedule.MaxStep = 1, step
					if !graded {
						r.fix(0.015)
					}
					state := r.run(t)
					if d := state.Drops[0]; graded != (unevenness(d) > 2) || state.Step != int(math.Round(0.4/step)) {
						t.Fatalf("%d steps, with spacings in a ratio of %v", state.Step, unevenness(d))
					}
					moments = append(moments, secondMoment(state.Drops[0]))
				}
				atLeast(t, "order", math.Log2(cmplx.Abs(moments[0]-moments[1])/cmplx.Abs(moments[1]-moments[2])), 3.8)
			})
		}
	}
}

// carriedByVortex returns the concentration at a point and a time, on a drop that began tilted as the circle of radius 0.7 about 1.
func carriedByVortex(z complex128, time float64) float64 {
	start := alongVortex(z, -time)
	tangent, spread := 1i*(start-1)/complex(cmplx.Abs(start-1), 0), 1+curve.Dot(start, start)
	// A neighbour further out turns more slowly.
	return tilted(start) / cmplx.Abs(tangent-complex(0, 2*time*curve.Dot(start, tangent)/(spread*spread))*start)
}

func TestDropAndSurfactantFollowAKnownFlow(t *testing.T) {
	const end = 3
	for name, spacing := range map[string]float64{"refined": 0, "fixed": 0.008} {
		t.Run(name, func(t *testing.T) {
			r := newTrial(field(vortex), end, ellipse(1, 0.7, 0.7)).coat(surface.Surfactant{Peclet: math.Inf(1)}, tilted)
			if spacing > 0 {
				r.fix(spacing)
			}
			state := r.run(t)
			d := state.Drops[0]
			atMost(t, "position error", worst(d, func(_ int, z complex128) float64 {
				return cmplx.Abs(alongVortex(z, -end)-1) - 0.7
			}), 5e-8)
			atMost(t, "concentration error", worst(d, func(j int, z complex128) float64 {
				return d.Concentration[j] - carriedByVortex(z, end)
			}), 1e-6)
			atMost(t, "area error", math.Abs(measures(d).Area/d.InitialArea-1), 1e-8)
			atMost(t, "mass error", math.Abs(frameOf(d).Integral(d.Concentration)/d.InitialMass-1), 2e-14)
			atMost(t, "rejected steps", state.Counters.RejectedSteps, 1)
		})
	}
}

func TestDiffusionOnACircle(t *testing.T) {
	byBoth(t, func(t *testing.T, method model.Method) {
		for _, peclet := range []float64{1e-6, 1, 100} {
			r := newTrial(field(still), peclet/4, ellipse(0, 1, 1)).by(method).coat(surface.Surfactant{Peclet: peclet},
				func(z complex128) float64 { return 1 + 0.5*real(z*z) })
			r.problem.Capillary = 1e9
			d := r.run(t).Drops[0]
			atMost(t, "error", worst(d, func(j int, z complex128) float64 {
				return d.Concentration[j] - 1 - 0.5*real(z*z)/math.E
			}), map[model.Method]float64{model.ARK4: 2e-8, model.BDF: 5e-8}[method])
		}
	})
}

func TestShapeModeDecaysAtTheRateOfLinearTheory(t *testing.T) {
	const amplitude, mode, end = 1e-5, 3, 2.0
	r := newStokesTrial(1, still, end, shape(0, 64, func(s float64) complex128 {
		return cmplx.Rect(1+amplitude*math.Cos(mode*s), s)
	}))
	r.schedule.Tolerance = 1e-11
	atMost(t, "error", worst(r.run(t).Drops[0], func(_ int, z complex128) float64 {
		return cmplx.Abs(z) - 1 - amplitude*math.Exp(-mode*end/4)*math.Cos(mode*cmplx.Phase(z))
	}), 1e-4*amplitude)
}

func TestTranslationIsExactFarFromTheOrigin(t *testing.T) {
	byBoth(t, func(t *testing.T, method model.Method) {
		const velocity = 3e5 - 4e5i
		r := newTrial(field(func(complex128) complex128 { return velocity }), 1e-3, ellipse(1e9, 1, 0.5)).by(method)
		r.coat(surface.Surfactant{Peclet: math.Inf(1)}, func(complex128) float64 { return 1 })
		state := r.run(t)
		d := state.Drops[0]
		atMost(t, "steps", state.Step, map[model.Method]int{model.ARK4: 20, model.BDF: 30}[method])
		atMost(t, "distance of the points' mean from Origin", cmplx.Abs(curve.Mean(d.Points)), 2e-7)
		atMost(t, "shape error", worst(d, func(j int, _ complex128) float64 {
			p := d.Origin - (1e9 + 1e-3*velocity) + d.Points[j]
			return math.Hypot(real(p), 2*imag(p)) - 1
		}), 1e-10)
	})
}

func TestScalingLengthAndTimeChangesNothing(t *testing.T) {
	run := func(length, time float64) (model.State, complex128) {
		r := newStokesTrial(time/length, func(z complex128) complex128 { return curve.Scale(1/time, shear(z)) },
			0.3*time, ellipse(complex(length, 0), 1.2*length, 0.8*length))
		r.coat(surface.Surfactant{Elasticity: 0.3, Peclet: 5 * time / (length * length)},
			func(z complex128) float64 { return tilted(curve.Scale(1/length, z)) })
		r.schedule.Interval, r.problem.Box = 0.1*time, [2]float64{length * r.problem.Box[0], length * r.problem.Box[1]}
		state := r.run(t)
		return state, curve.Scale(math.Pow(length, -3), secondMoment(state.Drops[0]))
	}
	unit, want := run(1, 1)
	for _, scale := range [][2]float64{{1e-6, 1e-6}, {1e6, 1e-6}, {1e-6, 1e6}, {1e6, 1e6}} {
		state, got := run(scale[0], scale[1])
		if state.Step != unit.Step || state.Counters != unit.Counters || len(state.Drops[0].Points) != len(unit.Drops[0].Points) {
			t.Errorf("scaled by %v: %d steps and %+v, want %d and %+v", scale, state.Step, state.Counters, unit.Step, unit.Counters)
		}
		atMost(t, "difference", cmplx.Abs(got/want-1), 1e-11)
	}
}
