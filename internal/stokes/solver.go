// Package stokes finds the velocity of drops from a second-kind boundary integral equation, and the
// forces, fluxes and fields that go with it. docs/method.md has the formulas.
//
// A rank owns the whole drops, and the spans of solids and walls, in a strip of the box. Work has three
// lifetimes: the layout and the coarse space last for a run, the solids' panels and the corrections
// among them until a drop comes near enough to change them, and the rest for one solve.
package stokes

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dropflow/internal/buffer"
	"dropflow/internal/curve"
	"dropflow/internal/krylov"
	"dropflow/internal/model"
	"dropflow/internal/quadrature"
	"dropflow/internal/teamwork"
	"dropflow/kernels"
	"dropflow/parallel"
)

// Machine is what a solver computes on.
type Machine struct {
	Comm   *parallel.Comm
	Team   *parallel.Team
	Kernel kernels.Level
}

// environment is what all parts of one solver share.
type environment struct {
	Machine
	problem    *model.Problem
	rule       *quadrature.Rule
	layout     *layout
	workspaces []curve.Workspace // one for each share of the team
	times      model.Timings     // without those of plans that are still in use
	scratch    [4]complex128
}

// Solver is a [model.Solver].
type Solver struct {
	environment
	strips  strips
	pieces  []piece // this rank's spans, in order
	system  *equations
	gmres   *krylov.GMRES
	history history
	nearby  neighbourhood

	planned    int   // the number of points that the sum's plan was made for
	planError  error // from Adopt, which cannot return it
	dropCount  int   // on all ranks
	fixedStale bool  // the system does not hold the pieces' panels
	prepared   bool
	empty      emptyWork
	lastGap    float64 // where the search for the narrowest gap starts

	// Of the last solve: what the layers carry, the right-hand side, the drops' force, the pressure taken
	// out of each drop's force, and this rank's part of the stress of the contact forces.
	x, b, force   []complex128
	pressures     []float64
	contactStress [2][2]float64
}

// New returns a solver for a problem. It is collective.
func New(problem *model.Problem, machine Machine) (*Solver, error) {
	if problem.Drive.Kind != model.MeanVelocity && len(problem.Solids) == 0 {
		return nil, errors.New("a pressure gradient or a flow rate needs a solid or walls to push against")
	}
	s := &Solver{environment: environment{Machine: machine, problem: problem, rule: quadrature.NewRule(),
		workspaces: make([]curve.Workspace, machine.Team.Size())}, gmres: krylov.NewGMRES(machine.Comm, machine.Team), fixedStale: true}
	s.layout = newLayout(problem, s.rule)
	if _, err := sumConfig(problem, order*len(s.layout.spans), s.layout.length).Parameters(); err != nil {
		return nil, err
	}
	s.system = newEquations(newLayers(&s.environment, problem.Numerics.Tolerance))
	s.system.hasSingle = len(problem.Solids) > 0
	s.strips = newStrips(problem.Box, machine.Comm.Size())
	for k, span := range s.layout.spans {
		if s.strips.owner(span.middle) == machine.Comm.Rank() {
			s.pieces = append(s.pieces, piece{span: k, cuts: []float64{0, 1}})
		}
	}
	return s, nil
}

// Solve implements [model.Solver].
func (s *Solver) Solve(ctx context.Context, drops []model.Drop) (model.Convergence, error) {
	if s.planError != nil {
		return model.Convergence{}, s.planError
	}
	if !s.prepared {
		if err := s.prepare(ctx); err != nil {
			return model.Convergence{}, err
		}
		s.prepared = true
	}
	if err := s.assemble(ctx, drops); err != nil {
		return model.Convergence{}, err
	}
	q := s.system
	s.x = buffer.Resized(s.x, q.size())
	clock, before := teamwork.NewStopwatch(s.Comm), s.Timings().Total()
	sketch := s.guess(drops)
	convergence, err := s.iterate(ctx, q, s.x, s.b)
	if err != nil {
		return convergence, err
	}
	s.remember(drops, sketch)
	copy(s.x, q.carry(s.x))
	s.times.Krylov += clock.Lap() - (s.Timings().Total() - before)
	s.eachDrop(len(drops), func(w *curve.Workspace, k int) {
		drops[k].Velocity = w.FromPanels(s.velocity(k), len(drops[k].Points), s.rule.Nodes[:], s.rule.Weights[:])
	})
	return convergence, nil
}

// velocity returns that of the last solve at the nodes of drop k.
func (s *Solver) velocity(k int) []complex128 {
	d := &s.system.drops[k]
	u := slices.Clone(d.nodes(s.x))
	for i, z := range d.nodes(s.system.points) {
		u[i] += d.rigid.at(z)
	}
	return u
}

