package model

import (
	"sort"

	"dropflow/internal/model/surface"

	"fmt"
	"math"
)

// Body names a drop or particle, a solid or wall, or the flux path. Its number may be sent between ranks, but
// only this file knows what the number means.
type Body int

// FluxPath is the path on which a channel's flux is measured. It has targets, but no density.
const FluxPath Body = math.MinInt32

// DropBody returns the Body of the drop with the given ID.
func DropBody(id int) Body { return Body(id) }

// ParticleID returns the ID of the [Drop] that is particle k. Particles come after all drops.
func ParticleID(k int) int { return 1<<30 + k }

// Particle returns the number of the rigid particle that b names, if it names one.
func (b Body) Particle() (k int, ok bool) { return int(b) - ParticleID(0), int(b) >= ParticleID(0) }

// SolidBody returns the Body of solid k.
func SolidBody(k int) Body { return Body(-1 - k) }

// IsDrop reports whether b names a [Drop], which may be a particle.
func (b Body) IsDrop() bool { return b >= 0 }

// IsFluxPath reports whether b names the flux path.
func (b Body) IsFluxPath() bool { return b == FluxPath }

// Drop returns the ID of the drop that b names, if it names one.
func (b Body) Drop() (id int, ok bool) { return int(b), b.IsDrop() }

// Solid returns the index of the solid or wall that b names, if it names one.
func (b Body) Solid() (k int, ok bool) { return int(-1 - b), !b.IsDrop() && !b.IsFluxPath() }

// Name returns what messages call a body: "drop 3", "solid 0", "the top wall".
func (p *Problem) Name(b Body) string {
	k, solid := b.Solid()
	number, particle := b.Particle()
	switch {
	case particle:
		return fmt.Sprintf("particle %d", number)
	case b.IsFluxPath():
		return "the flux path"
	case !solid:
		return fmt.Sprintf("drop %d", b)
	case p.Solids[k].Advance > 0:
		return "the top wall"
	case p.Solids[k].Advance < 0:
		return "the bottom wall"
	}
	return fmt.Sprintf("solid %d", k)
}

// IsParticle reports whether d is a rigid particle.
func (d *Drop) IsParticle() bool { return d.ID >= ParticleID(0) }

// DropsAmong returns the drops of some bodies that are in order of ID. The particles follow them.
func DropsAmong(bodies []Drop) []Drop {
	return bodies[:sort.Search(len(bodies), func(k int) bool { return bodies[k].IsParticle() })]
}

// Surface returns the law of a drop's surface.
func (p *Problem) Surface(d *Drop) surface.Law {
	if d.IsParticle() {
		return surface.Rigid()
	}
	m := p.Material(d)
	law := surface.Law{Capillary: p.Capillary / m.Tension, Viscosity: m.SurfaceViscosity}
	if d.Concentration != nil {
		law.Surfactant = p.SurfactantOn(d)
	}
	return law
}

// SurfactantOn returns the surfactant that a drop of its material carries, or nil.
func (p *Problem) SurfactantOn(d *Drop) *surface.Surfactant {
	if d.IsParticle() {
		return nil
	}
	m := p.Material(d)
	if m.Clean || m.Surfactant != nil {
		return m.Surfactant
	}
	return p.Surfactant
}
