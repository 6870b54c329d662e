// Package stokes finds the velocity of drops from a second-kind boundary integral equation, and the
// forces, fluxes and fields that go with it. docs/method.md has the formulas. They follow S. Pålsson and
// A.-K. Tornberg, "An integral equation method for closely interacting surfactant-covered droplets in
// wall-confined Stokes flow".
//
// This package holds the equation, the drops and what is found from a solution. Below it, boundary has the panels, domain the
// four kinds of domain, multipole the plane's fast sum, solids the fixed bodies' panels, layers the layer potentials, coarse
// and films the preconditioners, contact the disjoining pressure, and dissipation the relative viscosity.
//
// A rank owns the whole drops, and the base panels of solids and walls, in a strip of the box. Work has
// three lifetimes: the base panels and the preconditioner last for a run, the solids' refined panels and the
// corrections among them until a drop comes near enough to change them, and the rest for one solve.
package stokes

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"dropflow/internal/accuracy"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/numerics/krylov"
	"dropflow/internal/numerics/quadrature"
	"dropflow/internal/ranks"
	"dropflow/internal/ranks/collectives"
	"dropflow/internal/stokes/boundary"
	"dropflow/internal/stokes/contact"
	"dropflow/internal/stokes/dissipation"
	"dropflow/internal/stokes/domain"
	"dropflow/internal/stokes/layers"
	"dropflow/internal/stokes/solids"
)

const order = quadrature.Order

// Machine is what a solver computes on.
type Machine = boundary.Machine

// Solver is a [model.Solver]. What it holds from one solve to the next is a cache, and the solids' panels, which follow their density.
type Solver struct {
	boundary.Env
	domain  domain.Domain
	mesh    *solids.Mesh
	system  *equations
	coupled coupled
	contact *contact.Pressure // nil without one
	gmres   *krylov.GMRES
	nearby  boundary.Neighbourhood
	arcs    boundary.Arcs // of nearby

	strips        ranks.Strips
	owned         []solids.Refinement // the base panels in this rank's strip, in order
	solidsChanged bool                // on some rank, since the system was given their panels
	planned       int                 // the number of points that the sum's plan was made for
	prepared      bool                // the preconditioner has been built
	reference     *dissipation.Reference
	drive         model.Fields    // the past of the drive's unknown
	solves        int             // how many have led to the present one; see [model.Configuration]
	sketches      []krylov.Sketch // of the past right-hand sides, newest first
	check         solids.Check    // of the solids' panels, against the latest density
	lastGap       float64         // where the search for the narrowest gap starts

	// unsplit keeps a creeping drop's force and velocity in one piece, which the field inside it needs.
	unsplit bool
	// latticeIsGiven keeps the lattice as it is, whatever the configuration.
	latticeIsGiven bool

	// Of the solve in hand.
	instant       model.Instant
	dropCount     int  // on all ranks
	mayCreep      bool // some rank has a very viscous drop
	viscous       viscousSurfaces
	unknowns, b   []complex128 // of the equations
	x             []complex128 // the layers' densities
	force         []complex128 // on the drops, less a pressure on each
	external      []complex128 // the part of that from body forces and contact
	tensions      []float64
	pressures     []float64
	contactStress [2][2]float64 // this rank's part
}

// New returns a solver for a problem. It sets the drives of a copy as it solves, and leaves the caller's alone. It is collective.
func New(problem *model.Problem, machine Machine) (*Solver, error) {
	if problem.Drive.Kind != model.MeanVelocity && len(problem.Solids) == 0 {
		return nil, errors.New("a pressure gradient or a flow rate needs a solid or walls to push against")
	}
	problem = problem.Own()
	s := &Solver{Env: boundary.NewEnv(problem, machine),
		gmres: krylov.NewGMRES(machine.Comm, machine.Team), solidsChanged: true}
	var err error
	if s.domain, err = domain.New(s.Comm, problem); err != nil {
		return nil, err
	}
	if s.mesh, err = solids.NewSharedMesh(s.Comm, problem, s.domain, s.Rule); err != nil {
		return nil, err
	}
	if _, err := s.domain.SumParameters(layers.SumConfig(problem, order*len(s.mesh.Bases), s.mesh.Length)); err != nil {
		return nil, err
	}
	s.system = newEquations(layers.New(&s.Env, s.domain, problem.Numerics.Tolerance), s.mesh)
	s.system.HasSingle = len(problem.Solids) > 0
	if problem.Contact != nil {
		s.contact = contact.New(&s.Env)
	}
	s.strips = problem.EvenStrips(problem.Lattice, machine.Comm.Size())
	for k, base := range s.mesh.Bases {
		if s.owns(base.Middle) {
			s.owned = append(s.owned, solids.Unrefined(k))
		}
	}
	s.mesh.HoldStretches(s.Comm, s.owned)
	return s, nil
}

