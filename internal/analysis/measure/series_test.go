package measure

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func TestMeanIsOverTimeNotSamples(t *testing.T) {
	for _, bins := range []int{1, 33, 1024} {
		for from, want := range map[float64]float64{-5: 5, 0: 5, 0.5: 5.5, 1: 6, 3: 8, 4: 9, 7: 9} {
			s := NewSeries(from, bins)
			for _, time := range []float64{0, 1e-12, 0.01, 0.02, 1, 4} {
				s.Add(time, []float64{1 + 2*time, 0.3})
			}
			if got := s.Means(); math.Abs(got[0]-want) > 1e-13 || got[1] != 0.3 {
				t.Errorf("%d bins from %g: got %v, want %g and exactly 0.3", bins, from, got, want)
			}
		}
	}
}

func TestRepeatedTimeIsAJump(t *testing.T) {
	s := NewSeries(0, 8)
	for _, sample := range [][2]float64{{0, 1}, {3, 1}, {3, 5}, {4, 5}} {
		s.Add(sample[0], sample[1:])
	}
	if got := s.Means()[0]; math.Abs(got-2) > 1e-14 {
		t.Errorf("got %v, want 2", got)
	}
}

// correlated returns a series of x and of 5 + x, where x is Ornstein and Uhlenbeck's process of unit variance and unit
// correlation time. Its steps are uneven, and shorter where x is large, as a run's are where the stress is.
func correlated(seed uint64, duration float64) *Series {
	random, s := rand.New(rand.NewPCG(seed, 1)), NewSeries(0, Bins(2, true))
	for time, x := 0.0, random.NormFloat64(); time < duration; {
		s.Add(time, []float64{x, 5 + x})
		step := 0.2 * random.Float64()
		if x > 0 {
			step /= 4
		}
		decay := math.Exp(-step)
		time, x = time+step, decay*x+math.Sqrt(1-decay*decay)*random.NormFloat64()
	}
	return s
}

// The error of that process's mean over a long time T is √(2/T). Taking the samples for independent would give a sixth of it.
func TestErrorOfACorrelatedSeries(t *testing.T) {
	const duration, runs = 500, 100
	exact := math.Sqrt(2.0 / duration)
	var means, errors []float64
	for seed := range uint64(runs) {
		e := correlated(seed, duration).Estimates()[0]
		means, errors = append(means, e.Value/exact), append(errors, e.Error/exact)
		if e.Doubtful() {
			t.Errorf("seed %d is in doubt: %+v", seed, e)
		}
	}
	bias, scatter := stat.MeanStdDev(means, nil)
	estimated, uncertainty := stat.MeanStdDev(errors, nil)
	t.Logf("in exact errors: the means are %.2f ± %.2f, and the errors %.2f ± %.2f", bias, scatter, estimated, uncertainty)
	if math.Abs(estimated-1) > 0.1 || uncertainty > 0.2 || math.Abs(scatter-1) > 0.25 || math.Abs(bias) > 0.6 {
		t.Error("they should be 0 ± 1, and 1")
	}
}

func TestShortOrDriftingSeriesIsInDoubt(t *testing.T) {
	doubted := 0
	for seed := range uint64(100) {
		if correlated(seed, 4).Estimates()[0].Doubtful() {
			doubted++
		}
	}
	t.Logf("%d of 100 series of four correlation times are in doubt", doubted)
	if doubted < 75 {
		t.Error("that is too few")
	}
	s := NewSeries(0, 1024)
	for time := range 1000 {
		s.Add(float64(time), []float64{float64(time), 7, 7 + 1e-12*float64(time)})
	}
	if e := s.Estimates(); !e[0].Doubtful() || e[1].Doubtful() || e[1].Error != 0 || e[2].Doubtful() {
		t.Errorf("a ramp, a constant and nearly one give %+v", e)
	}
	single := NewSeries(0, 1024)
	single.Add(1, []float64{3})
	if e := single.Estimates()[0]; e.Value != 3 || !math.IsNaN(e.Error) || !e.Doubtful() {
		t.Errorf("one sample gives %+v", e)
	}
}

func TestErrorOfAFunctionAllowsForCovariance(t *testing.T) {
	s := correlated(1, 200)
	x := s.Estimates()[0]
	ratio := s.EstimateOf(func(means []float64) float64 { return means[0] / means[1] })
	if want := x.Error * 5 / ((5 + x.Value) * (5 + x.Value)); math.Abs(ratio.Error/want-1) > 1e-4 {
		t.Errorf("the error of x/(5 + x) is %g, want %g", ratio.Error, want)
	}
}
