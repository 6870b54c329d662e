package integrator

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dropflow/internal/evolve/fault"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/model/surface"
	"dropflow/internal/numerics/buffer"
)

// arkDrop takes one drop through the stages of a step. The unknowns are its points, which are
// explicit, and the mass m = ρ s_α, whose diffusion and exchange with the bulk are implicit.
type arkDrop struct {
	problem    *model.Problem
	surfactant *surface.Surfactant // nil for a clean drop
	start      model.Drop
	first      curve.Frame // of start
	frame      curve.Frame // of the latest stage
	mass       []float64   // at the start; nil for a clean drop
	// The rates of the stages so far; those of the points hold x and y in turn.
	movement, convection, diffusion [][]float64
	fault                           fault.Fault
}

func newARKDrop(w *curve.Workspace, problem *model.Problem, d model.Drop) *arkDrop {
	p := &arkDrop{problem: problem, surfactant: problem.Surface(&d).Surfactant, start: d, first: w.Frame(d.Curve)}
	p.frame = p.first
	if d.Concentration != nil {
		p.mass = curve.Product(d.Concentration, p.first.Speed)
	}
	if p.isImplicit() {
		rate := curve.Scaled(1/p.surfactant.Peclet, diffusionRate(w, p.first.Speed, d.Concentration))
		for j, rho := range d.Concentration {
			rate[j] += p.first.Speed[j] * p.surfactant.Adsorption(rho)
		}
		p.diffusion = append(p.diffusion, rate)
	}
	p.record(w, &d)
	return p
}

// isImplicit reports whether the mass has an implicit rate.
func (p *arkDrop) isImplicit() bool {
	return p.surfactant != nil && (p.surfactant.ExchangeRate > 0 || !math.IsInf(p.surfactant.Peclet, 1))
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
	if !p.isImplicit() {
		return curve.Quotient(mass, speed)
	}
	// With h the diagonal's share of the step, (1 + hk) s_α ρ − h ∂_α(ρ_α/s_α)/Pe = mass + hk ρ_eq s_α.
	s, h := p.surfactant, diagonal*dt
	kept := 1 / (1 + h*s.ExchangeRate)
	source := curve.Scaled(kept, mass)
	floats.AddScaled(source, kept*h*s.Adsorption(0), speed)
	rho := diffuse(w, speed, source, kept*h/s.Peclet)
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
		total := p.first.Integral(p.start.Concentration)
		if p.surfactant.ExchangeRate > 0 {
			total = 2 * math.Pi * floats.Sum(mass) / float64(len(mass)) // convection and diffusion add nothing to the sum
			d.InitialMass = total
		}
		d.Concentration = p.surfactant.WithMass(p.frame, p.surfactant.Pressures(rho), total)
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
	level := 0.0
	if p.surfactant != nil {
		level = p.surfactant.Level(floats.Sum(p.mass) / floats.Sum(p.first.Speed))
	}
	if level > 0 {
		rho := curve.Scaled(1/level, curve.Quotient(p.addMass(make([]float64, n), dt, b, b), p.frame.Speed))
		if floats.Dot(rho, rho) > floats.Dot(deviation, deviation) {
			deviation = rho
		}
	}
	squares := curve.Product(deviation, deviation)
	worst := max(slices.Index(squares, slices.Max(squares)), 0) * n / len(deviation)
	return fault.At(fault.Inaccurate, &p.start, worst, math.Sqrt(floats.Sum(squares)/float64(n)))
}
