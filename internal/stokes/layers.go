package stokes

import (
	"math"

	"dropflow/ewald"
	"dropflow/internal/buffer"
	"dropflow/internal/curve"
	"dropflow/internal/quadrature"
	"dropflow/internal/teamwork"
)

// layers evaluates S[φ] + D[μ] on a rank's panels: the plain rule by the fast sum, then the
// diagonal limits and the corrections near each panel.
type layers struct {
	*environment
	// plan sums to the tolerance, and roughPlan, if there is one, to roughTolerance.
	plan, roughPlan *ewald.Plan
	roughIsStale    bool // it has not been given the points
	reach           quadrature.Reach

	panels       []panel // the observers, the solids and then the drops
	fixedCount   int     // how many are not of drops
	fixedVersion int     // how often those have been set, on every rank alike
	// hasSingle and hasDouble say whether any rank has such a layer that depends on the unknowns.
	hasSingle, hasDouble bool

	points, normals []complex128
	weights         []float64
	fixed, moving   nearField

	force, density []complex128 // weighted
	partial        []totals     // by thread
	dst, x         []complex128
	// These are bound once, so that a sum does not allocate.
	load    func(share int)
	correct func(share, part int)
}

// totals is the sums over all panels that go with an evaluation.
type totals struct {
	zeroMode complex128 // Σ w (y − c)(μ·n)
	force    complex128 // Σ w φ
	flux     complex128 // ∫ R·ν ds over the observers, in the real part
	uniform  complex128 // the unknown part of U
}

func newLayers(e *environment, tolerance float64) *layers {
	l := &layers{environment: e, reach: quadrature.NewReach(tolerance), partial: make([]totals, e.Team.Size())}
	l.load, l.correct = l.loadShare, l.correctPart
	return l
}

// setFixed replaces all panels by those of the observers and solids, and computes the corrections among them.
func (l *layers) setFixed(panels []panel) {
	clock := teamwork.NewStopwatch(l.Comm)
	l.panels, l.fixedCount = append(l.panels[:0], panels...), len(panels)
	l.fixedVersion++
	l.fixed.find(l.environment, panels, l.reach)
	l.fixed.build(l.environment, fixedPairs, l.reach, nil, nil)
	l.times.Quadrature += clock.Lap()
}

// setPoints hands the panels' nodes to the fast sum.
func (l *layers) setPoints() {
	n := order * len(l.panels)
	l.points, l.normals, l.weights = buffer.Resized(l.points, n), buffer.Resized(l.normals, n), buffer.Resized(l.weights, n)
	l.force, l.density = buffer.Resized(l.force, n), buffer.Resized(l.density, n)
	l.Team.Run(func(share int) {
		for k, hi := teamwork.Share(len(l.panels), l.Team.Size(), share); k < hi; k++ {
			p := &l.panels[k]
			for j, z := range &p.Points {
				i := k*order + j
				l.points[i], l.normals[i], l.weights[i] = z, p.normal(j), l.rule.Weights[j]*p.Speed[j]
			}
		}
	})
	l.plan.SetPoints(l.points, n)
	l.roughIsStale = true
}

// sum sets dst to the layers of the unknowns x, without the zero mode, and returns this rank's
// part of the totals.
func (l *layers) sum(plan *ewald.Plan, dst, x []complex128) (t totals) {
	l.fixed.begin(l.environment, x)
	l.moving.begin(l.environment, x)
	l.dst, l.x = dst, x
	l.Team.Run(l.load)
	var sources ewald.Sources
	if l.hasSingle {
		sources.Force = l.force
	}
	if l.hasDouble {
		sources.Density, sources.Normal = l.density, l.normals
	}
	plan.Sum(dst[:len(l.points)], sources)
	l.Comm.Wait()
	clock := teamwork.NewStopwatch(l.Comm)
	l.Team.Each(l.correctionParts(), l.correct)
	l.times.Quadrature += clock.Lap()
	for _, part := range l.partial {
		t.zeroMode += part.zeroMode
		t.force += part.force
	}
	t.flux = l.flux(dst)
	return t
}

func (l *layers) loadShare(share int) {
	var t totals
	for k, hi := teamwork.Share(len(l.panels), l.Team.Size(), share); k < hi; k++ {
		p := &l.panels[k]
		for i := k * order; i < (k+1)*order; i++ {
			weighted := curve.Scale(l.weights[i], l.x[i])
			l.force[i], l.density[i] = curve.Scale(p.single, weighted), curve.Scale(p.double, weighted)
			t.zeroMode += curve.Scale(curve.Dot(l.density[i], l.normals[i]), l.points[i]+p.lever)
			t.force += l.force[i]
		}
	}
	l.partial[share] = t
}

// correctionParts is enough for the threads to even out the corrections, which crowd on the solids.
func (l *layers) correctionParts() int { return 16 * l.Team.Size() }

func (l *layers) correctPart(_, part int) {
	for k, hi := teamwork.Share(len(l.panels), l.correctionParts(), part); k < hi; k++ {
		dst := on(l.dst, k)
		addDiagonal(dst, &l.panels[k], on(l.force, k), on(l.density, k))
		l.fixed.apply(dst, k, l.x)
		l.moving.apply(dst, k, l.x)
	}
}

// addDiagonal adds the kernels' limits at r = 0, t t/4π and κ t t/2π, for weighted densities.
func addDiagonal(dst *vectors, p *panel, force, density *vectors) {
	for j, t := range &p.Tangents {
		dst[j] += curve.Scale((curve.Dot(t, force[j])+2*p.Curvature[j]*curve.Dot(t, density[j]))/(4*math.Pi), t)
	}
}

// addKnown adds the plain sum and the diagonal of the single layer of a known force to dst, and
// returns this rank's part of the totals.
func (l *layers) addKnown(dst, force []complex128) (t totals) {
	for i, phi := range force {
		l.force[i] = curve.Scale(l.weights[i], phi)
		t.force += l.force[i]
	}
	l.plan.Sum(l.density, ewald.Sources{Force: l.force})
	for i, u := range l.density {
		dst[i] += u
	}
	for k := l.fixedCount; k < len(l.panels); k++ {
		addDiagonal(on(dst, k), &l.panels[k], on(l.force, k), &vectors{})
	}
	t.flux = l.flux(dst)
	return t
}

func (l *layers) flux(velocity []complex128) complex128 {
	flux := 0.0
	for k := 0; k < len(l.panels) && l.panels[k].body == observer; k++ {
		for i := k * order; i < (k+1)*order; i++ {
			flux += l.weights[i] * curve.Dot(velocity[i], l.normals[i])
		}
	}
	return complex(flux, 0)
}

// reduce returns the sum of the ranks' totals, and divides the zero mode by the box's area.
func (e *environment) reduce(t totals) totals {
	e.scratch = [4]complex128{t.zeroMode, t.force, t.flux, t.uniform}
	e.Comm.Sum(buffer.Floats(e.scratch[:]))
	return totals{curve.Scale(1/(e.problem.Box[0]*e.problem.Box[1]), e.scratch[0]), e.scratch[1], e.scratch[2], e.scratch[3]}
}
