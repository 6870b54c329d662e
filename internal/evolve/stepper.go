// Package evolve moves drops and their surfactant through time.
//
// A [Stepper] takes adaptive steps of an additive Runge–Kutta pair, asking a [model.Solver] for the
// velocity at each stage, and between steps gives each drop the points that it needs. Work on a
// drop is local to its rank, and does not depend on the thread that does it. A state that is
// passed in is never changed; one that is returned has been solved for.
package evolve

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"dropflow/internal/curve"
	"dropflow/internal/model"
	"dropflow/internal/teamwork"
	"dropflow/parallel"
)

// Stepper advances one run. Its methods are collective, and all ranks get the same error.
type Stepper struct {
	problem    *model.Problem
	schedule   model.Schedule
	solver     model.Solver
	comm       *parallel.Comm
	team       *parallel.Team
	workspaces []curve.Workspace // one for each share of the team
	warn       func(string)

	warnedOfStall, warnedOfMesh, warnedOfSolid bool
	// displaced is set while the solver has adopted the drops of a step that was not completed.
	displaced bool
}

// New returns a Stepper. It calls warn on every rank, with the same text.
func New(problem *model.Problem, schedule model.Schedule, solver model.Solver,
	comm *parallel.Comm, team *parallel.Team, warn func(string),
) *Stepper {
	return &Stepper{problem: problem, schedule: schedule, solver: solver, comm: comm, team: team,
		workspaces: make([]curve.Workspace, team.Size()), warn: warn}
}

// Begin returns the state at t = 0 of this rank's drops, given as for [Discretise]. Unless the
// spacing is fixed, it refines them until their gaps and their velocity are resolved.
func (s *Stepper) Begin(ctx context.Context, drops []model.Drop) (model.State, error) {
	drops, err := Discretise(s.problem, drops, s.team)
	if err = teamwork.Agree(s.comm, err); err != nil {
		return model.State{}, err
	}
	state := model.State{Drops: s.solver.Adopt(drops, make([][]float64, len(drops)))}
	for _, solved := range []bool{false, true} {
		if err := s.refineStart(ctx, &state, solved); err != nil {
			return model.State{}, err
		}
	}
	s.each(len(state.Drops), func(w *curve.Workspace, k int) {
		setInvariants(s.problem, &state.Drops[k], w.Frame(state.Drops[k].Curve))
	})
	return s.open(state)
}

// refineStart adds points until the gaps are resolved and, if solved is set, the velocity too.
func (s *Stepper) refineStart(ctx context.Context, state *model.State, solved bool) error {
	for pass := 0; ; pass++ {
		drops := state.Drops
		if solved {
			if err := s.solve(ctx, drops, &state.Counters); err != nil {
				return err
			}
		}
		if !s.problem.Numerics.Adapts() || pass == maxPasses {
			return nil
		}
		top := []float64{topSpeed(drops)}
		s.comm.Max(top)
		meshed, former, f := s.remesh(drops, drops, s.solver.Gaps(drops), top[0], startingMesh)
		if f = s.agree(f); f.kind != noFault {
			return errors.New(f.explain(s.problem))
		}
		if !teamwork.Any(s.comm, slices.ContainsFunc(former, func(alphas []float64) bool { return alphas != nil })) {
			return nil
		}
		state.Drops = s.solver.Adopt(meshed, former)
	}
}

// Resume solves for a saved state, of which each rank may hold any drops. It keeps the mesh, the
// step size and the counters.
func (s *Stepper) Resume(ctx context.Context, state model.State) (model.State, error) {
	faults := make([]fault, len(state.Drops))
	for k := range state.Drops {
		faults[k] = inspect(s.problem, &state.Drops[k], &state.Drops[k])
	}
	if f := s.agree(gravest(faults...)); f.kind != noFault {
		return state, errors.New(f.explain(s.problem))
	}
	resumed := state
	resumed.Drops = s.readopt(state.Drops)
	for k := range resumed.Drops {
		resumed.Drops[k].Velocity = nil
	}
	if err := s.solve(ctx, resumed.Drops, &model.Counters{}); err != nil {
		return state, err
	}
	return s.open(resumed)
}

// open completes the solved state that a run starts or resumes from.
func (s *Stepper) open(state model.State) (model.State, error) {
	stiffest, f := s.review(state, fault{})
	if f.kind != noFault {
		return model.State{}, errors.New(f.explain(s.problem))
	}
	state.Flow = s.flow(state.Time)
	if state.StepSize == 0 {
		first := firstStep(s.schedule.Tolerance, s.largest(state.Drops, changeRate))
		state.StepSize = s.limited(first, stiffest)
	}
	return state, nil
}

// flow returns the rest of the last solve, and warns of a solid whose panels are far too coarse.
func (s *Stepper) flow(time float64) model.Flow {
	const intolerable = 1e-2
	flow, numerics := s.solver.Flow(), s.problem.Numerics
	limit, remedy := intolerable, "its shape, or a gap beside it, is too fine; smooth it, or try a smaller time.tolerance"
	if !numerics.Adapts() {
		limit, remedy = numerics.AllowedError(warningAllowance), "set numerics.refine = true or a smaller numerics.spacing"
	}
	if r := flow.Roughest; r.Error > limit && !s.warnedOfSolid {
		s.warnedOfSolid = true
		s.warn(fmt.Sprintf("at t = %.6g %s is under-resolved near (%.6g, %.6g), with an error of about %.0e; %s",
			time, s.problem.Name(r.Body), real(r.At), imag(r.At), r.Error, remedy))
	}
	return flow
}

