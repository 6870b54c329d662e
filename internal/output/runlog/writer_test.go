package runlog

import (
	"errors"
	"io"
	"os"
	"path/filepath"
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

func rewrite(path string, content io.Reader) error {
	text, err := io.ReadAll(content)
	return errors.Join(err, os.WriteFile(path, text, 0o666))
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
		log, err := Scan(path, Steps(), Span{Last: &Mark{Time: 0.5, Step: 1}})
		check(t, err)
		check(t, log.CutBack(rewrite))
		w, err := Append(path, Steps(), nil)
		check(t, err)
		for step := 1; step <= 2; step++ {
			check(t, w.AddStep(step, []quantity.Cell{{Name: "time", Value: float64(step) / 2}, {Name: "step", Value: step},
				{Name: "new", Value: 1.0}, {Name: "q", Value: 8.0}, {Name: "stop_reason", Value: ""}}))
		}
		check(t, errors.Join(w.Conclude(2, "wall_time"), w.Conclude(2, "end"), w.Conclude(3, "failed"), w.Close()))
		if got, _ := os.ReadFile(path); string(got) != c.after {
			t.Errorf("a table that %s became\n%s\nwant\n%s", name, got, c.after)
		}
	}
}

func TestUsersFileIsNotAddedTo(t *testing.T) {
	if _, err := Append(tableOf(t, "x,y\n1,2\n"), Steps(), nil); !errors.Is(err, ErrNotTable) {
		t.Errorf("a user's file gave the error %v", err)
	}
}
