// Package layers evaluates the single and double layer potentials at the nodes of a rank's panels, by a
// fast sum of Stokeslets and stresslets and corrections where panels are near each other.
package layers

import (
	"math"
	"slices"

	"dropflow/ewald"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/numerics/quadrature"
	"dropflow/internal/ranks/collectives"
	"dropflow/internal/stokes/boundary"
	"dropflow/internal/stokes/domain"
)

const order = quadrature.Order

// Potentials evaluates S[φ] + D[μ] (method.md, "The integral equation") on a rank's panels. The single layer S is a
// sum of Stokeslets and the double layer D one of stresslets. The fast sum applies the plain rule, and
// then the diagonal limits and the corrections near each panel are added.
type Potentials struct {
	*boundary.Env
	Domain domain.Domain

	Panels       []boundary.Panel // those of the flux path, of the solids and then of the drops, which the caller appends
	FixedCount   int              // how many are not of drops
	FixedVersion int              // how often those have been set, on every rank alike
	// HasSingle and HasDouble say whether any rank has such a layer that depends on the unknowns.
	HasSingle, HasDouble bool
	// The nodes of the panels, with their normals and arclength weights, as of the last SetPoints.
	Points, Normals []complex128
	Weights         []float64

	config        ewald.Config // of the full sum
	plans         [Lowest + 1]plan
	reach         quadrature.Reach
	fixed, moving nearField
	unrounding    unrounding
	scratch       [4]complex128

	force, density    []complex128    // weighted
	partial           []domain.Totals // by thread
	dst, x, dropForce []complex128
	level             Level
	// These are bound once, so that a sum does not allocate.
	load    func(share int)
	correct func(share, part int)
}

// New returns potentials without panels, whose corrections meet the tolerance. Replan gives them their fast sum.
func New(e *boundary.Env, d domain.Domain, tolerance float64) *Potentials {
	l := &Potentials{Env: e, Domain: d, reach: quadrature.NewReach(tolerance), partial: make([]domain.Totals, e.Team.Size())}
	l.load, l.correct = l.loadShare, l.correctPart
	return l
}

// SetFixed replaces the panels of the flux path and the solids, and computes the corrections among them.
func (l *Potentials) SetFixed(panels []boundary.Panel) {
	l.Panels, l.FixedCount = slices.Replace(l.Panels, 0, l.FixedCount, panels...), len(panels)
	l.FixedVersion++
	l.correctFixed(panels)
}

func (l *Potentials) correctFixed(panels []boundary.Panel) {
	clock := collectives.NewStopwatch(l.Comm)
	l.fixed.find(l.Env, panels, l.reach)
	l.fixed.build(l.Env, fixedPairs, l.reach)
	l.unrounding.isCurrent = false
	l.Times.Quadrature += clock.Lap()
}

// Tolerance returns that of the full sum.
func (l *Potentials) Tolerance() float64 { return l.config.Tolerance }

// SetTolerance gives the full sum and the corrections another tolerance. Those for the drops must then be computed again. It is collective.
func (l *Potentials) SetTolerance(tolerance float64) error {
	l.reach, l.config.Tolerance = quadrature.NewReach(tolerance), tolerance
	l.correctFixed(l.fixed.Own)
	return l.Replan(l.config)
}

// Films returns, by panel, the films between solids and those beside drops, as the corrections have found them.
func (l *Potentials) Films() (fixed, moving []boundary.Film) {
	return slices.Clone(l.fixed.films), slices.Clone(l.moving.films)
}

// FixedCrossing returns a place on this rank where the panels given to SetFixed cross, if there is one.
func (l *Potentials) FixedCrossing() boundary.Crossing { return l.fixed.firstCrossing() }

// CorrectMoving computes the corrections for the pairs of panels that include a drop's. It returns any crossing on this rank, and is collective.
func (l *Potentials) CorrectMoving() boundary.Crossing {
	clock := collectives.NewStopwatch(l.Comm)
	l.moving.find(l.Env, l.Panels, l.reach)
	l.Times.Neighbours += clock.Lap()
	l.moving.build(l.Env, movingPairs, l.reach)
	l.unrounding.isCurrent = false
	l.Times.Quadrature += clock.Lap()
	return l.moving.firstCrossing()
}

// SetPoints hands the panels' nodes to the fast sum.
func (l *Potentials) SetPoints() {
	n := order * len(l.Panels)
	l.Points, l.Normals, l.Weights = buffer.Resized(l.Points, n), buffer.Resized(l.Normals, n), buffer.Resized(l.Weights, n)
	l.force, l.density = buffer.Resized(l.force, n), buffer.Resized(l.density, n)
	l.Team.Run(func(share int) {
		for k, hi := collectives.Share(len(l.Panels), l.Team.Size(), share); k < hi; k++ {
			p := &l.Panels[k]
			for j, z := range &p.Points {
				i := k*order + j
				l.Points[i], l.Normals[i], l.Weights[i] = z, p.Normal(j), l.Rule.Weights[j]*p.Speed[j]
			}
		}
	})
	l.outdatePlans()
}

