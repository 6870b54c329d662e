package evolve

import (
	"math"

	"dropflow/internal/curve"
	"dropflow/internal/model"
)

// StopReason returns "" while the run goes on, and else "end", "steady", "deformation" or "gap".
func (s *Stepper) StopReason(state model.State) string {
	stop := s.schedule.Stop
	switch {
	case state.Time >= s.schedule.End*(1-sameTime):
		return "end"
	case stop.Steady > 0 && s.largest(state.Drops, unsteadiness) < stop.Steady:
		return "steady"
	case stop.Deformation > 0 && s.largest(state.Drops, deformation) > stop.Deformation:
		return "deformation"
	case stop.Gap > 0 && state.Flow.MinGap < stop.Gap:
		return "gap"
	}
	return ""
}

// OnInterval reports whether the state's time is a multiple of the schedule's interval.
func (s *Stepper) OnInterval(state model.State) bool {
	if s.schedule.Interval == 0 {
		return false
	}
	multiple := state.Time / s.schedule.Interval
	return math.Abs(multiple-math.Round(multiple)) <= sameTime*multiple
}

// unsteadiness returns the largest normal velocity relative to the drop's centroid.
func unsteadiness(_ *curve.Workspace, _ *model.Problem, d *model.Drop, f curve.Frame) float64 {
	u := shifted(d.Velocity, -mean(d.Velocity))
	// The centroid moves at ∮ z u_n ds/area.
	var drift complex128
	area, spacing := f.Measure(d.Curve).Area, spacings(f)
	for j, normal := range normalPart(f, u) {
		drift += curve.Scale(normal*spacing[j]/area, d.Points[j])
	}
	return largestSize(curve.Complex(normalPart(f, shifted(u, -drift))))
}

func deformation(_ *curve.Workspace, _ *model.Problem, d *model.Drop, f curve.Frame) float64 {
	return f.Measure(d.Curve).Deformation
}
