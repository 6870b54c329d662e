package mesh

import (
	"math"
	"slices"

	"dropflow/internal/accuracy"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

// A material is all that a body's mesh depends on its kind for.
type material interface {
	// lay gives d its points at some fractions of its perimeter. It may sample its old points there, and keeps the given area.
	lay(w *curve.Workspace, d *model.Drop, fractions []float64, sample func([]complex128) []complex128, area float64)
	// follow gives d the velocity and the fields that old has at the former parameters.
	follow(w *curve.Workspace, d, old *model.Drop, former []float64)
	// flow returns what the mesh of a solved body must resolve of the flow round it, and the speed that this is relative to.
	flow(solved *model.Drop, topSpeed float64) ([]complex128, float64)
	// flowError returns the error that this may have, where a relative one is allowed.
	flowError(v Survey, problem *model.Problem, allowed float64) float64
	// hasDrifted reports whether points that should be evenly spaced need to be laid again.
	hasDrifted(v Survey) bool
}

func materialOf(d *model.Drop) material {
	if d.IsParticle() {
		return rigid{}
	}
	return fluid{}
}

type fluid struct{}

func (fluid) lay(w *curve.Workspace, d *model.Drop, _ []float64, sample func([]complex128) []complex128, area float64) {
	d.Points = sample(d.Points)
	d.Curve, _ = w.Frame(d.Curve).WithArea(d.Curve, area)
	d.Curve = d.Centred()
}

// follow takes a drop's past through the same parameters, since a change of parameter commutes with the motion.
func (fluid) follow(w *curve.Workspace, d, old *model.Drop, former []float64) {
	resampler := curve.NewResampler(len(old.Points), former)
	sample := func(values []complex128) []complex128 { return resampler.Sample(w, values) }
	if old.Velocity != nil {
		d.Velocity = sample(old.Velocity)
	}
	for name := range model.FieldCount {
		if !name.OnNodes() {
			d.Fields[name] = old.Fields[name].Mapped(sample)
		}
	}
}

func (fluid) flow(solved *model.Drop, topSpeed float64) ([]complex128, float64) {
	return solved.Velocity, topSpeed
}

// flowError is above the solver's error in the capillary forces, which cancel on a drop at rest. A clean circle has
// next to none, since its uniform pressure is left out, and so even a very slow one is resolved.
func (fluid) flowError(v Survey, problem *model.Problem, allowed float64) float64 {
	targets := accuracy.Of(problem)
	if curvature := v.Frame.Curvature; v.Concentration == nil && slices.Min(curvature) > 0.999*slices.Max(curvature) {
		targets = targets.Stricter(1000 * accuracy.Spare)
	}
	noise := targets.Interpolation(0) / min(problem.Capillary, problem.Surface(v.Drop).Capillary)
	return max(accuracy.VelocityShare(v.ViscosityRatio)*allowed*v.TopSpeed, noise)
}

// hasDrifted is always true with extra panels, since cutting off short waves leaves a ripple in the spacing that nothing else would smooth out.
func (fluid) hasDrifted(v Survey) bool {
	const mostUneven = 1.05
	return v.NodesPerPoint() > 1 || slices.Max(v.Frame.Speed) >= mostUneven*slices.Min(v.Frame.Speed)
}

type rigid struct{}

// lay cuts a particle's points from its outline and not from the last mesh, so that no number of meshes changes its shape.
func (rigid) lay(w *curve.Workspace, d *model.Drop, fractions []float64, _ func([]complex128) []complex128, _ float64) {
	p := &d.Particle
	outline, places := oversampled(w, model.Drop{Curve: curve.Curve{Points: p.Outline}}), make([]float64, len(fractions))
	for j, fraction := range fractions {
		places[j] = p.First + fraction
	}
	p.Unturned = curve.NewResampler(len(outline.Points), w.Divide(outline.Frame.Speed, places)).Sample(w, outline.Points)
	p.First, p.Density = math.Remainder(places[0], 1), nil
	d.Place(d.Origin, p.Angle)
}

// follow leaves a particle's past alone, since that is not at its points.
func (rigid) follow(_ *curve.Workspace, d, _ *model.Drop, _ []float64) {
	d.SetMotion(d.Particle.Translation, d.Particle.Spin)
}

// flow is a particle's density, since its own velocity tells nothing.
func (rigid) flow(solved *model.Drop, topSpeed float64) ([]complex128, float64) {
	return solved.Particle.Density, max(topSpeed, curve.Largest(solved.Particle.Density))
}

// flowError is above the error that comes from the drops round the particle.
func (rigid) flowError(v Survey, problem *model.Problem, allowed float64) float64 {
	return max(allowed*v.TopSpeed, accuracy.Of(problem).Interpolation(0)/problem.Capillary)
}

func (rigid) hasDrifted(Survey) bool { return false }