// readopt gives the solver drops whose mesh it does not know.
func (s *Stepper) readopt(drops []model.Drop) []model.Drop {
	s.displaced = false
	return s.solver.Adopt(slices.Clone(drops), make([][]float64, len(drops)))
}

func (s *Stepper) solve(ctx context.Context, drops []model.Drop, counters *model.Counters) error {
	convergence, err := s.solver.Solve(ctx, drops)
	if err != nil {
		return err
	}
	counters.VelocitySolves++
	counters.GMRESIterations += convergence.Iterations
	if convergence.Stalled && !s.warnedOfStall {
		s.warnedOfStall = true
		s.warn(fmt.Sprintf("rounding keeps the velocity's residual at %.1e, above numerics.tolerance = %g; "+
			"going on with the best answer", convergence.Residual, s.problem.Numerics.Tolerance))
	}
	return nil
}

// remesh applies a rule to each drop. The gaps and any velocities are those of nearby: the same
// drops, on the same mesh, at or very near the same place.
func (s *Stepper) remesh(drops, nearby []model.Drop, gaps [][]model.Gap, top float64, rule meshRule,
) ([]model.Drop, [][]float64, fault) {
	n := len(drops)
	meshed, former, faults := make([]model.Drop, n), make([][]float64, n), make([]fault, n)
	s.each(n, func(w *curve.Workspace, k int) {
		v := survey{&drops[k], w.Frame(drops[k].Curve), gaps[k], nearby[k].Velocity, top}
		meshed[k], former[k], faults[k] = remeshed(w, s.problem, v, rule)
	})
	return meshed, former, gravest(faults...)
}

// review returns the stiffness of a solved state, and the gravest of its faults and the one given,
// in one reduction. Of a fixed spacing that is too coarse it only warns.
func (s *Stepper) review(state model.State, known fault) (float64, fault) {
	drops := state.Drops
	rates, faults := make([]float64, len(drops)+1), make([]fault, len(drops))
	s.each(len(drops), func(w *curve.Workspace, k int) {
		d := &drops[k]
		if faults[k] = inspect(s.problem, d, d); faults[k].kind != noFault {
			return
		}
		f := w.Frame(d.Curve)
		if rates[k] = stiffness(w, s.problem, d, f); !finite(rates[k : k+1]) {
			rates[k], faults[k] = 0, faultAt(notFinite, d, 0, 0)
		} else if !s.problem.Numerics.Refine && !s.warnedOfMesh {
			faults[k] = survey{d, f, nil, d.Velocity, largestSize(d.Velocity)}.shortfall(w, s.problem)
		}
	})
	f := gravest(append(faults, known)...)
	worst := []float64{slices.Max(rates), float64(f.kind)}
	s.comm.Max(worst)
	if kind := faultKind(worst[1]); kind != noFault {
		f = f.share(s.comm, kind)
	}
	if f.kind == underResolved {
		s.warnedOfMesh = true
		s.warn(fmt.Sprintf("at t = %.6g %s", state.Time, f.explain(s.problem)))
		f = fault{}
	}
	return worst[0], f
}

// agree returns the gravest of the ranks' faults.
func (s *Stepper) agree(f fault) fault {
	kind := []float64{float64(f.kind)}
	if s.comm.Max(kind); faultKind(kind[0]) == noFault {
		return f
	}
	return f.share(s.comm, faultKind(kind[0]))
}

// limited returns a proposed step cut to what is stable and allowed.
func (s *Stepper) limited(proposal, stiffest float64) float64 {
	if s.schedule.MaxStep > 0 {
		proposal = min(proposal, s.schedule.MaxStep)
	}
	return min(proposal, stableRadius/stiffest, s.schedule.End)
}

// A dropMeasure is a number, at least 0, that describes a solved drop with frame f.
type dropMeasure func(w *curve.Workspace, problem *model.Problem, d *model.Drop, f curve.Frame) float64

// largest returns the largest of a measure over all ranks' drops, or 0 if there are none.
func (s *Stepper) largest(drops []model.Drop, measure dropMeasure) float64 {
	values := make([]float64, len(drops)+1)
	s.each(len(drops), func(w *curve.Workspace, k int) {
		values[k] = measure(w, s.problem, &drops[k], w.Frame(drops[k].Curve))
	})
	largest := []float64{slices.Max(values)}
	s.comm.Max(largest)
	return largest[0]
}

func (s *Stepper) each(n int, work func(w *curve.Workspace, k int)) {
	s.team.Each(n, func(share, k int) { work(&s.workspaces[share], k) })
}

// topSpeed returns the largest finite speed on this rank's drops.
func topSpeed(drops []model.Drop) float64 {
	top := 0.0
	for k := range drops {
		if speed := largestSize(drops[k].Velocity); finite([]float64{speed}) {
			top = max(top, speed)
		}
	}
	return top
}
