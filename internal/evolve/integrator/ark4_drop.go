package integrator

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dropflow/internal/evolve/fault"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/numerics/buffer"
)

// arkDrop takes one drop through the stages of a step. The unknowns are its points, which are
// explicit, and the mass m = ρ s_α, whose diffusion is implicit.
type arkDrop struct {
	problem *model.Problem
	start   model.Drop
	first   curve.Frame // of start
	frame   curve.Frame // of the latest stage
	mass    []float64   // at the start; nil for a clean drop
	// The rates of the stages so far; those of the points hold x and y in turn.
	movement, convection, diffusion [][]float64
	fault                           fault.Fault
}

func newARKDrop(w *curve.Workspace, problem *model.Problem, d model.Drop) *arkDrop {
	p := &arkDrop{problem: problem, start: d, first: w.Frame(d.Curve)}
	p.frame = p.first
	if d.Concentration != nil {
		p.mass = curve.Product(d.Concentration, p.first.Speed)
	}
	if c := p.diffusivity(); c > 0 {
		p.diffusion = append(p.diffusion, curve.Scaled(c, diffusionRate(w, p.first.Speed, d.Concentration)))
	}
	p.record(w, &d)
	return p
}

func (p *arkDrop) diffusivity() float64 {
	if p.mass == nil {
		return 0
	}
	return 1 / p.problem.Surface(&p.start).Surfactant.Peclet
}

// record adds the explicit rates of the latest stage, now solved for.
func (p *arkDrop) record(w *curve.Workspace, d *model.Drop) {
	// The next solve starts from this one. A multistep method's past does not outlast the step.
	p.start.Fields, p.start.Order = d.Fields, 0
	p.start.Fields[model.PastShape], p.start.Fields[model.PastPressure] = model.Field{}, model.Field{}
	m := newMotion(w, d, p.frame)
	p.movement = append(p.movement, buffer.Floats(m.velocity))
	if p.mass != nil {
		p.convection = append(p.convection, m.convection(w, d.Concentration))
	}
}

// moved returns the drop with its points advanced by the given weights of the rates. Its Velocity is still the start's.
func (p *arkDrop) moved(dt float64, b weights) model.Drop {
	d := p.start
	d.Points = slices.Clone(d.Points)
	accumulate(buffer.Floats(d.Points), dt, b, p.movement)
	return d
}

func (p *arkDrop) addMass(mass []float64, dt float64, explicit, implicit weights) []float64 {
	return accumulate(accumulate(mass, dt, explicit, p.convection), dt, implicit, p.diffusion)
}

// stage returns the drop at stage i. One that cannot be solved for is noted as a fault, and the
// start stands in for it, which spares the ranks from conferring at every stage.
func (p *arkDrop) stage(w *curve.Workspace, i int, dt float64) model.Drop {
	if p.fault.Kind == fault.None {
		d := p.moved(dt, explicitTable()[i])
		p.frame = w.Frame(d.Curve)
		if p.mass != nil {
			d.Concentration = p.concentration(w, i, dt)
		}
		p.fault = fault.Inspect(p.problem, &d, &p.start)
		if p.fault.Kind == fault.None {
			return d
		}
	}
	p.frame = p.first
	return p.start
}

// concentration solves for ρ at stage i. It takes s_α from the stage's perimeter and the shares
// of the start, which the motion keeps; the stage's own s_α is less accurate.
func (p *arkDrop) concentration(w *curve.Workspace, i int, dt float64) []float64 {
	speed := curve.Scaled(p.frame.Integral(nil)/p.first.Integral(nil), p.first.Speed)
	mass := p.addMass(slices.Clone(p.mass), dt, explicitTable()[i], implicitTable()[i])
	if p.diffusivity() == 0 {
		return curve.Quotient(mass, speed)
	}
	rho := diffuse(w, speed, mass, diagonal*dt*p.diffusivity())
	for j := range mass {
		mass[j] = (speed[j]*rho[j] - mass[j]) / (diagonal * dt)
	}
	p.diffusion = append(p.diffusion, mass)
	return rho
}

// finish returns the drop at the end of the step, filtered and centred.
func (p *arkDrop) finish(w *curve.Workspace, dt float64) model.Drop {
	if p.fault.Kind != fault.None {
		return p.start
	}
	b := solutionWeights()
	d := p.moved(dt, b)
	d.Curve = d.Centred()
	d.Points = filterOf(&d).cleaned(w, d.Points)
	p.frame = w.Frame(d.Curve)
	if p.mass != nil {
		mass := p.addMass(slices.Clone(p.mass), dt, b, b)
		rho := curve.Real(filterOf(&d).cleaned(w, curve.Complex(curve.Quotient(mass, p.frame.Speed))))
		surfactant := p.problem.Surface(&d).Surfactant
		d.Concentration = surfactant.WithMass(p.frame, surfactant.Pressures(rho), p.first.Integral(p.start.Concentration))
	}
	p.fault = fault.Inspect(p.problem, &d, &p.start)
	return d
}

// estimate returns the step's fault or, without one, its error as a fault placed where it is largest: the RMS error of the
// points over the drop's radius, or that of the concentration over its mean if that is more.
func (p *arkDrop) estimate(dt float64) fault.Fault {
	if p.fault.Kind != fault.None {
		return p.fault
	}
	n, b := len(p.start.Points), errorWeights()
	deviation := curve.Scaled(1/p.first.Measure(p.start.Curve).Radius(), accumulate(make([]float64, 2*n), dt, b, p.movement))
	if total := floats.Sum(p.mass); total > 0 {
		rho := curve.Scaled(floats.Sum(p.first.Speed)/total, curve.Quotient(p.addMass(make([]float64, n), dt, b, b), p.frame.Speed))
		if floats.Dot(rho, rho) > floats.Dot(deviation, deviation) {
			deviation = rho
		}
	}
	squares := curve.Product(deviation, deviation)
	worst := max(slices.Index(squares, slices.Max(squares)), 0) * n / len(deviation)
	return fault.At(fault.Inaccurate, &p.start, worst, math.Sqrt(floats.Sum(squares)/float64(n)))
}
