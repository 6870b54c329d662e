package evolve

import (
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"dropflow/internal/accuracy"
	"dropflow/internal/evolve/mesh"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/model/surface"
	"dropflow/parallel"
)

// errorOfPanels interpolates samples to Gauss–Legendre panels and back, as the solver does.
func errorOfPanels(samples []complex128) float64 {
	const order = model.PanelNodes
	nodes, function, largest := make([]float64, order), new(curve.Workspace).Interpolate(samples), 0.0
	quad.Legendre{}.FixedLocations(nodes, make([]float64, order), 0, order)
	for j, want := range samples {
		var got complex128
		for i, node := range nodes {
			value, _, _ := function.At((float64(j-j%order) + node) * 2 * math.Pi / float64(len(samples)))
			for k, other := range nodes {
				if k != i {
					value = curve.Scale((float64(j%order)-other)/(node-other), value)
				}
			}
			got += value
		}
		largest = max(largest, cmplx.Abs(got-want))
	}
	return largest
}

func TestStartingMeshMeetsTheToleranceWithFewPoints(t *testing.T) {
	for _, tolerance := range []float64{1e-5, 1e-8, 1e-10} {
		for _, width := range []float64{1, 0.5, 0.1} {
			var counts []int
			for _, refine := range []bool{true, false} {
				r := newTrial(field(still), 0, ellipse(3, 1, width)).coat(surface.Surfactant{}, tilted)
				r.problem.Numerics = model.Numerics{Refine: refine, TimeTolerance: tolerance, Tolerance: tolerance / 100}
				d := r.run(t).Drops[0]
				counts = append(counts, len(d.Points))
				atMost(t, "error of the tangent on panels", errorOfPanels(frameOf(d).Tangent), 10*tolerance)
				atMost(t, "distance from the ellipse", worst(d, func(_ int, z complex128) float64 {
					return math.Hypot(real(z)-3, imag(z)/width) - 1
				}), 1e-13)
				atMost(t, "concentration error", worst(d, func(j int, z complex128) float64 { return d.Concentration[j] - tilted(z) }), 1e-12)
				atMost(t, "area error", math.Abs(d.InitialArea/(math.Pi*width)-1), 1e-12)
				if !refine {
					atMost(t, "unevenness", unevenness(d), 1+1e-8)
				}
			}
			t.Logf("tolerance %g, width %g: %d points graded, %d uniform", tolerance, width, counts[0], counts[1])
			problem := model.Problem{Numerics: model.Numerics{TimeTolerance: tolerance}}
			if width == 1 && (counts[0] != accuracy.Of(&problem).FewestPoints() || counts[1] != model.MinPoints) || width == 0.1 && 4*counts[0] > counts[1] {
				t.Errorf("too many points")
			}
		}
	}
}

func TestPatchOfSurfactantOnAFinelySampledCircleGetsThePoints(t *testing.T) {
	patch := func(z complex128) float64 { return 1 + math.Exp(-1e3*curve.Dot(z-1i, z-1i)) }
	r := newTrial(field(still), 0, shape(0, 4096, func(s float64) complex128 { return cmplx.Rect(1, s) }))
	d := r.coat(surface.Surfactant{}, patch).run(t).Drops[0]
	atMost(t, "points", len(d.Points), 256)
	atMost(t, "error on panels", errorOfPanels(curve.Complex(d.Concentration)), 2e-7)
	atMost(t, "concentration error", worst(d, func(j int, z complex128) float64 { return d.Concentration[j] - patch(z) }), 1e-12)
}

func TestFixedSpacingIsHeld(t *testing.T) { byBoth(t, fixedSpacingIsHeld) }

func fixedSpacingIsHeld(t *testing.T, method model.Method) {
	const spacing = 0.02
	for _, d := range []model.Drop{ellipse(0, 1, 1), ellipse(0, 0.6, 1.6)} { // one grows, one shrinks
		r := newTrial(field(extension), 0.5, d).fix(spacing).by(method)
		before, counts, remeshings := d, map[int]bool{}, 0
		r.remeshed = func(model.State) { remeshings++ }
		r.watch = func(state model.State) {
			before = state.Drops[0]
			n, count := len(before.Points), measures(before).Perimeter/spacing
			if counts[n] = true; n%model.PanelNodes != 0 || float64(n) < count || float64(n) > count+24 || unevenness(before) > 1+1e-5 {
				t.Fatalf("%d points where the spacing asks for %v, with unevenness %v", n, count, unevenness(before))
			}
		}
		if r.run(t); remeshings == 0 || remeshings != len(counts)-1 || len(r.warnings) > 0 {
			t.Errorf("%d remeshings for %d counts; warnings %q", remeshings, len(counts), r.warnings)
		}
	}
}

