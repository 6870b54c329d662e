package evolve

import (
	"math"
	"slices"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

// StopReason returns "" while the run goes on, and else "end", "steady", "deformation", "gap" or "neck".
func (s *Stepper) StopReason(state model.State) string {
	stop := s.Schedule.Stop
	switch {
	case state.Time >= s.Schedule.End*(1-sameTime):
		return "end"
	case stop.Steady > 0 && s.largest(state.Drops, unsteadiness) < stop.Steady && s.signalsHaveSettled(state.Time):
		return "steady"
	case stop.Deformation > 0 && s.largest(state.Drops, deformation) > stop.Deformation:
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

// unsteadiness returns the largest normal velocity relative to the drop's centroid. A drop can keep its
// shape while its surfactant still moves, so a tenth of the speed at which that piles up counts too.
func unsteadiness(w *curve.Workspace, problem *model.Problem, d *model.Drop, f curve.Frame) float64 {
	u := curve.Shifted(d.Velocity, -f.CentroidVelocity(d.Curve, f.Measure(d.Curve), d.Velocity))
	return max(curve.Largest(curve.Complex(f.NormalPart(u))), pilingSpeed(w, problem, d, f, u)/10)
}

// pilingSpeed returns how much the surfactant's flux ρ u_t − ρ_s/Pe varies round a drop, over the largest ρ.
// What the bulk supplies on the way is taken off the flux, and the net supply counts too.
func pilingSpeed(w *curve.Workspace, problem *model.Problem, d *model.Drop, f curve.Frame, u []complex128) float64 {
	if d.Concentration == nil || problem.Surface(d).Surfactant.Level(slices.Max(d.Concentration)) <= 0 {
		return 0
	}
	s, flux := problem.Surface(d).Surfactant, w.RealDerivative(d.Concentration)
	gains := make([]complex128, len(flux))
	for j, rho := range d.Concentration {
		gains[j] = complex(f.Speed[j]*s.Adsorption(rho), 0)
	}
	gained := w.Antiderivative(gains)
	for j, slope := range flux {
		flux[j] = d.Concentration[j]*curve.Dot(u[j], f.Tangent[j]) - slope/f.Speed[j]/s.Peclet - real(gained[j])
	}
	return (slices.Max(flux) - slices.Min(flux) + 2*math.Pi*math.Abs(real(curve.Mean(gains)))) / s.Level(slices.Max(d.Concentration))
}

func deformation(_ *curve.Workspace, _ *model.Problem, d *model.Drop, f curve.Frame) float64 {
	if d.IsParticle() {
		return 0
	}
	return f.Measure(d.Curve).Deformation
}
