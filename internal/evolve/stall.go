package evolve

import (
	"fmt"
	"math"

	"dropflow/internal/evolve/fault"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/ranks/collectives"
)

// Without contact a film may drain for ever, and both the number of steps and their cost then grow without bound. A run that such a
// film has stalled is ended, by rules that count steps and so do not depend on the machine (time-stepping.md, "Failure").
const (
	// stallSteps is the number of steps over which the pace is taken.
	stallSteps = 10
	// A run has stalled if that pace has fallen by stallCollapse, and its end is more steps away than it has taken,
	stallCollapse = 20
	// while a film is thinner than drainedFilm times the radius of a body beside it.
	drainedFilm = 2e-4
	// A gap that has narrowed by more than closing in those steps is not draining. It will end the run by itself.
	closing = 10
	// No run is ended before its iterations times its points reach leastWork, which takes some seconds. A small one may well finish.
	leastWork = 6e6
)

// stall watches the simulated time that a run gains in a number of steps.
type stall struct {
	steps int     // in the window in hand,
	since float64 // which began at this time,
	gap   float64 // and with this narrowest gap
	best  float64 // the most time that any window has gained
}

// checkStall takes note of a state, and returns an error if the run would never finish or a film has stalled it.
func (s *Stepper) checkStall(state *model.State) error {
	const settled, hopeless = 100, 1e11 // steps; the first leave the step time to grow from a cautious start
	if left := (s.Schedule.End - state.Time) / state.StepSize; state.Step >= settled && left >= hopeless && s.Schedule.Stop == (model.StopConditions{}) {
		return outOfReach("at t = %.9g the step is %.3g, so time.end is %.0e steps away; "+
			"check flow.capillary, surfactant.peclet and time.end, which may be in other units than the geometry", state.Time, state.StepSize, left)
	}
	w := &s.stall
	if w.steps == 0 {
		w.since, w.gap = state.Time, state.Flow.MinGap
	}
	if w.steps++; w.steps <= stallSteps {
		return nil
	}
	gained, draining := state.Time-w.since, state.Flow.MinGap*closing > w.gap
	*w = stall{steps: 1, since: state.Time, gap: state.Flow.MinGap, best: max(w.best, gained)}
	left := stallSteps * (s.Schedule.End - state.Time) / gained
	if s.Problem.Contact != nil || !draining || gained*stallCollapse > w.best || left < float64(state.Step) || s.workDone(state) < leastWork {
		return nil
	}
	film := s.thinnestFilm(state)
	if film.Size*drainedFilm < 1 {
		return nil
	}
	return fmt.Errorf("at t = %.9g the step has fallen %.0f-fold, to %.2g: %s", state.Time, w.best/gained, gained/stallSteps, film.Explain(s.Problem))
}

// workDone returns the iterations so far times the points of a state. It is collective.
func (s *Stepper) workDone(state *model.State) float64 {
	points := float64(model.PanelNodes * len(state.Flow.Panels))
	for k := range state.Drops {
		points += float64(len(state.Drops[k].Points))
	}
	collectives.SumEach(s.Comm, &points)
	return points * float64(state.Counters.GMRESIterations)
}

// thinnestFilm returns, as a fault, the film that is thinnest beside the radius of its body. Its Size is the inverse of that ratio. It is collective.
func (s *Stepper) thinnestFilm(state *model.State) fault.Fault {
	var thinnest fault.Fault
	for k, gaps := range s.solver.Gaps(state.Configuration(), math.Inf(1)) {
		d := &state.Drops[k]
		radius := new(curve.Workspace).Frame(d.Curve).Measure(d.Curve).Radius()
		for j, gap := range gaps {
			if radius/gap.Width > thinnest.Size {
				thinnest = fault.At(fault.Drained, d, j, radius/gap.Width)
				thinnest.Feature, thinnest.Width, thinnest.Beyond = fault.Film, gap.Width, gap.Body
			}
		}
	}
	return fault.Agree(s.Comm, thinnest)
}
