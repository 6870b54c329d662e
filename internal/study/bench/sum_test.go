package bench

import (
	"fmt"
	"testing"
	"time"

	"dropflow/ewald"
	"dropflow/kernels"
)

func TestTheSumIsAsAccurateAsStated(t *testing.T) {
	sum, err := NewSum(1024)
	if err != nil {
		t.Fatal(err)
	}
	for _, window := range []ewald.Window{ewald.Gaussian, ewald.KaiserBessel} {
		if r, err := sum.Run(window, kernels.Auto, time.Second); err != nil || !(r.Error > 0 && r.Error < sumTolerance) {
			t.Errorf("%+v, %v", r, err)
		}
	}
	if _, err := NewSum(1000); err == nil {
		t.Error("a part of a circle was accepted")
	}
}

func BenchmarkSum(b *testing.B) {
	for _, points := range []int{1024, 16384, 131072} {
		sum, err := NewSum(points)
		if err != nil {
			b.Fatal(err)
		}
		for window, name := range WindowNames() {
			for _, level := range kernels.Available() {
				b.Run(fmt.Sprint(points, "/", name, "/", level), func(b *testing.B) {
					plan, err := sum.plan(ewald.Config{Tolerance: sumTolerance, Window: ewald.Window(window), Kernel: level})
					if err != nil {
						b.Fatal(err)
					}
					u := make([]complex128, points)
					for b.Loop() {
						plan.Sum(u, sum.sources)
					}
					t := plan.Times()
					for unit, part := range map[string]time.Duration{"pairs": t.RealSpace, "spread": t.Spreading, "fft": t.FFT, "gather": t.Gathering} {
						b.ReportMetric(float64(part)/float64(b.N*points), unit+"-ns/point")
					}
					b.ReportMetric(float64(plan.Parameters().Grid[0]), "rows")
				})
			}
		}
	}
}
