package steptable

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"dropflow/internal/output/quantity"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func tableOf(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "steps.csv")
	check(t, os.WriteFile(path, []byte(text), 0o666))
	return path
}

const header, twoRows = "time,step,q,stop_reason\n", "0,0,5,\n0.5,1,6,\n"

// Each table is resumed from step 1 at t = 0.5, for one more step, by a run that has a column more.
func TestResumedTableHasEachStepOnce(t *testing.T) {
	const added = "1,2,8,end\n"
	for name, c := range map[string]struct{ before, after string }{
		"ends there":          {header + twoRows, header + twoRows + added},
		"has later rows":      {header + twoRows + "0.9,2,7,\n1.1,3,7,signal\n", header + twoRows + added},
		"ends in half a row":  {header + twoRows + "0.9,2,7", header + twoRows + added},
		"ends in zeros":       {header + twoRows + "\x00\x00\x00\x00", header + twoRows + added},
		"lacks that step":     {header + "0,0,5,\n0.5,1", header + "0,0,5,\n0.5,1,8,\n" + added},
		"has it at some time": {header + "0,0,5,\n0.4,1,6,\n", header + "0,0,5,\n0.5,1,8,\n" + added},
		"has a lost column":   {"time,step,old,stop_reason\n", "time,step,old,stop_reason\n0.5,1,,\n1,2,,end\n"},
	} {
		path := tableOf(t, c.before)
		check(t, Cut(path, 1, 0.5))
		w, err := Append(path)
		check(t, err)
		for step := 1; step <= 2; step++ {
			check(t, w.Add(step, []quantity.Cell{{Name: "time", Value: float64(step) / 2}, {Name: "step", Value: step},
				{Name: "new", Value: 1.0}, {Name: "q", Value: 8.0}, {Name: "stop_reason", Value: ""}}))
		}
		check(t, errors.Join(w.Conclude("wall_time"), w.Conclude("end"), w.Close()))
		if got, _ := os.ReadFile(path); string(got) != c.after {
			t.Errorf("a table that %s became\n%s\nwant\n%s", name, got, c.after)
		}
	}
}

func TestReaderPassesOverWhatIsNoRow(t *testing.T) {
	r, err := Open(tableOf(t, "\ufefftime,step,q,stop_reason\r\n0,0,5,\r\n0.1,1\n0,0,5,\nNaN,2,1,\n0.5,3,,gap\n0.6,4,7,"))
	check(t, err)
	var steps []int
	for r.Next() {
		steps = append(steps, r.Step)
		if q := r.Number(2); r.Step == 0 && q != 5 || r.Step == 3 && (!math.IsNaN(q) || r.StopReason() != "gap") {
			t.Errorf("step %d has %v and %q", r.Step, q, r.StopReason())
		}
	}
	check(t, r.Close())
	if !slices.Equal(steps, []int{0, 3}) || r.FirstBadLine != 3 {
		t.Errorf("read the steps %v, and the first bad line was %d", steps, r.FirstBadLine)
	}
	if _, err := Append(tableOf(t, "x,y\n1,2\n")); !errors.Is(err, ErrNotTable) {
		t.Errorf("a user's file gave the error %v", err)
	}
}
