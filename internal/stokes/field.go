package stokes

import (
	"context"
	"errors"
	"math/cmplx"
	"slices"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/parallel"
)

// Sample is the flow at one point. In a solid or a wall only Inside is set.
type Sample struct {
	Velocity            complex128
	Pressure, Vorticity float64
	Inside              model.Body
	InBulk              bool
}

// thinnestFluid is the λ below which dividing R = λu by it would lose too many digits.
const thinnestFluid = 0.02

// Field is the solution of one configuration, as a function of place (method.md, "The field off the curves").
type Field struct {
	solver   *Solver // its own, which never solves again
	drops    []model.Drop
	gradient model.Matrix // of the ambient flow
}

// NewField solves for a configuration, on one rank with the given threads.
func NewField(ctx context.Context, problem *model.Problem, team *parallel.Team, c model.Configuration) (*Field, error) {
	s, err := New(problem, Machine{Comm: parallel.Single(), Team: team})
	if err != nil {
		return nil, err
	}
	s.unsplit, c.Accuracy = true, model.OfStage // the loads are not needed
	solution, err := s.Solve(ctx, c)
	if err != nil {
		return nil, err
	}
	return &Field{s, c.Drops, solution.Flow.Gradient}, nil
}

// At returns the flow at any points.
func (f *Field) At(points []complex128) ([]Sample, error) {
	s, drops := f.solver, f.drops
	if slices.ContainsFunc(points, cmplx.IsNaN) || slices.ContainsFunc(points, cmplx.IsInf) {
		return nil, errors.New("a point at which the field is wanted is not finite")
	}
	index := make(map[model.Body]int, len(drops))
	for k := range drops {
		index[model.DropBody(drops[k].ID)] = k
	}
	sites, samples := s.locate(points), make([]Sample, len(points))
	var inFluid, inBubbles []int
	for i, at := range sites {
		samples[i] = Sample{Inside: at.inside, InBulk: at.inBulk}
		if at.inBulk || at.inside.IsDrop() {
			inFluid = append(inFluid, i)
		}
		if !at.inBulk && at.inside.IsDrop() && drops[index[at.inside]].ViscosityRatio < thinnestFluid {
			inBubbles = append(inBubbles, i)
		}
	}
	values, gradient, err := s.sample(sites, inFluid)
	if err != nil {
		return nil, err
	}
	for n, i := range inFluid {
		v, out := values[n], &samples[i]
		ambient := f.ambientAt(points[i])
		if !out.InBulk {
			ambient = f.ambientAt(sites[i].fromCentroid)
		}
		v = value{v.velocity + ambient.velocity, v.analytic + ambient.analytic}
		out.Velocity, out.Vorticity, out.Pressure = v.velocity, -imag(v.analytic), real(v.analytic)+s.domain.MeanPressure(gradient, points[i])
		if !out.InBulk {
			k := index[out.Inside]
			out.Pressure += s.pressures[k] + curve.Dot(drops[k].BodyForce, sites[i].fromCentroid)
			d := &s.system.drops[k]
			lambda, here := max(d.lambda, thinnestFluid), sites[i].fromCentroid-s.system.Panels[d.first].ZeroModeOffset
			out.Velocity = curve.Scale(1/lambda, out.Velocity) + curve.Scale(1-1/lambda, d.rigid.at(here))
			out.Vorticity = out.Vorticity/lambda + 2*(1-1/lambda)*d.rigid.spin
		}
	}
	if len(inBubbles) > 0 {
		if values, err = s.sampleBubbles(drops, sites, inBubbles); err != nil {
			return nil, err
		}
		for n, i := range inBubbles {
			samples[i].Velocity, samples[i].Vorticity = values[n].velocity, -imag(values[n].analytic)
		}
	}
	for _, i := range inFluid {
		if !samples[i].InBulk {
			samples[i].Velocity += f.gradient.Apply(points[i] - sites[i].fromCentroid)
		}
	}
	return samples, nil
}

// ambientAt returns the ambient flow at an offset z, and its p − iω.
func (f *Field) ambientAt(z complex128) value {
	return value{f.gradient.Apply(z), complex(0, f.gradient[0][1]-f.gradient[1][0])}
}

// sampleBubbles evaluates the flow inside drops that are nearly inviscid, as the double layer whose
// limit from inside is their velocity. Its equation is that of bubbles alone, with −2u on the right
// (method.md, "The field off the curves").
func (s *Solver) sampleBubbles(drops []model.Drop, sites []site, wanted []int) ([]value, error) {
	var bubbles []model.Drop
	var b []complex128
	for k, d := range drops {
		if d.ViscosityRatio < thinnestFluid {
			d.ViscosityRatio, d.Material, d.Concentration = 0, 0, nil
			bubbles = append(bubbles, d)
			for _, u := range s.velocity(new(curve.Workspace), k, s.system.drops[k].nodes(s.unknowns)) {
				b = append(b, -2*u)
			}
		}
	}
	inner, err := New(s.Problem.Undriven(), s.Machine)
	if err != nil {
		return nil, err
	}
	inner.Lattice, inner.latticeIsGiven = s.Lattice, true
	ctx, c := context.Background(), model.Configuration{Drops: bubbles, Strips: inner.strips}
	if err := inner.assemble(ctx, c); err != nil {
		return nil, err
	}
	if err := inner.correctAndTighten(ctx, c); err != nil {
		return nil, err
	}
	clear(inner.force)
	inner.x = make([]complex128, len(b)+1)
	if _, err := inner.solveEquations(ctx, inner.system, inner.x, append(b, 0)); err != nil {
		return nil, err
	}
	values, _, err := inner.sample(sites, wanted)
	return values, err
}

// sample returns R and its p − iω at the wanted sites, and the pressure gradient that goes with them.
func (s *Solver) sample(sites []site, wanted []int) ([]value, complex128, error) {
	targets := make([]complex128, 0, len(wanted))
	for _, i := range wanted {
		targets = append(targets, sites[i].foot+sites[i].stride)
		for k := 2; k <= stencilSize && sites[i].stride != 0; k++ {
			targets = append(targets, sites[i].foot+curve.Scale(float64(k), sites[i].stride))
		}
	}
	evaluated, gradient, err := s.evaluateOff(targets)
	if err != nil {
		return nil, 0, err
	}
	values := make([]value, len(wanted))
	for n, i := range wanted {
		if sites[i].stride == 0 {
			values[n], evaluated = evaluated[0], evaluated[1:]
			continue
		}
		for k, v := range evaluated[:stencilSize] {
			weight := 1.0
			for other := range stencilSize {
				if other != k {
					weight *= (sites[i].height - float64(other+1)) / float64(k-other)
				}
			}
			values[n].velocity += curve.Scale(weight, v.velocity)
			values[n].analytic += curve.Scale(weight, v.analytic)
		}
		evaluated = evaluated[stencilSize:]
	}
	return values, gradient, nil
}