// Sum sets dst to the layers of the unknowns x and the single layer of a force on the drops, and returns this rank's part of the totals.
// It leaves out the zero mode, and the logarithm's correction for the force on each drop's own curve. The force is nil on all ranks that have points, or on none of them.
func (l *Potentials) Sum(level Level, dst, x, force []complex128) (t domain.Totals) {
	plan := l.planFor(max(level, Full))
	l.fixed.unknowns.Begin(l.Env, &l.fixed.Neighbourhood, x)
	l.moving.unknowns.Begin(l.Env, &l.moving.Neighbourhood, x)
	if force != nil {
		l.moving.force.Begin(l.Env, &l.moving.Neighbourhood, force)
	}
	l.dst, l.x, l.dropForce, l.level = dst, x, force, level
	l.Team.Run(l.load)
	var sources ewald.Sources
	if l.HasSingle || force != nil {
		sources.Force = l.force
	}
	if l.HasDouble {
		sources.Density, sources.Normal = l.density, l.Normals
	}
	plan.Sum(dst[:len(l.Points)], sources)
	l.Comm.Wait()
	clock := collectives.NewStopwatch(l.Comm)
	l.Team.Each(l.correctionParts(), l.correct)
	if level == Unrounded {
		l.addUnrounding(dst, x)
	}
	l.Times.Quadrature += clock.Lap()
	for _, part := range l.partial {
		t.ZeroMode += part.ZeroMode
		t.Force += part.Force
		t.Stress += part.Stress
	}
	t.Flux = l.flux(dst)
	return t
}

func (l *Potentials) loadShare(share int) {
	var t domain.Totals
	for k, hi := collectives.Share(len(l.Panels), l.Team.Size(), share); k < hi; k++ {
		p := &l.Panels[k] // one without a double layer has no unknown single layer either
		weights, force, density := (*quadrature.Reals)(l.Weights[k*order:]), boundary.On(l.force, k), boundary.On(l.density, k)
		*force, *density = quadrature.Vectors{}, quadrature.Vectors{}
		if l.dropForce != nil && p.Body.IsDrop() {
			l.Rule.Routines.AddScaled(force, weights, boundary.On(l.dropForce, k))
		}
		normals, points, offset := boundary.On(l.Normals, k), boundary.On(l.Points, k), p.ZeroModeOffset
		if single, double := p.SingleCoeff, p.DoubleCoeff; double != 0 {
			for j, x := range boundary.On(l.x, k) {
				force[j], density[j] = force[j]+curve.Scale(single*weights[j], x), curve.Scale(double*weights[j], x)
				t.ZeroMode += curve.Scale(curve.Dot(density[j], normals[j]), points[j]+offset)
				t.Stress += imag(density[j] * normals[j])
			}
		}
		for j, phi := range force {
			t.Force, t.Stress = t.Force+phi, t.Stress-real(phi)*imag(points[j]+offset)
		}
	}
	l.partial[share] = t
}

// correctionParts is enough for the threads to even out the corrections, which crowd on the solids.
func (l *Potentials) correctionParts() int { return 16 * l.Team.Size() }

func (l *Potentials) correctPart(_, part int) {
	for k, hi := collectives.Share(len(l.Panels), l.correctionParts(), part); k < hi; k++ {
		dst := boundary.On(l.dst, k)
		addDiagonal(dst, &l.Panels[k], boundary.On(l.force, k), boundary.On(l.density, k))
		l.fixed.apply(l.Rule, dst, k, false, l.level == Lowest)
		l.moving.apply(l.Rule, dst, k, l.dropForce != nil, l.level == Lowest)
	}
}

// addDiagonal adds the limits at r = 0 of the Stokeslet and the stresslet, t t/4π and κ t t/2π, for weighted
// densities (method.md, "Quadrature").
func addDiagonal(dst *quadrature.Vectors, p *boundary.Panel, force, density *quadrature.Vectors) {
	for j, t := range &p.Tangents {
		dst[j] += curve.Scale((curve.Dot(t, force[j])+2*p.Curvature[j]*curve.Dot(t, density[j]))*(1/(4*math.Pi)), t)
	}
}

// flux returns this rank's part of ∫ R·ν ds over the flux path (method.md, "Channels").
func (l *Potentials) flux(velocity []complex128) (flux float64) {
	for k := 0; k < len(l.Panels) && l.Panels[k].Body.IsFluxPath(); k++ {
		for i := k * order; i < (k+1)*order; i++ {
			flux += l.Weights[i] * curve.Dot(velocity[i], l.Normals[i])
		}
	}
	return flux
}

// Reduce returns the sum of the ranks' totals, and divides the zero mode by the box's area.
func (l *Potentials) Reduce(t domain.Totals) domain.Totals {
	sums := &l.scratch
	*sums = [4]complex128{t.ZeroMode, t.Force, complex(t.Flux, t.Stress), t.Drive}
	l.Comm.Sum(buffer.Floats(sums[:]))
	return domain.Totals{ZeroMode: curve.Scale(1/l.Lattice.Area(), sums[0]), Force: sums[1], Flux: real(sums[2]), Stress: imag(sums[2]), Drive: sums[3]}
}
