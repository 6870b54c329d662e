package ewald

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"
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
	kernels := map[string]Sources{"Stokeslet": {strengths, none, normals}, "stresslet": {none, strengths, normals}}
	check := func(half, kernel string, s float64, errors []complex128, estimate float64) {
		measured := 0.0
		for _, e := range errors {
			measured += dot(e, e) / count
		}
		measured = math.Sqrt(measured)
		if t.Logf("%s %s s = %.2f: measured %.1e, estimated %.1e", half, kernel, s, measured, estimate); math.Abs(math.Log(measured/estimate)) > math.Log(1.6) {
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
			sources, beyond := kernels[kernel], make([]complex128, count)
			for pair := range count * count {
				i, j := pair/count, pair%count
				r := complex(math.Remainder(real(points[i]-points[j]), side), math.Remainder(imag(points[i]-points[j]), side))
				if distance := cmplx.Abs(r) * xi; distance > s && distance < s+2 {
					beyond[i] += screened(xi, r, sources.Force[j], sources.Density[j], sources.Normal[j])
				}
			}
			check("real", kernel, s, beyond, estimates[0])
			omitted := func(m, n float64) bool { return max(math.Abs(m), math.Abs(n)) > last && math.Hypot(m, n) < last+8 }
			check("k-space", kernel, kMax/(2*xi), directModes([2]float64{side, side}, xi, points, count, sources, omitted), estimates[1])
		}
	}
}
