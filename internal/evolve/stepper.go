// Package evolve moves drops and their surfactant through time.
//
// A [Stepper] asks an integrator for steps until one is accepted. It then gives each drop the points that it
// needs and the rank that it belongs on, and says when the run should stop. Work on a drop is local to its
// rank, and does not depend on the thread that does it. A state that is passed in is never changed; one that
// is returned has its velocity and its flow.
package evolve

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"dropflow/internal/accuracy"
	"dropflow/internal/evolve/fault"
	"dropflow/internal/evolve/integrator"
	"dropflow/internal/evolve/mesh"
	"dropflow/internal/evolve/motion"
	"dropflow/internal/evolve/topology"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/ranks"
	"dropflow/internal/ranks/collectives"
	"dropflow/parallel"
)

// Stepper advances one run. Its methods are collective, and all ranks get the same error.
type Stepper struct {
	integrator.System
	Problem   *model.Problem
	solver    model.Solver
	breaks    model.Signal
	mesher    mesh.Mesher
	obstacles *obstacles
	warn      func(string)
	pace      pace
	stall     stall

	warnedOfRounding, warnedOfMesh, warnedOfSolid, warnedOfNeck bool
	hasUrgentNeck                                               bool // on this rank, in the state that was last checked
	putOff                                                      int  // how often an event that was due could not be made
}

// New returns a Stepper. It calls warn on every rank, with the same text.
func New(problem *model.Problem, schedule model.Schedule, solver model.Solver,
	comm *parallel.Comm, team *curve.Team, warn func(string),
) *Stepper {
	s := &Stepper{System: integrator.System{Comm: comm}, obstacles: newObstacles(problem), warn: warn, pace: pace{now: time.Now}}
	s.Retune(problem, schedule, solver, team)
	return s
}

// Retune gives the stepper the same problem and schedule at other tolerances, with a solver for them. The run goes on by [Stepper.Resume].
func (s *Stepper) Retune(problem *model.Problem, schedule model.Schedule, solver model.Solver, team *curve.Team) {
	s.Problem, s.System = problem, integrator.System{Schedule: schedule, Comm: s.Comm, Team: team}
	s.solver, s.breaks, s.mesher = solver, breaksOf(problem, schedule), mesh.NewMesher(problem)
	s.pace, s.stall = pace{now: s.pace.now}, stall{best: s.stall.best}
}

// tolerance returns that of a step from a state.
func (s *Stepper) tolerance(state *model.State) float64 {
	return topology.Eased(s.Schedule.Tolerance, state.Aftermath)
}

// integrator returns the method for a step from a state.
func (s *Stepper) integrator(state *model.State) integrator.Integrator {
	system := s.System
	system.Schedule.Tolerance = s.tolerance(state)
	return integrator.New(system)
}

// counted returns a function that solves, adds to the counters, and warns of what a solve finds doubtful.
func (s *Stepper) counted(ctx context.Context, counters *model.Counters) integrator.Solve {
	const doubtful = 5 // tolerances; the estimate is good to about a factor of two, and ten are promised
	return func(c model.Configuration) (model.Solution, error) {
		solution, err := s.solver.Solve(ctx, c)
		if err != nil {
			return solution, err
		}
		counters.VelocitySolves++
		counters.GMRESIterations += solution.Iterations
		if solution.RoundingError > doubtful*s.Problem.Numerics.TimeTolerance && !s.warnedOfRounding {
			s.warnedOfRounding = true
			s.warn(fmt.Sprintf("at t = %.6g rounding in double precision leaves an error of about %.0e in the velocities and forces, above time.tolerance = %g; "+
				"going on with the best answer", c.Time, solution.RoundingError, s.Problem.Numerics.TimeTolerance))
		}
		return solution, nil
	}
}

// solveFor gives a state its velocity and its flow.
func solveFor(solve integrator.Solve, state *model.State) error {
	solution, err := solve(state.Configuration())
	if err == nil {
		state.Drops, state.Flow, state.Solves = solution.Drops, solution.Flow, solution.Solves
	}
	return err
}

