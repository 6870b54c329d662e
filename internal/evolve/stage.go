package evolve

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dropflow/internal/buffer"
	"dropflow/internal/curve"
	"dropflow/internal/model"
)

// dropStep takes one drop through the stages of a step. The unknowns are its points, which are
// explicit, and the mass m = ρ s_α, whose diffusion is implicit.
type dropStep struct {
	problem *model.Problem
	start   model.Drop
	first   curve.Frame // of start
	frame   curve.Frame // of the latest stage
	mass    []float64   // at the start; nil for a clean drop
	// The rates of the stages so far; those of the points hold x and y in turn.
	movement, convection, diffusion [][]float64
	fault                           fault
}

func newDropStep(w *curve.Workspace, problem *model.Problem, d model.Drop) *dropStep {
	p := &dropStep{problem: problem, start: d, first: w.Frame(d.Curve)}
	p.frame = p.first
	if d.Concentration != nil {
		p.mass = product(d.Concentration, p.first.Speed)
	}
	if c := p.diffusivity(); c > 0 {
		p.diffusion = append(p.diffusion, scaled(c, diffusionRate(w, p.first.Speed, d.Concentration)))
	}
	p.record(w, &d)
	return p
}

func (p *dropStep) diffusivity() float64 {
	if p.mass == nil {
		return 0
	}
	return 1 / p.problem.Surfactant.Peclet
}

// record adds the explicit rates of the latest stage, now solved for.
func (p *dropStep) record(w *curve.Workspace, d *model.Drop) {
	m := newMotion(w, d, p.frame)
	p.movement = append(p.movement, buffer.Floats(m.velocity))
	if p.mass != nil {
		p.convection = append(p.convection, m.convection(w, d.Concentration))
	}
}

// moved returns the drop with its points advanced by the given weights of the rates.
func (p *dropStep) moved(dt float64, b weights) model.Drop {
	d := p.start
	d.Points, d.Velocity = slices.Clone(d.Points), nil
	accumulate(buffer.Floats(d.Points), dt, b, p.movement)
	return d
}

func (p *dropStep) addMass(mass []float64, dt float64, explicit, implicit weights) []float64 {
	return accumulate(accumulate(mass, dt, explicit, p.convection), dt, implicit, p.diffusion)
}

// stage returns the drop at stage i. One that cannot be solved for is noted as a fault, and the
// start stands in for it, which spares the ranks from conferring at every stage.
func (p *dropStep) stage(w *curve.Workspace, i int, dt float64) model.Drop {
	if p.fault.kind == noFault {
		d := p.moved(dt, explicitTable()[i])
		p.frame = w.Frame(d.Curve)
		if p.mass != nil {
			d.Concentration = p.concentration(w, i, dt)
		}
		if p.fault = inspect(p.problem, &d, &p.start); p.fault.kind == noFault {
			return d
		}
	}
	p.frame = p.first
	d := p.start
	d.Velocity = nil
	return d
}

// concentration solves for ρ at stage i. It takes s_α from the stage's perimeter and the shares
// of the start, which the motion keeps; the stage's own s_α is less accurate.
func (p *dropStep) concentration(w *curve.Workspace, i int, dt float64) []float64 {
	speed := scaled(p.frame.Integral(nil)/p.first.Integral(nil), p.first.Speed)
	mass := p.addMass(slices.Clone(p.mass), dt, explicitTable()[i], implicitTable()[i])
	if p.diffusivity() == 0 {
		return quotient(mass, speed)
	}
	rho := diffuse(w, speed, mass, diagonal*dt*p.diffusivity())
	for j := range mass {
		mass[j] = (speed[j]*rho[j] - mass[j]) / (diagonal * dt)
	}
	p.diffusion = append(p.diffusion, mass)
	return rho
}

// finish returns the drop at the end of the step, filtered and centred.
func (p *dropStep) finish(w *curve.Workspace, dt float64) model.Drop {
	if p.fault.kind != noFault {
		return p.start
	}
	b := solutionWeights()
	d := p.moved(dt, b)
	centre(&d)
	d.Points = filterOf(&d).cleaned(w, d.Points)
	p.frame = w.Frame(d.Curve)
	if p.mass != nil {
		mass := p.addMass(slices.Clone(p.mass), dt, b, b)
		rho := curve.Real(filterOf(&d).cleaned(w, curve.Complex(quotient(mass, p.frame.Speed))))
		d.Concentration = withMass(p.frame, rho, p.first.Integral(p.start.Concentration))
	}
	p.fault = inspect(p.problem, &d, &p.start)
	return d
}

// estimate returns the step's error as a fault placed where it is largest: the RMS error of the
// points over the drop's radius, or that of the concentration over its mean if that is more.
func (p *dropStep) estimate(dt float64) fault {
	n, b := len(p.start.Points), errorWeights()
	errors := scaled(1/p.first.Measure(p.start.Curve).Radius(), accumulate(make([]float64, 2*n), dt, b, p.movement))
	if total := sum(p.mass); total > 0 {
		rho := scaled(sum(p.first.Speed)/total, quotient(p.addMass(make([]float64, n), dt, b, b), p.frame.Speed))
		if floats.Dot(rho, rho) > floats.Dot(errors, errors) {
			errors = rho
		}
	}
	squares := product(errors, errors)
	worst := max(slices.Index(squares, slices.Max(squares)), 0) * n / len(errors)
	return faultAt(inaccurate, &p.start, worst, math.Sqrt(sum(squares)/float64(n)))
}

// centre moves a drop's Origin to the mean of its points, so that they keep their digits.
func centre(d *model.Drop) {
	origin := d.Origin + mean(d.Points)
	d.Points, d.Origin = shifted(d.Points, d.Origin-origin), origin
}

// withMass scales a concentration so that filtering or interpolating it has not changed its integral.
func withMass(f curve.Frame, concentration []float64, mass float64) []float64 {
	if now := f.Integral(concentration); now > 0 {
		return scaled(mass/now, concentration)
	}
	return concentration
}
