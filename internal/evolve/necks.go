package evolve

import (
	"cmp"
	"math"

	"dropflow/internal/evolve/fault"
	"dropflow/internal/evolve/motion"
	"dropflow/internal/evolve/topology"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

// neckWatch is what the check of a state finds of one drop's necks.
type neckWatch struct {
	thinnest float64 // +Inf if there is no neck
	// landing is the inverse of the time until a neck reaches a threshold.
	landing  float64
	isUrgent bool // some neck must be cut now
	fault    fault.Fault
}

// watchNecks looks at a drop of a solved state.
func (s *Stepper) watchNecks(w *curve.Workspace, b motion.Body, state *model.State) neckWatch {
	const farThinner = 20 // than the radius
	watch := neckWatch{thinnest: math.Inf(1)}
	share := 1.0 // of the threshold, at which a neck must be cut
	if state.Aftermath > 1 {
		share = topology.Band
	}
	land := func(neck topology.Neck, threshold float64) {
		if threshold > 0 && neck.Width > threshold {
			watch.landing = max(watch.landing, neck.Thinning/(neck.Width-topology.Overshoot*threshold))
		}
	}
	for _, neck := range topology.Necks(w, b.Drop, b.Frame) {
		watch.thinnest = min(watch.thinnest, neck.Width)
		land(neck, s.Schedule.Stop.Neck)
		if rule := s.Problem.Breakup; rule != nil && neck.Width < 2*rule.Neck {
			if neck, ok := neck.Cuttable(rule); ok {
				watch.isUrgent = watch.isUrgent || neck.Width <= topology.Band*rule.Neck
				land(neck, share*rule.Neck)
			}
		}
		f := fault.Fault{Drop: b.ID, At: neck.At, Feature: fault.Neck, Width: neck.Width, Size: b.Measures().Radius() / neck.Width}
		switch {
		case state.Step > 0 && s.pinchesOff(b, neck, s.Schedule.End-state.Time):
			f.Kind, f.Size = fault.Pinching, neck.Width/neck.Thinning
			watch.fault = f
			return watch
		case f.Size > farThinner && math.IsInf(s.neckThreshold(), 1) && !s.warnedOfNeck:
			f.Kind = fault.Necking
		default:
			continue
		}
		watch.fault = fault.Gravest(watch.fault, f)
	}
	return watch
}

// pinchesOff reports whether a bubble's neck will close within the time that is left. Nothing inside a bubble resists that, so it happens at
// a finite time, and the solves grow dearer without bound on the way. A drop's own viscosity stops its neck at a width of about λ times
// its radius. A neck counts only if it is well past the width at which it should have been cut, or have ended the run.
func (s *Stepper) pinchesOff(b motion.Body, neck topology.Neck, left float64) bool {
	const (
		inviscid = fault.FinestSpacing // no mesh could resolve the neck at which a lower λ stops
		thin     = 1. / 50             // of the radius
		sudden   = 0.2                 // of the time in which the bubble's surface moves a radius
	)
	radius, speed := b.Measures().Radius(), curve.Largest(curve.Shifted(b.Velocity, -curve.Mean(b.Velocity)))
	return b.ViscosityRatio <= inviscid && neck.Width < min(thin*radius, s.neckThreshold()/2, neck.Thinning*min(left, sudden*radius/speed))
}

// neckThreshold returns the width at which a neck is cut or ends the run, or +Inf if none does.
func (s *Stepper) neckThreshold() float64 {
	threshold := s.Schedule.Stop.Neck
	if rule := s.Problem.Breakup; rule != nil {
		threshold = max(threshold, rule.Neck)
	}
	return cmp.Or(threshold, math.Inf(1))
}
