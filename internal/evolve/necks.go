package evolve

import (
	"cmp"
	"math"

	"dropflow/internal/evolve/fault"
	"dropflow/internal/evolve/topology"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

// neckWatch is what the check of a state finds of one drop's necks.
type neckWatch struct {
	thinnest fault.Fault // its Width is +Inf if there is no neck
	// landing is the inverse of the time until a neck reaches a threshold.
	landing float64
}

// watchNecks looks at a solved drop with frame f.
func (s *Stepper) watchNecks(w *curve.Workspace, d *model.Drop, f curve.Frame) neckWatch {
	watch := neckWatch{thinnest: fault.Fault{Width: math.Inf(1)}}
	land := func(neck topology.Neck, threshold float64) {
		if threshold > 0 && neck.Width > threshold {
			watch.landing = max(watch.landing, neck.Thinning/(neck.Width-topology.Overshoot*threshold))
		}
	}
	for _, neck := range topology.Necks(w, d, f) {
		if neck.Width < watch.thinnest.Width {
			watch.thinnest = fault.Fault{Drop: d.ID, At: neck.At, Feature: fault.Neck, Width: neck.Width, Size: f.Measure(d.Curve).Radius() / neck.Width}
		}
		land(neck, s.Schedule.Stop.Neck)
		if rule := s.Problem.Breakup; rule != nil && neck.Width < 2*rule.Neck {
			if neck, ok := neck.Cuttable(rule); ok {
				land(neck, rule.Neck)
			}
		}
	}
	const farThinner = 20 // than the radius
	if s.Problem.Breakup == nil && s.Schedule.Stop.Neck == 0 && !s.warnedOfNeck && watch.thinnest.Size > farThinner {
		watch.thinnest.Kind = fault.Necking
	}
	return watch
}

// neckThreshold returns the width at which a neck is cut or ends the run, or +Inf if none does.
func (s *Stepper) neckThreshold() float64 {
	threshold := s.Schedule.Stop.Neck
	if rule := s.Problem.Breakup; rule != nil {
		threshold = max(threshold, rule.Neck)
	}
	return cmp.Or(threshold, math.Inf(1))
}