// iterate improves x by GMRES. It accepts a stall only so near the tolerance, or so low, that rounding explains it.
func (s *Solver) iterate(ctx context.Context, q *equations, x, b []complex128) (model.Convergence, error) {
	tolerance := s.problem.Numerics.Tolerance
	result, err := s.gmres.Solve(ctx, q, buffer.Floats(x), buffer.Floats(b), tolerance)
	switch {
	case errors.Is(err, krylov.ErrNotFinite):
		err = fmt.Errorf("%w: %w; check the job for extreme values", model.ErrUnsolved, err)
	case err == nil && result.Stalled && result.Residual > max(1e-9, 10*tolerance):
		remedy := "a gap may be all but closed"
		if !s.problem.Numerics.Refine {
			remedy = "numerics.refine = true resolves thin gaps and sharp shapes"
		}
		err = fmt.Errorf("%w, with a residual of %.1e after %d iterations; %s", model.ErrUnsolved, result.Residual, result.Iterations, remedy)
	}
	return model.Convergence(result), err
}

// assemble sets up the system and its right-hand side for the drops as they now are.
func (s *Solver) assemble(ctx context.Context, drops []model.Drop) error {
	q := s.system
	if s.fixedStale {
		q.setFixed(s.fixedPanels(s.pieces))
		s.fixedStale = false
	}
	clock := teamwork.NewStopwatch(s.Comm)
	q.panels, q.drops = s.layDrops(q.panels, q.fixedCount, drops)
	if err := s.agreeOnFault(ctx, s.runaway(drops)); err != nil {
		return err
	}
	s.b, s.force = buffer.Resized(s.b, q.size()), buffer.Resized(s.force, q.size()-1)
	clear(s.b)
	s.findForces(drops)
	s.times.Quadrature += clock.Lap()
	q.moving.find(&s.environment, q.panels, q.reach)
	s.times.Neighbours += clock.Lap()
	q.moving.begin(&s.environment, s.force)
	s.Comm.Wait()
	q.moving.build(&s.environment, movingPairs, q.reach, s.force, s.b)
	s.times.Quadrature += clock.Lap()
	if err := s.agreeOnFault(ctx, q.moving.firstCrossing()); err != nil {
		return err
	}
	q.setPoints()
	if q.known = (totals{}); s.dropCount > 0 {
		q.known = s.reduce(q.addKnown(s.b, s.force))
	}
	q.rightSide(s.b)
	return nil
}

// findForces sets the drops' force, and adds its corrections on their own curves to b.
func (s *Solver) findForces(drops []model.Drop) {
	q := s.system
	clear(s.force)
	s.pressures = buffer.Resized(s.pressures, len(drops))
	s.eachDrop(len(drops), func(w *curve.Workspace, k int) {
		d := q.drops[k]
		s.surfaceForce(w, d.nodes(s.force), &drops[k], q.panels[d.first:d.end])
	})
	if s.problem.Contact != nil {
		s.addContactForces()
	}
	s.eachDrop(len(drops), func(_ *curve.Workspace, k int) {
		d := q.drops[k]
		s.pressures[k] = -s.removePressure(d.nodes(s.force), q.panels[d.first:d.end], d.perimeter)
		s.addOnCurve(d.nodes(s.b), d.nodes(s.force), q.panels[d.first:d.end])
	})
}

// runaway returns, as a crossing with itself, a drop that an unstable step has blown up beyond the box.
func (s *Solver) runaway(drops []model.Drop) crossing {
	for k, d := range s.system.drops {
		for i := d.first; i < d.end; i++ {
			p := &s.system.panels[i]
			if bends := floats.Norm(p.Curvature[:], 1); !(p.Length < 4*max(s.problem.Box[0], s.problem.Box[1]) && bends < math.Inf(1)) {
				return crossing{true, [2]model.Body{p.body, p.body}, drops[k].Origin - s.problem.Corner}
			}
		}
	}
	return crossing{}
}

// agreeOnFault returns, on every rank, the context's error or else a crossing that some rank has found.
func (e *environment) agreeOnFault(ctx context.Context, c crossing) error {
	const stopped, crossed, sound = 0, 1, 2
	record := []float64{sound, float64(c.bodies[0]), float64(c.bodies[1]), real(c.at), imag(c.at)}
	if c.found {
		record[0] = crossed
	}
	if ctx.Err() != nil {
		record[0] = stopped
	}
	switch record = teamwork.Least(e.Comm, record); record[0] {
	case stopped:
		return cmp.Or(ctx.Err(), context.Canceled)
	case crossed:
		return &model.CrossingError{At: complex(record[3], record[4]) + e.problem.Corner,
			Names: [2]string{e.problem.Name(model.Body(record[1])), e.problem.Name(model.Body(record[2]))}}
	}
	return nil
}

// Timings returns where this rank's solves have spent their time.
func (s *Solver) Timings() model.Timings { return s.system.timings() }
