package report

import (
	"math"
	"slices"
	"testing"
)

// ramp has the quantity 1 + 2t at uneven times.
func ramp(stopReason string) (moments []moment) {
	for step, time := range []float64{0, 0.01, 0.02, 1, 4} {
		moments = append(moments, moment{time, stopReason, []Row{{{Name: "time", Value: time}, {Name: "step", Value: step}, {Name: "q", Value: 1 + 2*time}}}})
	}
	return moments
}

func TestMeanIsOverTimeNotSnapshots(t *testing.T) {
	for after, want := range map[float64]float64{-5: 5, 0: 5, 0.5: 5.5, 1: 6, 3: 8, 4: 9} {
		rows, err := meanAfter(after, slices.Values(ramp("end")))
		if err != nil {
			t.Fatal(err)
		}
		if r := rows[0]; math.Abs(r.Get("q").(float64)-want) > 1e-14 || r.Get("time") != 4.0 || r.Get("step") != 4 {
			t.Errorf("after %g: got %v, want q = %g at the last time and step", after, r, want)
		}
	}
}

func TestOnlyASteadyRunHasAMeanAfterItsEnd(t *testing.T) {
	if rows, err := meanAfter(5, slices.Values(ramp("steady"))); err != nil || rows[0].Get("q") != 9.0 {
		t.Errorf("steady: got %v, %v", rows, err)
	}
	if rows, err := meanAfter(5, slices.Values(ramp("gap"))); err == nil {
		t.Errorf("stopped: got %v", rows)
	}
}

func TestAlignedFillsMissingColumns(t *testing.T) {
	rows := aligned([]Row{{{Name: "case", Value: "a"}}, {{Name: "case", Value: "b"}, {Name: "y", Value: 1}}, {{Name: "case", Value: "c"}, {Name: "x", Value: 2}, {Name: "y", Value: 3}}})
	if !slices.Equal(rows[0], Row{{Name: "case", Value: "a"}, {Name: "y", Value: nil}, {Name: "x", Value: nil}}) || !slices.Equal(rows[2], Row{{Name: "case", Value: "c"}, {Name: "y", Value: 3}, {Name: "x", Value: 2}}) {
		t.Errorf("got %v", rows)
	}
}