func TestPointsComeAndGoWithTheCurvature(t *testing.T) { byBoth(t, pointsComeAndGoWithTheCurvature) }

func pointsComeAndGoWithTheCurvature(t *testing.T, method model.Method) {
	r := newTrial(field(extension), 2, ellipse(0, 1/math.E, math.E)).by(method)
	r.problem.Numerics.Spacing = 0.09
	var counts []int
	remeshings := 0
	r.remeshed = func(model.State) { remeshings++ }
	r.watch = func(state model.State) {
		counts = append(counts, len(state.Drops[0].Points))
		if widest := slices.Max(frameOf(state.Drops[0]).Spacings()); widest > 0.09*(1+1e-6) {
			t.Fatalf("a spacing of %v at t = %v", widest, state.Time)
		}
	}
	state := r.run(t)
	atMost(t, "fewest points", slices.Min(counts), 112)
	atLeast(t, "points at the end", counts[len(counts)-1], 256)
	atMost(t, "remeshings", remeshings, state.Step/3)
	atMost(t, "position error", worst(state.Drops[0], func(_ int, z complex128) float64 {
		return math.Hypot(real(z)/math.E, imag(z)*math.E) - 1
	}), 1e-7)
}

func TestThinGapGetsAPatchOfPoints(t *testing.T) {
	const gap = 1e-4
	// The velocity has the film's own poles.
	u := field(func(z complex128) complex128 { return complex(gap/imag(z)/100, 0) })
	var counts []int
	for _, refine := range []bool{true, false} {
		r := newTrial(u, 0, shape(complex(0, 1+gap), 16, func(s float64) complex128 { return cmplx.Rect(1, s+0.3) }))
		r.solver.floor, r.problem.Numerics.Refine, r.problem.Capillary = true, refine, 1
		d := r.run(t).Drops[0]
		counts = append(counts, len(d.Points))
		atMost(t, "velocity error on panels", errorOfPanels(d.Velocity), 1e-8)
	}
	atMost(t, "graded points", counts[0], counts[1]/8)
}

func TestContactRangeIsResolved(t *testing.T) {
	r := newTrial(field(still), 0, ellipse(1.002i, 1, 1))
	r.solver.floor, r.problem.Contact = true, &model.Contact{Range: 0.002, Strength: 1}
	d := r.run(t).Drops[0]
	spacing := frameOf(d).Spacings()
	atMost(t, "spacing in range", worst(d, func(j int, z complex128) float64 {
		if imag(z) > 0.004 {
			return 0
		}
		return spacing[j]
	}), 0.0013)
}

func TestNoiseInTheVelocityDoesNotBreedPoints(t *testing.T) {
	r := newTrial(field(func(z complex128) complex128 { return complex(1, 1e-5*math.Sin(1e9*real(z))) }), 0, ellipse(0, 1, 1))
	atMost(t, "points", len(r.run(t).Drops[0].Points), 640)
}

func TestCoarseFixedSpacingIsReportedOnce(t *testing.T) { byBoth(t, coarseFixedSpacingIsReportedOnce) }

func coarseFixedSpacingIsReportedOnce(t *testing.T, method model.Method) {
	r := newTrial(field(extension), 0.8, ellipse(0, 1, 1)).fix(0.1).by(method)
	r.drops[0].ID = 7
	if r.run(t); len(r.warnings) != 1 || !strings.Contains(r.warnings[0], "drop 7 is under-resolved") {
		t.Errorf("warnings: %q", r.warnings)
	}
}

func TestLimitsOnPoints(t *testing.T) {
	wrinkled := shape(0, 1<<14, func(s float64) complex128 { return cmplx.Rect(1+5e-4*math.Cos(2000*s), s) })
	for _, c := range []struct {
		drop    model.Drop
		spacing float64
		want    string
	}{
		{ellipse(0, 1, 1), 1e-300, "more than a drop may have"},
		{wrinkled, 0, "more than a drop may have"},
		{ellipse(0, 1, 1e-3), 0, "points closer than"},
	} {
		r := newTrial(nil, 0, c.drop)
		if c.spacing > 0 {
			r.fix(c.spacing)
		}
		_, err := mesh.Discretise(&r.problem, r.drops, curve.NewTeam(parallel.NewTeam(2)))
		mentions(t, err, "drop 0", c.want)
	}
}
