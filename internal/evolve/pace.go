package evolve

import (
	"fmt"
	"time"

	"dropflow/internal/evolve/fault"
	"dropflow/internal/evolve/integrator"
	"dropflow/internal/evolve/motion"
	"dropflow/internal/model"
)

const (
	// The clock is read at every paceSteps-th step, and the pace is taken over at least paceWindow.
	paceSteps  = 4
	paceWindow = 5 * time.Second
	// A run crawls if its end is over longWait away, and either its pace has fallen by paceCollapse or it has manySteps to go.
	paceCollapse = 10
	manySteps    = 1e6
	longWait     = 2 * time.Minute
	// The first startingSteps are short in any run.
	startingSteps = 20
)

// pace watches the simulated time that a run gains in a second.
type pace struct {
	now func() time.Time
	// The window in hand began at this instant, time and step.
	began time.Time
	time  float64
	step  int

	// reference is the best pace so far or, after a warning, the pace that it was about.
	reference float64
	warned    bool
}

// watchPace warns if the run has slowed to a crawl, and again each time that it slows as much further. The limit
// is where this rank's error was largest in the step that led to the state.
func (s *Stepper) watchPace(state *model.State, limit fault.Fault) {
	p := &s.pace
	if state.Step%paceSteps != 0 {
		return
	}
	now := p.now()
	if p.began.IsZero() {
		p.began, p.time, p.step = now, state.Time, state.Step
	}
	seconds := []float64{now.Sub(p.began).Seconds()}
	s.Comm.Max(seconds)
	if seconds[0] < paceWindow.Seconds() {
		return
	}
	gained, left := state.Time-p.time, s.Schedule.End-state.Time
	rate, step := gained/seconds[0], gained/float64(state.Step-p.step)
	p.began, p.time, p.step = now, state.Time, state.Step
	endless := !p.warned && state.Step > startingSteps && left > manySteps*step && s.Schedule.Stop.Steady == 0
	if (rate*paceCollapse < p.reference || endless) && left/rate > longWait.Seconds() {
		p.reference, p.warned = rate, true
		s.warn(fmt.Sprintf("at t = %.6g the step is %.2g, and at this pace time.end is %s away: %s",
			state.Time, step, Duration(left/rate), s.explainStep(state, limit)))
	}
	p.reference = max(p.reference, rate)
}

// explainStep says what limits the step.
func (s *Stepper) explainStep(state *model.State, limit fault.Fault) string {
	switch {
	case s.Schedule.MaxStep > 0 && state.StepSize >= s.Schedule.MaxStep:
		return "time.max_step limits it"
	case s.Schedule.Interval > 0 && state.StepSize >= s.Schedule.Interval:
		return "output.interval limits it"
	case s.Schedule.Method == model.ARK4 && integrator.BoundByStability(state.StepSize, s.largest(state.Drops, motion.Body.Stiffness)):
		return `the stability of ARK4 limits it; time.method = "bdf" has no such limit`
	}
	limit.Kind = fault.Limiting
	return s.diagnose(state, fault.Agree(s.Comm, limit)).Explain(s.Problem)
}

// Duration words a number of seconds, which may be more than a [time.Duration] holds.
func Duration(seconds float64) string {
	const day = 24 * 60 * 60
	if seconds > 3*day {
		return fmt.Sprintf("%.3g days", seconds/day)
	}
	return (time.Duration(seconds) * time.Second).String()
}
