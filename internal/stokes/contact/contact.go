// Package contact is the disjoining pressure, which keeps the films between surfaces open.
package contact

import (
	"dropflow/internal/geometry/curve"
	"dropflow/internal/stokes/boundary"
)

// AddForces adds the disjoining pressure Π = ∂Φ/∂n + κΦ (method.md, "The disjoining pressure") to the force
// at the nodes of the drops, which are the panels from firstDrop on. It returns this rank's part of the
// stress of those forces, not divided by an area. It searches with nearby, and is collective.
func AddForces(e *boundary.Env, nearby *boundary.Neighbourhood, panels []boundary.Panel, firstDrop int, forces []complex128) (total [2][2]float64) {
	r, drops := newRepulsion(e), panels[firstDrop:]
	nearby.Gather(e, panels, boundary.NoMargin, e.ExtentOf(drops, boundary.NoMargin).Widened(r.reach))
	stresses := make([][2][2]float64, len(drops))
	e.Team.Each(len(drops), func(_, k int) {
		var buffer [16]boundary.Face
		p, force := &drops[k], boundary.On(forces, firstDrop+k)
		for _, f := range nearby.Facing(buffer[:0], p, r.reach) {
			within := f.Bounds.Moved(f.Shift).Widened(r.reach)
			for j, z := range &p.Points {
				if !within.Holds(z) {
					continue
				}
				var phi potential
				normal, weight := p.Normal(j), e.Rule.Weights[j]*p.Speed[j]
				r.add(&phi, &f.Panel.Panel, z-f.Shift, normal, f.Body == p.Body)
				push := curve.Scale(-curve.Dot(phi.gradient, normal)-p.Curvature[j]*phi.value, normal)
				force[j] += push
				// The drops' stress includes the moment of their whole force. These terms replace this force's
				// part of it by the pairs' virial, of which each of two drops takes half.
				boundary.AddOuter(&stresses[k], weight, push, z+p.ZeroModeOffset)
				boundary.AddOuter(&stresses[k], weight*phi.value, p.Tangents[j], p.Tangents[j])
				if f.Body.IsDrop() {
					weight /= 2
				}
				boundary.AddTensor(&stresses[k], weight, phi.virial)
			}
		}
	})
	for _, stress := range stresses {
		boundary.AddTensor(&total, 1, stress)
	}
	return total
}
