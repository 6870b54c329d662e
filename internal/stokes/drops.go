package stokes

import (
	"math"
	"slices"

	"dropflow/internal/buffer"
	"dropflow/internal/curve"
	"dropflow/internal/model"
	"dropflow/internal/stokes/boundary"
)

// dropPanels is where a drop's panels are among the layers'.
type dropPanels struct {
	first, end        int
	lambda            float64
	perimeter, radius float64
	origin            complex128  // in the box
	rigid             rigidMotion // Πu of the latest unknowns; zero unless λ > 1
}

// nodes returns the part of a vector of node values that belongs to a drop.
func (d *dropPanels) nodes(values []complex128) []complex128 {
	return values[d.first*order : d.end*order]
}

// rowFactor returns what multiplies R in the drop's row.
func (d *dropPanels) rowFactor() float64 { return max(2/(1+d.lambda), 1) }

// layDrops appends the panels of the drops to the first fixed of panels, and returns where each drop's are.
// A drop's panels are all of one length in α.
func (s *Solver) layDrops(panels []boundary.Panel, fixed int, drops []model.Drop) ([]boundary.Panel, []dropPanels) {
	placed, end := make([]dropPanels, len(drops)), fixed
	for k := range drops {
		placed[k] = dropPanels{first: end, end: end + drops[k].Panels, lambda: drops[k].ViscosityRatio}
		end = placed[k].end
	}
	panels = buffer.Resized(panels, end)
	s.EachCurve(len(drops), func(w *curve.Workspace, k int) {
		d, own := &drops[k], panels[placed[k].first:placed[k].end]
		origin, samples := s.Problem.IntoBox(d.Origin), w.OnPanels(d.Points, len(own), s.Rule.Nodes[:])
		for i := range own {
			p := &own[i]
			*p = boundary.Panel{Body: model.DropBody(d.ID), From: float64(i), To: float64((i + 1) % len(own)),
				Width: 2 * math.Pi / float64(len(own)), DoubleCoeff: d.ViscosityRatio - 1}
			for j := range order {
				z, first, second := samples.At(i, j)
				p.SetNode(j, origin+z, first, second, p.Width/2)
			}
			p.Finish(s.Rule)
		}
		placed[k].origin = origin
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
	d.radius = math.Sqrt(math.Abs(area) / math.Pi)
	for k := range panels {
		panels[k].ZeroModeOffset = -d.origin - curve.Scale(1/area, moment)
	}
}

// panelAllowance is the interpolation error, in units of the resolution, beyond which a drop of fixed
// spacing gets more panels.
const panelAllowance = 1000

// panelsFor returns the number of panels for a drop. Equispaced points represent waves as short as two
// spacings. As many Gauss nodes represent only waves longer than π spacings, and accurately only those
// longer than 2π. Refinement keeps such short waves away by adding points. At a fixed spacing the drop gets
// more panels instead.
func (s *Solver) panelsFor(w *curve.Workspace, d *model.Drop) int {
	panels := len(d.Points) / order
	if s.Problem.Numerics.Refine {
		return panels
	}
	allowed := s.Problem.Numerics.AllowedError(panelAllowance)
	series := [][]complex128{w.Coefficients(w.Derivative(d.Points))}
	if d.Concentration != nil {
		series = append(series, w.Coefficients(curve.Complex(d.Concentration)))
	}
	for _, trial := range [...]int{panels, panels + panels/2} {
		if !slices.ContainsFunc(series, func(modes []complex128) bool { return interpolationError(modes, trial) > allowed }) {
			return trial
		}
	}
	return 2 * panels
}

// interpolationError bounds the error of a series on so many panels, relative to its RMS value.
func interpolationError(modes []complex128, panels int) float64 {
	var bound, square float64
	for j, c := range modes {
		bound += curve.Abs(c) * curve.PanelError(float64(curve.Wavenumber(j, len(modes)))/float64(order*panels))
		square += curve.Dot(c, c)
	}
	return bound / math.Sqrt(max(square, math.SmallestNonzeroFloat64))
}

// surfaceForce sets force to φ = −(σκn − σ_s t)/Ca + (b·(x − c)) n on the panels of a drop
// (method.md, "The integral equation").
func (s *Solver) surfaceForce(w *curve.Workspace, force []complex128, d *model.Drop, panels []boundary.Panel) {
	var tension curve.PanelSamples
	if d.Concentration != nil {
		sigma := make([]complex128, len(d.Concentration))
		for j, rho := range d.Concentration {
			sigma[j] = complex(s.Problem.Surfactant.Tension(rho), 0)
		}
		tension = w.OnPanels(sigma, len(panels), s.Rule.Nodes[:])
	}
	for i := range panels {
		p := &panels[i]
		for j, t := range &p.Tangents {
			sigma, slope := complex(1, 0), complex(0, 0)
			if d.Concentration != nil {
				sigma, slope, _ = tension.At(i, j)
			}
			normal := curve.Dot(d.BodyForce, p.Points[j]+p.ZeroModeOffset) - real(sigma)*p.Curvature[j]/s.Problem.Capillary
			along := real(slope) * p.Width / (2 * p.Speed[j] * s.Problem.Capillary)
			force[i*order+j] = complex(along, -normal) * t
		}
	}
}

// removePressure takes the mean normal part out of a drop's force, and returns it. That part moves
// nothing, S[n] = 0, but is often the largest part, and summing it would add its errors
// (method.md, "The integral equation").
func (s *Solver) removePressure(force []complex128, panels []boundary.Panel, perimeter float64) float64 {
	mean := 0.0
	for i := range panels {
		for j, speed := range &panels[i].Speed {
			mean += s.Rule.Weights[j] * speed * curve.Dot(force[i*order+j], panels[i].Normal(j)) / perimeter
		}
	}
	for i := range force {
		force[i] -= curve.Scale(mean, panels[i/order].Normal(i%order))
	}
	return mean
}

// addOnCurve adds to known the logarithm's correction for a drop's force on its own curve (method.md, "Quadrature").
func (s *Solver) addOnCurve(known, force []complex128, panels []boundary.Panel) {
	n := len(panels)
	for i := range panels {
		s.Rule.AddOnCurve(boundary.On(known, (i+n-1)%n), boundary.On(known, i), boundary.On(known, (i+1)%n), &panels[i].Panel, boundary.On(force, i))
	}
}
