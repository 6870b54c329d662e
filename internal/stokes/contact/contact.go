// Package contact is the disjoining pressure, which keeps the films between surfaces open.
package contact

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/numerics/quadrature"
	"dropflow/internal/stokes/boundary"
)

// Pressure is the disjoining pressure Π = ∂Φ/∂n + κΦ on a rank's drops (method.md, "The disjoining pressure").
type Pressure struct {
	*boundary.Env
	repulsion repulsion
	nearby    boundary.Neighbourhood
	halo      boundary.Halo
	firstDrop int
	films     []film          // by panel of a drop
	pressed   []int           // those of them that have anything within range
	stresses  [][2][2]float64 // the last change of the stress, by pressed panel
}

// A film is what the surfaces within range do to one panel of a drop.
type film struct {
	stress [2][2]float64
	least  [2]float64 // bounds on its least width
	// The linearisation, if there is anything within range.
	within bool
	own    [quadrature.Order]ownTerms
	links  []link
	pushes []solidPush
	// stressChange is how the stress changes with δ at each node, and strainStress how it does with the strain of the box.
	stressChange [quadrature.Order][2][2]float64
	strainStress [2][2]float64
	// pressure is Π at the nodes, and change what the last change of shape adds to it.
	pressure, change quadrature.Reals
}

// A solidPush is the force on a solid from one node of a drop, and how it changes with δ there.
type solidPush struct {
	solid, node   int
	force, change complex128
}

// ownTerms is how Π at a node changes with the drop's own δ, ∂δ/∂s and δκ there, and with the strain of the box.
type ownTerms struct{ displacement, slope, curvature, strain float64 }

// A link is how Π at a node changes with δ at the nodes of a facing panel.
type link struct {
	weights      quadrature.Reals
	node, source int32
}

// New returns the pressure of a problem that has contact.
func New(e *boundary.Env) *Pressure { return &Pressure{Env: e, repulsion: newRepulsion(e)} }

// AddForces adds −Πn to the force at the nodes of the drops, which are the panels from firstDrop on. It returns
// this rank's part of the stress of those forces, not divided by an area. With linearise set it also
// prepares for [Pressure.AddChange]. It is collective.
func (c *Pressure) AddForces(panels []boundary.Panel, firstDrop int, forces []complex128, linearise bool) (stress [2][2]float64) {
	drops := panels[firstDrop:]
	c.nearby.Gather(c.Env, panels, boundary.NoMargin, c.ExtentOf(drops, boundary.NoMargin).Widened(c.repulsion.reach))
	c.firstDrop, c.films = firstDrop, buffer.Resized(c.films, len(drops))
	c.EachPanel(len(drops), func(k int) { c.press(&c.films[k], &drops[k], boundary.On(forces, firstDrop+k), linearise) })
	c.pressed = c.pressed[:0]
	for k := range c.films {
		if c.films[k].within {
			c.pressed = append(c.pressed, k)
			boundary.AddTensor(&stress, 1, c.films[k].stress)
		}
	}
	return stress
}

// press finds the film of one panel, and adds its force.
func (c *Pressure) press(f *film, p *boundary.Panel, force *quadrature.Vectors, linearise bool) {
	var buffer [16]boundary.Face
	if f.within { // the rest is still clear
		*f = film{links: f.links[:0], pushes: f.pushes[:0]}
	}
	var widths quadrature.Reals
	for j := range widths {
		widths[j] = c.repulsion.reach
	}
	for _, face := range c.nearby.Facing(buffer[:0], p, c.repulsion.reach) {
		within := face.Bounds.Moved(face.Shift).Widened(c.repulsion.reach)
		for j, z := range &p.Points {
			if !within.Holds(z) {
				continue
			}
			at := target{z - face.Shift, p.Normal(j), p.Curvature[j]}
			phi, felt := c.repulsion.integrate(&face.Panel.Panel, at, face.Body == p.Body, linearise && face.Body.IsDrop())
			if !felt {
				continue
			}
			pressure := curve.Dot(phi.gradient, at.normal) + at.curvature*phi.value
			push := curve.Scale(-pressure, at.normal)
			force[j], f.pressure[j] = force[j]+push, f.pressure[j]+pressure
			// The drops' stress includes the moment of their whole force. These terms replace this force's
			// part of it by the pairs' virial, of which each of two drops takes half.
			weight := c.Rule.Weights[j] * p.Speed[j]
			boundary.AddOuter(&f.stress, weight, push, z+p.ZeroModeOffset)
			boundary.AddOuter(&f.stress, weight*phi.value, p.Tangents[j], p.Tangents[j])
			// Together they are the force between two bodies times the arm from the other's centroid, or from a solid's surface, to
			// this one's. δ changes the force on the other by ∮ δ resistance ds, and a strain moves this body by itself times the arm's y.
			resistance, arm, share := phi.stiffness+curve.Scale(at.curvature, phi.gradient), face.ZeroModeOffset-face.Shift-p.ZeroModeOffset, 0.5
			if solid, isSolid := face.Body.Solid(); isSolid {
				f.pushes = append(f.pushes, solidPush{solid, j, curve.Scale(weight, phi.gradient), curve.Scale(weight, resistance)})
				arm, share = -phi.foot-face.Shift-p.ZeroModeOffset, 1
			}
			boundary.AddTensor(&f.stress, share*weight, phi.virial)
			boundary.AddOuter(&f.stressChange[j], weight, resistance, arm)
			boundary.AddOuter(&f.strainStress, share*weight*imag(arm)*real(at.normal), resistance, arm)

			f.within, widths[j] = true, min(widths[j], phi.gap)
			f.own[j].displacement += curve.Dot(resistance, at.normal)
			f.own[j].strain += real(resistance) * imag(arm)
			f.own[j].slope -= curve.Dot(phi.gradient, p.Tangents[j])
			f.own[j].curvature += phi.value
			if linearise && face.Body.IsDrop() {
				f.links = append(f.links, link{c.Rule.FromMoments(&phi.moments), int32(j), int32(face.Index)})
			}
		}
	}
	if f.within {
		f.least = c.boundLeast(&widths)
	}
}

