package model

import (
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

// Gap is the way from a point of a curve, through the bulk, to the nearest surface that faces it.
type Gap struct {
	Width          float64 // +Inf if there is no surface near
	Curvature      float64 // of that surface, positive if it is convex
	Body           Body    // whose it is; it may be the point's own body
	ViscosityRatio float64 // of that body; +Inf for a solid
}

// CrossingError says that two curves, or two parts of one, cross.
type CrossingError struct {
	Bodies [2]Body
	Names  [2]string
	At     complex128
}

func (e *CrossingError) Error() string {
	other := e.Names[1]
	if other == e.Names[0] {
		other = "itself"
	}
	return fmt.Sprintf("%s crosses %s near (%.6g, %.6g)", e.Names[0], other, real(e.At), imag(e.At))
}
