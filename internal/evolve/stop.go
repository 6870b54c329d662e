package evolve

import (
	"math"

	"dropflow/internal/evolve/motion"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

// StopReason returns "" while the run goes on, and else "end", "steady", "deformation", "gap" or "neck".
func (s *Stepper) StopReason(state model.State) string {
	stop := s.Schedule.Stop
	switch {
	case state.Time >= s.Schedule.End*(1-sameTime):
		return "end"
	case stop.Steady > 0 && s.isSteady(&state):
		return "steady"
	case stop.Deformation > 0 && s.largest(model.DropsAmong(state.Drops), deformation) > stop.Deformation:
		return "deformation"
	case stop.Gap > 0 && state.Flow.MinGap < stop.Gap:
		return "gap"
	case stop.Neck > 0 && state.MinNeck < stop.Neck:
		return "neck"
	}
	return ""
}

// OnInterval reports whether the state's time is a multiple of the schedule's interval.
func (s *Stepper) OnInterval(state model.State) bool {
	if s.Schedule.Interval == 0 {
		return false
	}
	multiple := state.Time / s.Schedule.Interval
	return math.Abs(multiple-math.Round(multiple)) <= sameTime*multiple
}

func deformation(b motion.Body, _ *curve.Workspace) float64 { return b.Measures().Deformation }