// repartition balances the strips, and sends each drop to the rank whose strip it is in.
func (s *Stepper) repartition(state *model.State) {
	if s.Comm.Size() == 1 {
		return
	}
	loads := s.solver.SolidLoads()
	for k := range state.Drops {
		loads = append(loads, ranks.Load{At: state.Drops[k].Origin, Work: float64(model.PanelNodes * state.Drops[k].Panels())})
	}
	state.Strips = state.Strips.Strained(state.Strain).Balanced(s.Comm, loads)
	state.Drops = ranks.Migrate(s.Comm, state.Drops, func(d *model.Drop) int { return state.Strips.Owner(d.Origin) }, (*model.Drop).Code)
	slices.SortFunc(state.Drops, model.ByID)
}

// check finds the thinnest neck of a solved state, and cuts its next step to what is stable and allowed. It returns the gravest of the state's
// faults and the one given. Of a mesh that is too coarse, and may not change, it only warns.
func (s *Stepper) check(state *model.State, known fault.Fault) fault.Fault {
	bodies, drops, method := state.Drops, len(model.DropsAmong(state.Drops)), s.integrator(state)
	rates, faults, perNeck := make([]float64, len(bodies)+1), make([]fault.Fault, len(bodies)), make([]float64, drops+1)
	urgent := make([]bool, drops)
	s.Team.EachTemporarily(len(bodies), func(w *curve.Workspace, k int) {
		d := &bodies[k]
		if faults[k] = fault.Inspect(s.Problem, d, d); faults[k].Kind != fault.None {
			return
		}
		b := motion.Of(w, s.Problem, d)
		rates[k] = 1 / method.LongestStep(w, b)
		if !curve.Finite(rates[k]) {
			rates[k], faults[k] = 0, fault.At(fault.NotFinite, d, 0, 0)
		} else if !s.Problem.Numerics.Refine && !s.warnedOfMesh {
			faults[k] = mesh.Survey{Drop: d, Frame: b.Frame, Flow: d.Velocity, TopSpeed: curve.Largest(d.Velocity)}.Shortfall(w, s.Problem)
		}
		if k < drops {
			necks := s.watchNecks(w, b, state)
			urgent[k] = necks.isUrgent
			perNeck[k], rates[k], faults[k] = 1/necks.thinnest, max(rates[k], necks.landing), fault.Gravest(faults[k], necks.fault)
		}
	})
	fastest, perThinnest := slices.Max(rates), slices.Max(perNeck)
	f := fault.Agree(s.Comm, fault.Gravest(append(faults, known)...), &fastest, &perThinnest)
	if f.Kind > fault.UnderResolved {
		return f
	}
	state.MinNeck, s.hasUrgentNeck = 1/perThinnest, slices.Contains(urgent, true)
	if f.Kind != fault.None {
		s.warnedOfMesh, s.warnedOfNeck = s.warnedOfMesh || f.Kind == fault.UnderResolved, s.warnedOfNeck || f.Kind == fault.Necking
		s.warn(fmt.Sprintf("at t = %.6g %s", state.Time, f.Explain(s.Problem)))
	}
	s.checkSolids(state)
	state.StepSize = min(state.StepSize, longestInExtension(state.Flow.Gradient), 1/fastest, cmp.Or(s.Schedule.MaxStep, s.Schedule.End), s.Schedule.End)
	return fault.Fault{}
}

// checkSolids warns of a solid whose panels are far too coarse.
func (s *Stepper) checkSolids(state *model.State) {
	const intolerable = 1e-2
	limit, remedy := intolerable, "its shape, or a gap beside it, is too fine; smooth it, or try a smaller time.tolerance"
	if !s.Problem.Numerics.Adapts() {
		limit, remedy = accuracy.Of(s.Problem).Interpolation(mesh.WarningAllowance), "set numerics.refine = true or a smaller numerics.spacing"
	}
	if r := state.Flow.Roughest; r.Error > limit && !s.warnedOfSolid {
		s.warnedOfSolid = true
		s.warn(fmt.Sprintf("at t = %.6g %s is under-resolved near (%.6g, %.6g), with an error of about %.0e; %s",
			state.Time, s.Problem.Name(r.Body), real(r.At), imag(r.At), r.Error, remedy))
	}
}

// largest returns the largest of a measure, which is at least 0, over some solved bodies of each rank. It is 0 if there are none.
func (s *Stepper) largest(bodies []model.Drop, measure func(motion.Body, *curve.Workspace) float64) float64 {
	values := make([]float64, len(bodies)+1)
	s.Team.EachTemporarily(len(bodies), func(w *curve.Workspace, k int) { values[k] = measure(motion.Of(w, s.Problem, &bodies[k]), w) })
	return collectives.Largest(s.Comm, slices.Max(values))
}
