package stokes

import (
	"math"
	"slices"

	"dropflow/internal/buffer"
	"dropflow/internal/curve"
	"dropflow/internal/model"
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
func (e *environment) layDrops(panels []panel, fixed int, drops []model.Drop) ([]panel, []dropPanels) {
	placed, end := make([]dropPanels, len(drops)), fixed
	for k := range drops {
		placed[k] = dropPanels{first: end, end: end + drops[k].Panels, lambda: drops[k].ViscosityRatio}
		end = placed[k].end
	}
	panels = buffer.Resized(panels, end)
	e.eachDrop(len(drops), func(w *curve.Workspace, k int) {
		d, own := &drops[k], panels[placed[k].first:placed[k].end]
		origin, samples := intoBox(e.problem, d.Origin), w.OnPanels(d.Points, len(own), e.rule.Nodes[:])
		for i := range own {
			p := &own[i]
			*p = panel{body: model.Body(d.ID), from: float64(i), to: float64((i + 1) % len(own)),
				width: 2 * math.Pi / float64(len(own)), double: d.ViscosityRatio - 1}
			for j := range order {
				z, first, second := samples.At(i, j)
				p.SetNode(j, origin+z, first, second, p.width/2)
			}
			p.finish(e.rule)
		}
		placed[k].origin = origin
		e.measure(&placed[k], own)
	})
	return panels, placed
}

// measure finds a drop's size, and makes its centroid the c of its panels.
func (e *environment) measure(d *dropPanels, panels []panel) {
	var area float64
	var moment complex128
	for k := range panels {
		p := &panels[k]
		for j, w := range &e.rule.Weights {
			z := p.Points[j] - d.origin
			flux := w * p.Speed[j] * curve.Cross(z, p.Tangents[j])
			area, moment = area+flux/2, moment+curve.Scale(flux/3, z)
		}
		d.perimeter += p.Length
	}
	d.radius = math.Sqrt(math.Abs(area) / math.Pi)
	for k := range panels {
		panels[k].lever = -d.origin - curve.Scale(1/area, moment)
	}
}

// panelAllowance is the interpolation error, in units of the resolution, beyond which a drop of fixed
// spacing gets more panels.
const panelAllowance = 1000

// panelsFor returns the number of panels for a drop. Equispaced points hold waves down to two spacings
// long, but as many Gauss nodes only to π, and accurately only to twice that. Refinement keeps such waves
// away by adding points; at a fixed spacing, more panels get the most out of the points that there are.
func (e *environment) panelsFor(w *curve.Workspace, d *model.Drop) int {
	panels := len(d.Points) / order
	if e.problem.Numerics.Refine {
		return panels
	}
	allowed := e.problem.Numerics.AllowedError(panelAllowance)
	carried := [][]complex128{w.Coefficients(w.Derivative(d.Points))}
	if d.Concentration != nil {
		carried = append(carried, w.Coefficients(curve.Complex(d.Concentration)))
	}
	for _, trial := range [...]int{panels, panels + panels/2} {
		if !slices.ContainsFunc(carried, func(modes []complex128) bool { return interpolationError(modes, trial) > allowed }) {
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

func (e *environment) eachDrop(n int, work func(w *curve.Workspace, k int)) {
	e.Team.Each(n, func(share, k int) { work(&e.workspaces[share], k) })
}

// surfaceForce sets force to φ = −(σκn − σ_s t)/Ca + (b·(x − c)) n on the panels of a drop.
func (e *environment) surfaceForce(w *curve.Workspace, force []complex128, d *model.Drop, panels []panel) {
	var tension curve.PanelSamples
	if d.Concentration != nil {
		sigma := make([]complex128, len(d.Concentration))
		for j, rho := range d.Concentration {
			sigma[j] = complex(e.problem.Surfactant.Tension(rho), 0)
		}
		tension = w.OnPanels(sigma, len(panels), e.rule.Nodes[:])
	}
	for i := range panels {
		p := &panels[i]
		for j, t := range &p.Tangents {
			sigma, slope := complex(1, 0), complex(0, 0)
			if d.Concentration != nil {
				sigma, slope, _ = tension.At(i, j)
			}
			normal := curve.Dot(d.BodyForce, p.Points[j]+p.lever) - real(sigma)*p.Curvature[j]/e.problem.Capillary
			along := real(slope) * p.width / (2 * p.Speed[j] * e.problem.Capillary)
			force[i*order+j] = complex(along, -normal) * t
		}
	}
}

// removePressure takes the mean normal part out of a drop's force, and returns it. That part moves
// nothing, S[n] = 0, but is often the largest and would bring its errors.
func (e *environment) removePressure(force []complex128, panels []panel, perimeter float64) float64 {
	mean := 0.0
	for i := range panels {
		for j, speed := range &panels[i].Speed {
			mean += e.rule.Weights[j] * speed * curve.Dot(force[i*order+j], panels[i].normal(j)) / perimeter
		}
	}
	for i := range force {
		force[i] -= curve.Scale(mean, panels[i/order].normal(i%order))
	}
	return mean
}

// addOnCurve adds to known the logarithm's correction for a drop's force on its own curve.
func (e *environment) addOnCurve(known, force []complex128, panels []panel) {
	n := len(panels)
	for i := range panels {
		e.rule.AddOnCurve(on(known, (i+n-1)%n), on(known, i), on(known, (i+1)%n), &panels[i].Panel, on(force, i))
	}
}
