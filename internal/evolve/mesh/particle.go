package mesh

import (
	"math"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

// cutFromOutline gives a particle points at the given fractions of its perimeter, which count from its first point.
// They come from the outline and not from the last mesh, so that no number of meshes changes its shape.
func cutFromOutline(w *curve.Workspace, d *model.Drop, fractions []float64) {
	p := &d.Particle
	outline, places := oversampled(w, model.Drop{Curve: curve.Curve{Points: p.Outline}}), make([]float64, len(fractions))
	for j, fraction := range fractions {
		places[j] = p.First + fraction
	}
	p.Unturned = curve.NewResampler(len(outline.Points), w.Divide(outline.Frame.Speed, places)).Sample(w, outline.Points)
	p.First, p.Density = math.Remainder(places[0], 1), nil
	d.Place(d.Origin, p.Angle)
}

// WithFlow returns the survey with the flow round a drop, solved on the same mesh, and the top speed of all drops.
// A particle's own velocity tells nothing of that flow, so its density stands in.
func (v Survey) WithFlow(solved *model.Drop, topSpeed float64) Survey {
	v.Flow, v.TopSpeed = solved.Velocity, topSpeed
	if solved.IsParticle() {
		v.Flow, v.TopSpeed = solved.Particle.Density, max(topSpeed, curve.Largest(solved.Particle.Density))
	}
	return v
}
