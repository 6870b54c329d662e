package ewald

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"dropflow/kernels"
)

// The RMS errors of truncating each half of each kernel, for sources of random place and strength, are
// the estimates of docs/method.md. Run with -v for the table in docs/validation.md.
func TestTruncationEstimates(t *testing.T) {
	const count, side, xi = 400, 2 * math.Pi, 3.0
	random := rand.New(rand.NewPCG(3, 4))
	points, strengths, normals, none := make([]complex128, count), make([]complex128, count), make([]complex128, count), make([]complex128, count)
	for j := range points {
		points[j] = complex(side*random.Float64(), side*random.Float64())
		strengths[j], normals[j] = cmplx.Rect(1, 2*math.Pi*random.Float64()), cmplx.Rect(1, 2*math.Pi*random.Float64())
	}
	size := math.Sqrt(count) / side
	layers := map[string]Sources{"Stokeslet": {strengths, none, normals}, "stresslet": {none, strengths, normals}}
	check := func(half, kernel string, s float64, errors []complex128, estimate float64) {
		measured := 0.0
		for _, e := range errors {
			measured += dot(e, e) / count
		}
		measured = math.Sqrt(measured)
		t.Logf("%s %s s = %.2f: measured %.1e, estimated %.1e", half, kernel, s, measured, estimate)
		if !(math.Abs(math.Log(measured/estimate)) <= math.Log(1.6)) {
			t.Errorf("%s %s at s = %g is off its estimate", half, kernel, s)
		}
	}
	for _, s := range []float64{3, 4, 5} {
		decay := math.Exp(-s * s)
		last := math.Round(2 * xi * s) // the box's wavenumbers are whole
		kMax := last + 0.5
		modes := math.Exp(-kMax*kMax/(4*xi*xi)) * size
		for kernel, estimates := range map[string][2]float64{
			"Stokeslet": {size * decay / (8 * math.SqrtPi * xi), 0.089 * modes / math.Sqrt(xi*kMax)},
			"stresslet": {size * s * decay / math.Sqrt(8*math.Pi), 0.126 * modes * math.Sqrt(kMax/xi)},
		} {
			sources := layers[kernel]
			beyond := realSpace(points, side, xi, s/xi, sources)
			for i, u := range realSpace(points, side, xi, (s+2)/xi, sources) {
				beyond[i] -= u
			}
			check("real", kernel, s, beyond, estimates[0])
			omitted := func(m, n float64) bool { return max(math.Abs(m), math.Abs(n)) > last && math.Hypot(m, n) < last+8 }
			check("k-space", kernel, kMax/(2*xi), directModes([2]float64{side, side}, xi, points, count, sources, omitted), estimates[1])
		}
	}
}

// realSpace returns what the real-space kernels, with the given cutoff, find from the nearest image of each other point.
func realSpace(points []complex128, side, xi, cutoff float64, s Sources) []complex128 {
	pairs, u := kernels.NewPairs(kernels.Portable, kernels.Split{Xi: xi, Cutoff: cutoff}, 1e-15, 1, 1), make([]complex128, len(points))
	var clusters kernels.Clusters
	clusters.Resize(len(points) + 1)
	for i, target := range points {
		clusters.Place(0, [kernels.ClusterSize]complex128{})
		var others []int32
		for j, z := range points {
			r := complex(math.Remainder(real(z-target), side), math.Remainder(imag(z-target), side))
			if j != i {
				clusters.Place(j+1, [...]complex128{r, r, r, r})
				clusters.Load(j+1, []int32{int32(j)}, s.Force, s.Density, s.Normal)
				others = append(others, int32(j+1))
			}
		}
		pairs.Sum(&clusters, 0, 1, [][]int32{others}, 0, 0)
		pairs.AddTo(u, []int32{int32(i)}, 0, 0)
	}
	return u
}

// A plan's cutoff and grid are those at which the errors on curves, exp(−ξ²r_c²) and exp(−k∞²/4ξ²), meet its tolerance.
func TestTruncationFollowsTheTolerance(t *testing.T) {
	for _, tolerance := range []float64{1e-4, 1e-8, 1e-12} {
		p, err := Config{Box: [2]float64{2 * math.Pi, 2 * math.Pi}, Tolerance: tolerance, Xi: 3}.Parameters()
		inRealSpace, onGrid := math.Exp(-square(p.Xi*p.Cutoff)), math.Exp(-square(float64(p.Grid[0])/4/p.Xi))
		if err != nil || !(inRealSpace < tolerance && inRealSpace > tolerance/10 && onGrid < tolerance && onGrid > square(tolerance)) {
			t.Errorf("for %g, %+v leaves %g in real space and %g on the grid (%v)", tolerance, p, inRealSpace, onGrid, err)
		}
	}
}