// boundLeast returns bounds on the least width along a panel, from those at its nodes. The lower allows for twice the dip of
// the parabola through the three nodes round the narrowest.
func (c *Pressure) boundLeast(widths *quadrature.Reals) [2]float64 {
	const slack = 0.998
	narrowest, t := floats.MinIdx(widths[:]), &c.Rule.Nodes
	j := min(max(narrowest, 1), quadrature.Order-2)
	bend := ((widths[j+1]-widths[j])/(t[j+1]-t[j]) - (widths[j]-widths[j-1])/(t[j]-t[j-1])) / (t[j+1] - t[j-1])
	half := max(t[j+1]-t[j], t[j]-t[j-1]) / 2
	return [2]float64{slack*widths[narrowest] - 2*max(bend, 0)*half*half, widths[narrowest]}
}

// Width returns the least width of the film at the nodes of a drop's panel, or the range if there is none.
func (c *Pressure) Width(panel int) float64 {
	if f := &c.films[panel-c.firstDrop]; f.within {
		return f.least[1]
	}
	return c.repulsion.reach
}

// Narrowest returns those of the drops' panels on which the thinnest film of all may lie, if any film is well within range.
// It is collective.
func (c *Pressure) Narrowest() (panels []boundary.Panel, found bool) {
	const wellWithin = 0.8
	least := []float64{math.Inf(-1)}
	for _, k := range c.pressed {
		least[0] = max(least[0], -c.films[k].least[1])
	}
	c.Comm.Max(least)
	found = -least[0] < wellWithin*c.repulsion.reach
	for _, k := range c.pressed {
		if found && c.films[k].least[0] <= -least[0] {
			panels = append(panels, *c.nearby.Panel(c.firstDrop + k))
		}
	}
	return panels, found
}

// AddChange adds −δΠ n to the forces, for drops whose shapes change by δ + iδκ at the nodes, in a box whose strain changes
// as given. It returns the change of the stress that [Pressure.AddForces] returned, and is collective.
func (c *Pressure) AddChange(forces, shapes []complex128, strain float64) (stress [2][2]float64) {
	c.halo.Begin(c.Env, &c.nearby, shapes)
	c.Comm.Wait()
	c.stresses = buffer.Resized(c.stresses, len(c.pressed))
	c.EachPanel(len(c.pressed), func(i int) {
		k := c.pressed[i]
		f := &c.films[k]
		p, shape := c.nearby.Panel(c.firstDrop+k), boundary.On(shapes, c.firstDrop+k)
		change := &f.change
		clear(change[:])
		for i := range f.links {
			l := &f.links[i]
			change[l.node] += real(c.Rule.Routines.Combine(&l.weights, c.halo.Values(int(l.source))))
		}
		force, slopes := boundary.On(forces, c.firstDrop+k), c.Rule.Derivative(shape)
		c.stresses[i] = [2][2]float64{}
		boundary.AddTensor(&c.stresses[i], strain, f.strainStress)
		for j, own := range &f.own {
			if own.curvature != 0 {
				boundary.AddTensor(&c.stresses[i], real(shape[j]), f.stressChange[j])
				change[j] += own.strain*strain + own.displacement*real(shape[j]) + own.slope*real(slopes[j])/p.Speed[j] + own.curvature*imag(shape[j])
				force[j] -= curve.Scale(change[j], p.Normal(j))
			}
		}
	})
	for _, own := range c.stresses {
		boundary.AddTensor(&stress, 1, own)
	}
	return stress
}

// Remainder returns about how much force the last [Pressure.AddChange] has missed on a panel of a drop, by being linear.
// Near the end of its range Π goes as the power 5.5 of the depth within it.
func (c *Pressure) Remainder(panel int) (force float64) {
	const power = 5.5
	f, p := &c.films[panel-c.firstDrop], c.nearby.Panel(panel)
	for j, pressure := range &f.pressure {
		if pressure > 0 {
			depth := min(max(1+f.change[j]/pressure/power, 0), 3)                                                                         // over that before the change; the bound is for nodes at the very edge
			force += c.Rule.Weights[j] * p.Speed[j] * pressure * max(depth*depth*depth*depth*depth*math.Sqrt(depth)-1-power*(depth-1), 0) // only rounding makes that negative
		}
	}
	return force
}

// SolidForces returns the direct push on each solid, ∮∇Φ ds over the drops. Their shapes have changed by δ + iδκ at the
// nodes, unless that is nil. It is collective.
func (c *Pressure) SolidForces(shapes []complex128) []complex128 {
	forces := make([]complex128, len(c.Problem.Solids))
	for _, k := range c.pressed {
		for _, p := range c.films[k].pushes {
			forces[p.solid] += p.force
			if shapes != nil {
				forces[p.solid] += curve.Scale(real(boundary.On(shapes, c.firstDrop+k)[p.node]), p.change)
			}
		}
	}
	c.Comm.Sum(buffer.Floats(forces))
	return forces
}
