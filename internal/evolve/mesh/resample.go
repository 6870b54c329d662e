package mesh

import (
	"math"

	"dropflow/internal/evolve/fault"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/numerics/quadrature"
)

// Mesher applies rules to drops. Threads may share one.
type Mesher struct {
	problem *model.Problem
	gauss   *quadrature.Rule
}

// NewMesher returns one for a problem.
func NewMesher(problem *model.Problem) Mesher { return Mesher{problem, quadrature.NewRule()} }

// Remeshed applies a rule to a drop, and reports whether its points are new. Its velocity and its fields go with it, and are never temporary.
func (m Mesher) Remeshed(w *curve.Workspace, v Survey, rule Rule) (d model.Drop, changed bool, f fault.Fault) {
	fractions, f := rule(w, m.problem, v)
	w.Lastingly(func() { d, changed, f = m.lay(w, v, fractions, f) })
	return d, changed, f
}

// lay gives a drop its points at the fractions, unless those are nil. It passes on the rule's fault if it finds none.
func (m Mesher) lay(w *curve.Workspace, v Survey, fractions []float64, f fault.Fault) (model.Drop, bool, fault.Fault) {
	d := *v.Drop
	d.MeshAge++
	var former []float64 // the parameter that each new point had on the old mesh
	if fractions != nil {
		d.MeshAge = 0
		d, former = resampled(w, m.problem, d, v.Frame, fractions)
		f = fault.Inspect(m.problem, &d, v.Drop)
		if f.Kind != fault.None {
			return *v.Drop, false, f
		}
	}
	d = WithPanels(w, m.problem, d)
	if former != nil {
		materialOf(&d).follow(w, &d, v.Drop, former)
	}
	if former != nil || d.Panels() != v.Panels() {
		m.moveNodeFields(w, &d, v.Panels(), former)
	}
	return d, former != nil, f
}

// resampled returns the drop, whose frame is f, with its shape and surfactant at the given fractions of its
// perimeter, and the parameters that those points had. It keeps the area and the mass of surfactant to rounding.
func resampled(w *curve.Workspace, problem *model.Problem, d model.Drop, f curve.Frame, fractions []float64) (model.Drop, []float64) {
	surfactant, n := problem.Surface(&d).Surfactant, len(fractions)
	area := f.Measure(d.Curve).Area
	var pressures []complex128
	var mass float64
	if surfactant != nil {
		pressures, mass = curve.Complex(surfactant.Pressures(d.Concentration)), f.Integral(d.Concentration)
	}
	// A drop with extra panels has evenly spaced points, and its shortest waves matter. It is sampled on twice
	// the points, so that the waves that do not fit are cut off rather than folded back.
	oversampled, asked := d.ExtraPanels > 0, fractions
	if oversampled {
		f, fractions = w.Frame(curve.Curve{Points: w.Resample(d.Points, 2*len(d.Points))}), equalFractions(2*n)
	}
	former := w.Divide(f.Speed, fractions)
	resampler := curve.NewResampler(len(d.Points), former)
	sample := func(values []complex128) []complex128 {
		if oversampled {
			return w.Resample(resampler.Sample(w, values), n)
		}
		return resampler.Sample(w, values)
	}
	materialOf(&d).lay(w, &d, asked, sample, area)
	d.Velocity, d.ExtraPanels = nil, 0
	if surfactant != nil {
		d.Concentration = surfactant.WithMass(w.Frame(d.Curve), curve.Real(sample(pressures)), mass)
	}
	for j := range n {
		former[j] = former[j*len(former)/n]
	}
	return d, former[:n]
}

// moveNodeFields moves the fields that d has on so many old panels to its own. A nil former stands for the same points.
func (m Mesher) moveNodeFields(w *curve.Workspace, d *model.Drop, oldPanels int, former []float64) {
	n, panels := len(d.Points), d.Panels()
	lag := make([]complex128, n) // the old α less the new, which is periodic
	for j, alpha := range former {
		if j > 0 {
			alpha = real(lag[j-1]) + math.Mod(alpha-former[j-1]+2*math.Pi, 2*math.Pi) - 2*math.Pi/float64(n)
		}
		lag[j] = complex(alpha, 0)
	}
	lags := w.OnPanels(w.Coefficients(lag), panels, 0)
	transfer := m.gauss.NewTransfer(len(lags), func(i int) (int, float64) {
		turns := real(lags[i])/(2*math.Pi) + (float64(i/model.PanelNodes)+(1+m.gauss.Nodes[i%model.PanelNodes])/2)/float64(panels)
		at := (turns - math.Floor(turns)) * float64(oldPanels)
		panel := min(int(at), oldPanels-1)
		return panel, 2*(at-float64(panel)) - 1
	})
	for name := range model.FieldCount {
		if name.OnNodes() {
			d.Fields[name] = d.Fields[name].Mapped(transfer.Apply)
		}
	}
}
