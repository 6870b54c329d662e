package folder

import (
	"errors"
	"os"
	"strings"
	"testing"

	"dropflow/internal/model"
	"dropflow/internal/output/naming"
	"dropflow/internal/output/quantity"
	"dropflow/internal/output/runlog"
)

const (
	earlySteps, lateSteps   = "time,step,q,stop_reason\n0,0,5,\n0.5,1,6,\n", "1,2,7,\n"
	earlyEvents, lateEvents = runlog.EventsHeader + "\n0.5,1,breakup,0,1 2,0,0\n", "1,2,coalescence,1 2,3,0,0\n"
)

func wantContent(t *testing.T, f *Folder, name, want string) {
	t.Helper()
	if got, err := os.ReadFile(f.File(name)); string(got) != want {
		t.Errorf("%s is %q (%v), want %q", name, got, err, want)
	}
}

func TestLogsAreCutBackToAStep(t *testing.T) {
	for _, c := range []struct {
		lineEnd, files string
		warnings       int
	}{
		{"\n", "events.csv steps.csv", 0},
		{"\r\n", "events.csv steps.csv", 0},
		{"\n\n", "damaged_events_1.csv damaged_steps_1.csv events.csv steps.csv", 4},
	} {
		f, warnings := claimed(t), 0
		for name, text := range map[string]string{naming.Steps: earlySteps + lateSteps, naming.Events: earlyEvents + lateEvents} {
			check(t, os.WriteFile(f.File(name), []byte(strings.ReplaceAll(text, "\n", c.lineEnd)), 0o666))
		}
		f.Warn = func(string) { warnings++ }
		check(t, f.cutLogs(runlog.Span{Last: &runlog.Mark{Time: 0.5, Step: 1, NextID: 3}}))
		wantContent(t, f, naming.Steps, earlySteps)
		wantContent(t, f, naming.Events, earlyEvents)
		wantFiles(t, f, c.files)
		if warnings != c.warnings {
			t.Errorf("lines that end in %q gave %d warnings, want %d", c.lineEnd, warnings, c.warnings)
		}
	}
}

func TestEventsAreAddedToATableThatWasSavedAgainMeanwhile(t *testing.T) {
	f, warnings := claimed(t), ""
	f.Warn = func(text string) { warnings += text }
	add := func(step, nextID int, e model.Event) {
		state := model.State{Time: float64(step) / 2, Step: step}
		state.NextID, state.Events = nextID, []model.Event{e}
		check(t, f.AddEvents(&state))
	}
	add(1, 3, model.Event{Parents: []int{0}, Children: []int{1, 2}})
	check(t, os.WriteFile(f.File(naming.Events), []byte(strings.TrimSuffix(earlyEvents, "\n")), 0o666))
	add(2, 4, model.Event{Parents: []int{1, 2}, Children: []int{3}})
	wantContent(t, f, naming.Events, earlyEvents+lateEvents)
	if !strings.Contains(warnings, "events.csv was changed") {
		t.Errorf("the warnings are %q", warnings)
	}
}

// After going back, a run may end without another row.
func TestReasonGoesInTheRowThatTheRunWentBackTo(t *testing.T) {
	f := claimed(t)
	for step := range 3 {
		time := float64(step) / 2
		row := []quantity.Cell{{Name: "time", Value: time}, {Name: "step", Value: step}, {Name: "q", Value: 5 + step}, {Name: "stop_reason", Value: ""}}
		check(t, f.AddStep(&model.State{Time: time, Step: step}, row))
	}
	wantContent(t, f, naming.Steps, earlySteps+lateSteps)
	check(t, errors.Join(f.GoBack(runlog.Mark{Time: 0.5, Step: 1}), f.Conclude(1, "failed"), f.CloseLogs()))
	wantContent(t, f, naming.Steps, strings.TrimSuffix(earlySteps, "\n")+"failed\n")
}

func TestAUsersFileStaysAloneWhenARunGoesBackAndEnds(t *testing.T) {
	f := claimed(t)
	f.Warn = func(string) {}
	check(t, os.WriteFile(f.File(naming.Steps), []byte("my notes\n"), 0o666))
	check(t, f.AddStep(&model.State{}, []quantity.Cell{{Name: "time", Value: 0.0}}))
	check(t, f.GoBack(runlog.Mark{}))
	check(t, f.Conclude(0, "failed"))
	wantContent(t, f, naming.Steps, "my notes\n")
}
