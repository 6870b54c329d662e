package stokes

import (
	"math"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/model/surface"
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/stokes/boundary"
)

// dropPanels is where a drop's panels are among the layers'.
type dropPanels struct {
	first, end        int
	lambda            float64
	perimeter, radius float64
	origin            complex128  // in the box
	points            *complex128 // the drop's first, which tells its shape from any other, since points are never changed in place
	interior          interior
	// borne is the force on its surface, before its interior takes any, and given is a known part of its velocity or nil. Both are at its nodes.
	borne, given  []complex128
	densityFactor float64 // u − u_rig over x − x_rig, where λ > 1
	weight        float64 // of its rows, and of its unknowns: see [coupled]
	inertia       inertia
	rigid         rigidMotion // u_rig of the latest unknowns; zero unless λ > 1
}

// nodes returns the part of a vector of node values that belongs to a drop.
func (d *dropPanels) nodes(values []complex128) []complex128 {
	return values[d.first*order : d.end*order]
}

// rowFactor returns what multiplies R in the drop's row.
func (d *dropPanels) rowFactor() float64 { return d.weight * max(2/(1+d.lambda), 1) }

// layDrops appends the panels of the drops to the first fixed of panels, and returns where each drop's are.
func (s *Solver) layDrops(panels []boundary.Panel, fixed int, drops []model.Drop) ([]boundary.Panel, []dropPanels) {
	placed, end := make([]dropPanels, len(drops)), fixed
	for k := range drops {
		placed[k] = dropPanels{first: end, end: end + drops[k].Panels(), lambda: drops[k].ViscosityRatio, interior: interiorOf(&drops[k]),
			densityFactor: 2 / (drops[k].ViscosityRatio + 1), weight: 1, points: &drops[k].Points[0]}
		end = placed[k].end
	}
	panels = buffer.Resized(panels, end)
	s.Curves.Each(len(drops), func(w *curve.Workspace, k int) {
		own := panels[placed[k].first:placed[k].end]
		placed[k].origin = s.Lattice.IntoBox(drops[k].Origin)
		w.Temporarily(func() { s.LayDrop(w, own, &drops[k], placed[k].origin) })
		s.measure(&placed[k], own)
	})
	return panels, placed
}

// measure finds a drop's size, and makes its centroid the c of its panels.
func (s *Solver) measure(d *dropPanels, panels []boundary.Panel) {
	var area float64
	var moment complex128
	for k := range panels {
		p := &panels[k]
		for j, w := range &s.Rule.Weights {
			z := p.Points[j] - d.origin
			flux := w * p.Speed[j] * curve.Cross(z, p.Tangents[j])
			area, moment = area+flux/2, moment+curve.Scale(flux/3, z)
		}
		d.perimeter += p.Length
	}
	d.radius, d.inertia = math.Sqrt(math.Abs(area)/math.Pi), newInertia(s.Rule, panels)
	for k := range panels {
		panels[k].ZeroModeOffset = -d.origin - curve.Scale(1/area, moment)
	}
}

// bodyForce sets force to (b·(x − c)) n, the pressure that stands for a force b on each unit of a drop's area.
func (q *equations) bodyForce(d *dropPanels, forces []complex128, b complex128) {
	for i := d.first * order; i < d.end*order; i++ {
		forces[i] = curve.Scale(curve.Dot(b, q.Points[i]+q.Panels[d.first].ZeroModeOffset), q.Normals[i])
	}
}

// setSurfaceForce sets the tension at the nodes of drop k, to which any surface viscosity adds its guess, and the force there: the external one
// plus that of the tension (method.md, "The integral equation").
func (s *Solver) setSurfaceForce(w *curve.Workspace, k int, body *model.Drop) {
	d, law := &s.system.drops[k], s.Problem.Surface(body)
	var varying []complex128 // T + iT_α
	if tensions := s.viscous.withGuess(k, law, body); tensions != nil {
		varying = w.OnPanels(w.WithSlope(tensions), d.end-d.first, 0)
	}
	for i := d.first * order; i < d.end*order; i++ {
		p, j := &s.system.Panels[i/order], i%order
		element := surface.Element{Curvature: p.Curvature[j], Tension: 1 / law.Capillary}
		if varying != nil {
			tension := varying[i-d.first*order]
			element.Tension, element.TensionSlope = real(tension), imag(tension)*p.Width/(2*p.Speed[j])
		}
		s.force[i], s.tensions[i] = element.Force(p.Tangents[j])+s.external[i], element.Tension
	}
}

// removePressure takes the mean normal part out of a drop's force, and returns it. That part moves
// nothing, S[n] = 0, but is often the largest part, and summing it would add its errors
// (method.md, "The integral equation").
func (q *equations) removePressure(d *dropPanels, forces []complex128) float64 {
	mean, force, normals := 0.0, d.nodes(forces), d.nodes(q.Normals)
	for i, weight := range q.Weights[d.first*order : d.end*order] {
		mean += weight * curve.Dot(force[i], normals[i])
	}
	mean /= d.perimeter
	for i, normal := range normals {
		force[i] -= curve.Scale(mean, normal)
	}
	return mean
}

// addOnCurve adds to the sums the logarithm's correction for a drop's force on its own curve (method.md, "Quadrature").
func (q *equations) addOnCurve(d *dropPanels, sums, forces []complex128) {
	known, force, panels, n := d.nodes(sums), d.nodes(forces), q.Panels[d.first:d.end], d.end-d.first
	for i := range panels {
		q.Rule.AddOnCurve(boundary.On(known, (i+n-1)%n), boundary.On(known, i), boundary.On(known, (i+1)%n), &panels[i].Panel, boundary.On(force, i))
	}
}
