package evolve

import (
	"math"
	"slices"

	"dropflow/internal/model"
)

// breaksOf returns, as one signal's, the times of the jumps and corners that steps must land on. BDF would start again at each, which
// errs more than passing over a slight one. A step moves a body by about tolerance^¼ of its size, so the share keeps that error near the tolerance.
func breaksOf(problem *model.Problem, schedule model.Schedule) (breaks model.Signal) {
	share := 8 * math.Pow(schedule.Tolerance, 0.75)
	if schedule.Method == model.ARK4 {
		share = 0
	}
	for k := range problem.Signals {
		breaks.Times = append(breaks.Times, problem.Signals[k].Sharp(share)...)
	}
	slices.Sort(breaks.Times)
	return breaks
}

// stepEnd returns the end of the next step. It lands on the signals' jumps and corners, and is so short that every
// signal is nearly linear over it. The error estimate sees only the ends of a step, and with no drops sees nothing.
func (s *Stepper) stepEnd(state *model.State) float64 {
	const largestShare, shortest = 0.02, 1000 * sameTime
	now, schedule := state.Time, s.Schedule
	if next := s.breaks.NextBreak(now); next < nextLanding(schedule, now)*(1-sameTime) {
		schedule.End = next
	}
	share := min(math.Cbrt(schedule.Tolerance), largestShare)
	for {
		end := nextTime(schedule, now, state.StepSize)
		strays := func(signal model.Signal) bool { return !signal.Follows(now, end, share, false) }
		if end-now < shortest*max(now, schedule.End/1000) || !slices.ContainsFunc(s.Problem.Signals, strays) {
			return end
		}
		state.StepSize = 0.6 * (end - now)
	}
}

// restartAtBreak reports whether a signal has a jump or a corner at the state's time. The drops then lose their past,
// since no polynomial fits across it, and the state needs a solve with the later values.
func (s *Stepper) restartAtBreak(state *model.State) bool {
	if !s.breaks.BreaksAt(state.Time) {
		return false
	}
	for k := range state.Drops {
		state.Drops[k].ForgetPast()
	}
	clear(state.Stresses[:])
	return true
}

// signalsHaveSettled reports whether every signal keeps its value, to stop.steady of its span, until the end of the run.
func (s *Stepper) signalsHaveSettled(now float64) bool {
	return !slices.ContainsFunc(s.Problem.Signals, func(signal model.Signal) bool {
		return !signal.Follows(now, s.Schedule.End, s.Schedule.Stop.Steady, true)
	})
}
