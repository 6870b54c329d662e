package report

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func TestOnlyASteadyRunHasAMeanAfterItsEnd(t *testing.T) {
	if checkReaches(5, 4, "steady") != nil || checkReaches(4, 4, "gap") != nil || checkReaches(5, 4, "gap") == nil {
		t.Error("a run that ends at 4 has a mean after 4, and after 5 only if it was steady")
	}
}

func TestLayoutFillsMissingColumns(t *testing.T) {
	rows := []Row{{{Name: "case", Value: "a"}}, {{Name: "case", Value: "b"}, {Name: "y", Value: 1}}, {{Name: "case", Value: "c"}, {Name: "x", Value: 2}, {Name: "y", Value: 3}}}
	l := layout{position: map[string]int{}}
	for _, row := range rows {
		l.add(row)
	}
	first, last := l.arrange(rows[0]), l.arrange(rows[2])
	if !slices.Equal(first, Row{{Name: "case", Value: "a"}, {Name: "y"}, {Name: "x"}}) || !slices.Equal(last, Row{rows[2][0], rows[2][2], rows[2][1]}) {
		t.Errorf("got %v and %v", first, last)
	}
}

func TestFrequencyMayNameConstantsThatNameOthers(t *testing.T) {
	j := readJob([]byte("constants = { omega = '2*pi/period', period = 'half + half', half = 2 }"))
	if got, err := j.evaluate("3*omega"); err != nil || math.Abs(got-1.5*math.Pi) > 1e-15 {
		t.Errorf("got %v, %v", got, err)
	}
	if _, err := j.evaluate("w"); err == nil || !strings.Contains(err.Error(), "half, omega, period") {
		t.Errorf("an unknown name gave the error %v", err)
	}
}

func TestLagsKeepToEvenSnapshots(t *testing.T) {
	for count, want := range map[int]float64{2: 0.1, 1000: 0.1, 2500: 0.3} {
		snapshots := make([]Dated, count+1)
		for k := range snapshots {
			snapshots[k].Time = 0.1 * float64(k)
		}
		snapshots[count].Time -= 0.03 // a run seldom ends on a multiple
		if got, _ := gridsOf(snapshots); math.Abs(got.interval-want) > 1e-12 {
			t.Errorf("%d intervals give lags of %v, want %v", count, got.interval, want)
		}
	}
}
