// Package stokes finds the velocity of drops from a second-kind boundary integral equation, and the
// forces, fluxes and fields that go with it. docs/method.md has the formulas. They follow S. Pålsson and
// A.-K. Tornberg, "An integral equation method for closely interacting surfactant-covered droplets in
// wall-confined Stokes flow".
//
// This package holds the equation, the drops and what is found from a solution. Below it, boundary has
// the panels, domain the box and the channel, solids the fixed bodies' panels, layers the layer
// potentials, coarse the preconditioner and contact the disjoining pressure.
//
// A rank owns the whole drops, and the base panels of solids and walls, in a strip of the box. Work has
// three lifetimes: the base panels and the coarse space last for a run, the solids' refined panels and the
// corrections among them until a drop comes near enough to change them, and the rest for one solve.
package stokes

import (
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
	"dropflow/internal/stokes/boundary"
	"dropflow/internal/stokes/contact"
	"dropflow/internal/stokes/domain"
	"dropflow/internal/stokes/layers"
	"dropflow/internal/stokes/solids"
	"dropflow/internal/teamwork"
)

const order = quadrature.Order

// Machine is what a solver computes on.
type Machine = boundary.Machine

// Solver is a [model.Solver].
type Solver struct {
	boundary.Env
	domain  domain.Domain
	mesh    *solids.Mesh
	strips  strips
	owned   []solids.Refinement // this rank's base panels, in order
	system  *equations
	gmres   *krylov.GMRES
	history history
	nearby  boundary.Neighbourhood

	planned    int   // the number of points that the sum's plan was made for
	planError  error // from Adopt, which cannot return it
	dropCount  int   // on all ranks
	fixedStale bool  // the system does not hold the owned base panels' refined ones
	prepared   bool
	reference  referenceDissipation
	lastGap    float64 // where the search for the narrowest gap starts

	// Of the last solve: the layers' densities, the right-hand side, the drops' force, the pressure taken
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
	s := &Solver{Env: boundary.NewEnv(problem, machine), domain: domain.New(problem),
		gmres: krylov.NewGMRES(machine.Comm, machine.Team), fixedStale: true}
	s.mesh = solids.NewMesh(problem, s.domain, s.Rule)
	if _, err := s.domain.SumParameters(layers.SumConfig(problem, order*len(s.mesh.Bases), s.mesh.Length)); err != nil {
		return nil, err
	}
	s.system = newEquations(layers.New(&s.Env, s.domain, problem.Numerics.Tolerance), s.mesh)
	s.system.HasSingle = len(problem.Solids) > 0
	s.strips = newStrips(problem.Box, machine.Comm.Size())
	s.history.bases = make([]track, len(s.mesh.Bases))
	for k, base := range s.mesh.Bases {
		if s.owns(base.Middle) {
			s.owned = append(s.owned, solids.Unrefined(k))
		}
	}
	return s, nil
}

// owns reports whether a position is in this rank's strip.
func (s *Solver) owns(z complex128) bool { return s.strips.owner(z) == s.Comm.Rank() }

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
	copy(s.x, q.deflateRigid(s.x))
	s.Times.Krylov += clock.Lap() - (s.Timings().Total() - before)
	s.EachCurve(len(drops), func(w *curve.Workspace, k int) {
		drops[k].Velocity = w.FromPanels(s.velocity(k), len(drops[k].Points), s.Rule.Nodes[:], s.Rule.Weights[:])
	})
	return convergence, nil
}

// velocity returns the velocity of the last solve at the nodes of drop k.
func (s *Solver) velocity(k int) []complex128 {
	d := &s.system.drops[k]
	u := slices.Clone(d.nodes(s.x))
	for i, z := range d.nodes(s.system.Points) {
		u[i] += d.rigid.at(z)
	}
	return u
}

// iterate improves x by GMRES. A stall is an error unless the residual is so small that rounding explains it
// (method.md, "The linear solve").
func (s *Solver) iterate(ctx context.Context, q *equations, x, b []complex128) (model.Convergence, error) {
	tolerance := s.Problem.Numerics.Tolerance
	result, err := s.gmres.Solve(ctx, q, buffer.Floats(x), buffer.Floats(b), tolerance)
	switch {
	case errors.Is(err, krylov.ErrNotFinite):
		err = fmt.Errorf("%w: %w; check the job for extreme values", model.ErrUnsolved, err)
	case err == nil && result.Stalled && result.Residual > max(1e-9, 10*tolerance):
		remedy := "a gap may be all but closed"
		if !s.Problem.Numerics.Refine {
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
		q.SetFixed(s.mesh.Panels(s.Comm, s.owned, s.owns))
		s.fixedStale = false
	}
	clock := teamwork.NewStopwatch(s.Comm)
	q.Panels, q.drops = s.layDrops(q.Panels, q.FixedCount, drops)
	if err := s.AgreeOnFault(ctx, s.runaway(drops)); err != nil {
		return err
	}
	s.b, s.force = buffer.Resized(s.b, q.size()), buffer.Resized(s.force, q.size()-1)
	clear(s.b)
	s.findForces(drops)
	s.Times.Quadrature += clock.Lap()
	if err := s.AgreeOnFault(ctx, q.CorrectMoving(s.force, s.b)); err != nil {
		return err
	}
	q.SetPoints()
	q.known = domain.Totals{}
	if s.dropCount > 0 {
		q.known = q.Reduce(q.AddKnown(s.b, s.force))
	}
	q.rightSide(s.b)
	return nil
}

// findForces sets the drops' force, and adds its corrections on their own curves to b.
func (s *Solver) findForces(drops []model.Drop) {
	q := s.system
	clear(s.force)
	s.pressures = buffer.Resized(s.pressures, len(drops))
	s.EachCurve(len(drops), func(w *curve.Workspace, k int) {
		d := q.drops[k]
		s.surfaceForce(w, d.nodes(s.force), &drops[k], q.Panels[d.first:d.end])
	})
	if s.Problem.Contact != nil {
		s.contactStress = contact.AddForces(&s.Env, &s.nearby, q.Panels, q.FixedCount, s.force)
	}
	s.EachCurve(len(drops), func(_ *curve.Workspace, k int) {
		d := q.drops[k]
		s.pressures[k] = -s.removePressure(d.nodes(s.force), q.Panels[d.first:d.end], d.perimeter)
		s.addOnCurve(d.nodes(s.b), d.nodes(s.force), q.Panels[d.first:d.end])
	})
}

// runaway returns, as a crossing with itself, a drop that an unstable step has blown up beyond the box.
func (s *Solver) runaway(drops []model.Drop) boundary.Crossing {
	for k, d := range s.system.drops {
		for i := d.first; i < d.end; i++ {
			p := &s.system.Panels[i]
			if bends := floats.Norm(p.Curvature[:], 1); !(p.Length < 4*s.Problem.LongerSide() && bends < math.Inf(1)) {
				return boundary.Crossing{Found: true, Bodies: [2]model.Body{p.Body, p.Body}, At: drops[k].Origin - s.Problem.Corner}
			}
		}
	}
	return boundary.Crossing{}
}

// Timings returns where this rank's solves have spent their time.
func (s *Solver) Timings() model.Timings { return s.system.Timings() }
