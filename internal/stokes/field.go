package stokes

import (
	"context"
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"dropflow/internal/curve"
	"dropflow/internal/fft"
	"dropflow/internal/model"
	"dropflow/internal/quadrature"
	"dropflow/internal/spatial"
)

// Sample is the flow at one point. In a solid or a wall only Inside is set.
type Sample struct {
	Velocity            complex128
	Pressure, Vorticity float64
	Inside              model.Body
	InBulk              bool
}

const (
	// thinnestFluid is the λ below which dividing R = λu by it would lose too many digits.
	thinnestFluid = 0.02
	// The sum cancels badly next to a node. Nearer to a curve than standOff panel lengths, a point takes
	// its values from a ladder of so many rungs along the normal, that far apart.
	standOff = 4e-3
	rungs    = 7
)

// site is where a point is, and which of the evaluated targets give its values.
type site struct {
	inside model.Body
	inBulk bool
	lever  complex128 // from the origin of the drop that it is in
	// A point next to a curve is height rungs from the foot of its ladder; otherwise rung is zero.
	foot, rung complex128
	height     float64
}

// Field returns the flow of the last solve, on these drops, at any points. It is for one rank.
func (s *Solver) Field(drops []model.Drop, points []complex128) ([]Sample, error) {
	if s.Comm.Size() > 1 {
		return nil, errors.New("the field is evaluated on one rank")
	}
	if slices.ContainsFunc(points, cmplx.IsNaN) || slices.ContainsFunc(points, cmplx.IsInf) {
		return nil, errors.New("a point at which the field is wanted is not finite")
	}
	index := make(map[model.Body]int, len(drops))
	for k := range drops {
		index[model.Body(drops[k].ID)] = k
	}
	sites, samples := s.locate(points), make([]Sample, len(points))
	var inFluid, inBubbles []int
	for i, at := range sites {
		samples[i] = Sample{Inside: at.inside, InBulk: at.inBulk}
		if at.inBulk || at.inside >= 0 {
			inFluid = append(inFluid, i)
		}
		if !at.inBulk && at.inside >= 0 && drops[index[at.inside]].ViscosityRatio < thinnestFluid {
			inBubbles = append(inBubbles, i)
		}
	}
	values, gradient, err := s.sample(sites, inFluid)
	if err != nil {
		return nil, err
	}
	for n, i := range inFluid {
		v, out := values[n], &samples[i]
		out.Velocity, out.Vorticity, out.Pressure = v.velocity, -imag(v.analytic), real(v.analytic)+s.meanPressure(gradient, points[i])
		if k := index[out.Inside]; !out.InBulk {
			out.Pressure += s.pressures[k] + curve.Dot(drops[k].BodyForce, sites[i].lever)
			lambda := max(drops[k].ViscosityRatio, thinnestFluid)
			out.Velocity, out.Vorticity = curve.Scale(1/lambda, out.Velocity), out.Vorticity/lambda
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
	return samples, nil
}

// meanPressure returns G·x. Across a channel G is fictitious, and only cancels a slope of the periodic part.
func (s *Solver) meanPressure(gradient, z complex128) float64 {
	if s.problem.IsChannel() {
		z -= complex(0, imag(s.problem.Corner)+s.problem.Box[1]/2)
	}
	return curve.Dot(gradient, z)
}

// sampleBubbles evaluates the flow inside drops that are nearly inviscid, as the double layer whose
// limit from inside is their velocity. Its equation is that of bubbles alone, with −2u on the right.
func (s *Solver) sampleBubbles(drops []model.Drop, sites []site, wanted []int) ([]value, error) {
	var bubbles []model.Drop
	var b []complex128
	for k, d := range drops {
		if d.ViscosityRatio < thinnestFluid {
			d.ViscosityRatio = 0
			bubbles = append(bubbles, d)
			for _, u := range s.system.drops[k].nodes(s.x) {
				b = append(b, -2*u)
			}
		}
	}
	p := s.problem
	inner, err := New(&model.Problem{Box: p.Box, Corner: p.Corner, Capillary: 1, Surfactant: p.Surfactant, Numerics: p.Numerics}, s.Machine)
	if err != nil {
		return nil, err
	}
	if bubbles = inner.Adopt(bubbles, make([][]float64, len(bubbles))); inner.planError != nil {
		return nil, inner.planError
	}
	if err := inner.assemble(context.Background(), bubbles); err != nil {
		return nil, err
	}
	clear(inner.force)
	inner.x, inner.system.known = make([]complex128, len(b)+1), totals{}
	if _, err := inner.gmres.Solve(context.Background(), inner.system, fft.Floats(inner.x), fft.Floats(append(b, 0)), p.Numerics.Tolerance); err != nil {
		return nil, err
	}
	values, _, err := inner.sample(sites, wanted)
	return values, err
}

// sample returns R and its p − iω at the wanted sites, and the pressure gradient that goes with them.
func (s *Solver) sample(sites []site, wanted []int) ([]value, complex128, error) {
	targets := make([]complex128, 0, len(wanted))
	for _, i := range wanted {
		targets = append(targets, sites[i].foot+sites[i].rung)
		for k := 2; k <= rungs && sites[i].rung != 0; k++ {
			targets = append(targets, sites[i].foot+curve.Scale(float64(k), sites[i].rung))
		}
	}
	evaluated, gradient, err := s.evaluateOff(targets)
	if err != nil {
		return nil, 0, err
	}
	values := make([]value, len(wanted))
	for n, i := range wanted {
		if sites[i].rung == 0 {
			values[n], evaluated = evaluated[0], evaluated[1:]
			continue
		}
		for k, v := range evaluated[:rungs] {
			weight := 1.0
			for other := range rungs {
				if other != k {
					weight *= (sites[i].height - float64(other+1)) / float64(k-other)
				}
			}
			values[n].velocity += curve.Scale(weight, v.velocity)
			values[n].analytic += curve.Scale(weight, v.analytic)
		}
		evaluated = evaluated[rungs:]
	}
	return values, gradient, nil
}

// surfaces finds the point of any curve that is nearest to a given one.
type surfaces struct {
	rule   *quadrature.Rule
	panels []panel
	tree   spatial.Tree
}

func (s *Solver) sourcePanels() (first int, panels []panel) {
	for first < len(s.system.panels) && s.system.panels[first].body == probe {
		first++
	}
	return first, s.system.panels[first:]
}

// nearest returns that point, moved to the period of z, its panel's image and its distance.
func (c *surfaces) nearest(z complex128) (foot quadrature.Foot, on face, least float64) {
	least = math.Inf(1)
	c.tree.Nearest(z, func(k int, shift complex128) float64 {
		p := &c.panels[k]
		if node, squared := p.NearestNode(z - shift); math.Sqrt(squared) < least+p.Length/16 {
			f := c.rule.Foot(&p.Panel, z-shift, node)
			if f.Point += shift; curve.Abs(f.Point-z) < least {
				foot, on, least = f, face{p, shift}, curve.Abs(f.Point-z)
			}
		}
		return least
	})
	return foot, on, least
}

// locate finds which body each point is in. A point on a curve counts as in the bulk.
func (s *Solver) locate(points []complex128) []site {
	c, box := surfaces{rule: s.rule}, s.problem.Box
	_, c.panels = s.sourcePanels()
	bounds := make([]spatial.Rect, len(c.panels))
	for k := range bounds {
		bounds[k] = c.panels[k].bounds
	}
	c.tree.Build(bounds, box)
	sites := make([]site, len(points))
	s.eachRun(len(points), func(i int) {
		z, height := intoBox(s.problem, points[i]), imag(points[i]-s.problem.Corner)
		switch walls := len(s.problem.Solids) - 2; {
		case s.problem.IsChannel() && (height < 0 || height >= box[1]):
			sites[i].inside = model.SolidBody(walls + int(count(height > 0)))
		case len(c.panels) == 0:
			sites[i] = site{inBulk: true, foot: z}
		default:
			sites[i] = c.site(z, 2e-15*(box[0]+box[1]+curve.Abs(points[i])))
			if k, solid := sites[i].inside.Solid(); solid && s.problem.Solids[k].IsWall() { // either may be the nearer
				sites[i].inside = model.SolidBody(walls + int(count(height > box[1]/2)))
			}
		}
	})
	return sites
}

func (c *surfaces) site(z complex128, rounding float64) site {
	foot, on, distance := c.nearest(z)
	normal := curve.Normal(foot.Tangent)
	at := site{inBulk: curve.Dot(z-foot.Point, normal) > -rounding, foot: z}
	if !at.inBulk {
		at.inside, at.lever, normal = on.body, z-on.shift+on.lever, -normal
	}
	for step := standOff * on.Length; step > distance && step > rounding; step /= 2 {
		// In a thin film the ladder is shortened until it stands clear of the other side.
		if _, _, clearance := c.nearest(foot.Point + curve.Scale(rungs*step, normal)); clearance > 0.9*rungs*step {
			at.foot, at.rung, at.height = foot.Point, curve.Scale(step, normal), distance/step
			break
		}
	}
	return at
}

// eachRun calls work for every index below n, giving the threads long runs of them.
func (e *environment) eachRun(n int, work func(i int)) {
	const run = 256
	e.Team.Each((n+run-1)/run, func(_, k int) {
		for i := k * run; i < min((k+1)*run, n); i++ {
			work(i)
		}
	})
}