// Solve implements [model.Solver].
func (s *Solver) Solve(ctx context.Context, c model.Configuration) (model.Solution, error) {
	s.instant = model.Instant{Time: c.Time, Before: c.Before}
	s.Problem.SetTime(s.instant)
	c.Drops = s.Problem.DropsAt(c.Drops, s.instant)
	if len(s.Problem.Solids) == 0 || !s.Problem.Numerics.Adapts() || c.Accuracy == model.OfStage {
		return s.solve(ctx, c)
	}
	return s.solveAndCheck(ctx, c)
}

// solve finds the flow on the panels that the gaps, and any earlier solution, call for.
func (s *Solver) solve(ctx context.Context, c model.Configuration) (model.Solution, error) {
	s.rewind(c.Solves)
	if err := s.assemble(ctx, c); err != nil {
		return model.Solution{}, err
	}
	if err := s.correctAndTighten(ctx, c); err != nil {
		return model.Solution{}, err
	}
	q, solution := s.system, model.Solution{Drops: slices.Clone(c.Drops)}
	clock, before := collectives.NewStopwatch(s.Comm), s.Timings().Total()
	creepIterations, err := s.solveCreep(ctx)
	if err != nil {
		return model.Solution{}, err
	}
	solveFlow := s.solveCoupled
	if c.Responses == nil && s.viscous == nil {
		solveFlow = s.solvePlain
	}
	if solution.Convergence, err = solveFlow(ctx, c, s.parts(solution.Drops)); err != nil {
		return model.Solution{}, err
	}
	s.viscous.remember(solution.Drops, c.Time)
	s.x, s.solves = append(s.x[:0], q.deflateRigid(s.unknowns)...), s.solves+1
	solution.Solves, solution.Iterations = s.solves, solution.Iterations+creepIterations
	solution.RoundingError = max(solution.RoundingError, s.positionNoise())
	s.Times.Krylov += clock.Lap() - (s.Timings().Total() - before)
	s.Curves.EachTemporarily(len(c.Drops), func(w *curve.Workspace, k int) { q.drops[k].interior.setVelocity(w, s, k, &solution.Drops[k]) })
	solution.Flow.Gradient = s.domain.Known().Plus(q.drivenFlow(s.x)).Gradient
	if c.Accuracy != model.OfStage {
		s.completeFlow(&solution.Flow, c.Responses != nil)
	}
	if c.Responses != nil {
		solution.Films, solution.Flow.Amplification = s.dropFilms(), q.stiffestFilm()
	}
	return solution, nil
}

// solvePlain finds the unknowns for the drops' force as it is.
func (s *Solver) solvePlain(ctx context.Context, c model.Configuration, parts []part) (model.Convergence, error) {
	q := s.system
	if s.b = q.rightSide(s.b); s.dropCount > 0 {
		q.addLoad(s.b, load{s.force, s.contactStress[0][1]})
	}
	s.unknowns = buffer.Resized(s.unknowns, q.size())
	sketch := s.recycle(parts, s.unknowns, s.b, c.Accuracy == model.OfStage)
	square := floats.Dot(buffer.Floats(s.b), buffer.Floats(s.b))
	collectives.SumEach(s.Comm, &square)
	q.errorScale = math.Sqrt(square) / (accuracy.Spare * q.strictness())
	convergence, err := s.solveEquations(ctx, q, s.unknowns, s.b)
	if err == nil {
		s.remember(parts, model.PastSolutions, c.Time, s.unknowns, recycledSolves)
		s.remember(parts, model.PastRightSides, c.Time, s.b, recycledSolves)
		s.sketches = slices.Insert(s.sketches[:min(len(s.sketches), recycledSolves-1)], 0, sketch)
	}
	return convergence, err
}

// velocity returns the velocity at the nodes of drop k, for its unknowns x and with any part that is given.
func (s *Solver) velocity(w *curve.Workspace, k int, x []complex128) []complex128 {
	d, u := &s.system.drops[k], w.Room(len(x))
	copy(u, x)
	s.system.toVelocity(d, u)
	if d.given != nil {
		cmplxs.Add(u, d.given)
	}
	return u
}

// Timings returns where this rank's solves have spent their time.
func (s *Solver) Timings() model.Timings { return s.system.Timings() }
