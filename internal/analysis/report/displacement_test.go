package report

import (
	"math"
	"math/rand/v2"
	"testing"
)

func trackOf(times []float64, y func(k int) float64) *track {
	t := &track{area: 1}
	for k, time := range times {
		t.seen = append(t.seen, sighting{time, y(k)})
	}
	return t
}

// unevenTimes are 0.5 apart up to 40, and then from 2 to 4 apart.
func unevenTimes(random *rand.Rand) (times []float64) {
	for time := 0.0; time < 200; time += 0.5 {
		times = append(times, time)
		if time >= 40 {
			time += 1.5 + 2*random.Float64()
		}
	}
	return times
}

func TestLagsThatAreToldOfRandomWalksAreRight(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	times := unevenTimes(random)
	tracks := make([]*track, 2000)
	for i := range tracks {
		y := 0.0
		tracks[i] = trackOf(times, func(k int) float64 {
			y += random.NormFloat64() * math.Sqrt(times[k]-times[max(k-1, 0)])
			return y
		})
	}
	told, untold := lagsOf(tracks, grid{0, 0.5}, 1)
	if len(untold) == 0 || len(told) < 4*len(untold) {
		t.Errorf("%d lags are told, and %d are not", len(told), len(untold))
	}
	for _, lag := range told {
		if got := lag.means[0].Value; math.Abs(got-lag.time) > 0.1*lag.time {
			t.Errorf("the mean square displacement over %g is %g", lag.time, got)
		}
	}
}

func TestSmoothMotionAndRestLoseNoLag(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	times := unevenTimes(random)
	for name, y := range map[string]func(int) float64{
		"a slow curve": func(k int) float64 { return math.Exp(times[k] / 100) },
		"rounding":     func(int) float64 { return 1e-14 * random.NormFloat64() },
	} {
		if told, untold := lagsOf([]*track{trackOf(times, y)}, grid{0, 0.5}, 1); len(untold) > 0 || len(told) < 390 {
			t.Errorf("%s: %d lags are told, and %d are not", name, len(told), len(untold))
		}
	}
}

func TestOnlyTheSnapshotsNearTheGridAreKept(t *testing.T) {
	snapshots := make([]Dated, 20*mostLags+1)
	for k := range snapshots {
		snapshots[k].Time = float64(k)
	}
	usual, widest := gridsOf(snapshots)
	if near := nearGrids(snapshots, usual, widest); len(near) != 5*mostLags+1 || near[3].Time != 18 {
		t.Errorf("%d of %d snapshots are kept, and the fourth is at t = %g", len(near), len(snapshots), near[3].Time)
	}
}
