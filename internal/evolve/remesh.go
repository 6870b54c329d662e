package evolve

import (
	"math"
	"slices"

	"dropflow/internal/evolve/fault"
	"dropflow/internal/evolve/integrator"
	"dropflow/internal/evolve/mesh"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

// remesh applies a rule to each body of a state, and reports whether any on this rank has new points. The gaps and
// any velocities are those of nearby: the same bodies, on the same mesh, at or very near the same place.
func (s *Stepper) remesh(state *model.State, nearby []model.Drop, topSpeed float64, rule mesh.Rule, useGaps bool) (bool, fault.Fault) {
	drops, n := state.Drops, len(state.Drops)
	gaps := make([][]model.Gap, n)
	if useGaps {
		gaps = s.solver.Gaps(model.Configuration{Time: state.Time, Strain: state.Strain, Drops: nearby, Strips: state.Strips}, math.Inf(1))
	}
	state.Drops = make([]model.Drop, n)
	changed, faults := make([]bool, n), make([]fault.Fault, n)
	s.Team.EachTemporarily(n, func(w *curve.Workspace, k int) {
		v := mesh.Survey{Drop: &drops[k], Frame: w.Frame(drops[k].Curve), Gaps: gaps[k], Span: state.LastStep}.WithFlow(&nearby[k], topSpeed)
		state.Drops[k], changed[k], faults[k] = s.mesher.Remeshed(w, v, rule)
	})
	return slices.Contains(changed, true), fault.Gravest(faults...)
}

// maintainMeshes checks the meshes after a step, if that is due. A graded mesh stays good for more than allowedStrain, and checking it
// costs a quarter of an implicit step. But a spacing that the job gives must hold after every step.
func (s *Stepper) maintainMeshes(step *integrator.Step) (f fault.Fault) {
	const allowedStrain, mostSteps = 0.4, 4
	next, rule, wear := &step.Next, mesh.Explicit, max(step.SurfaceStrain/allowedStrain, 1./mostSteps)
	if step.Multistep {
		rule = mesh.Implicit
	}
	if next.MeshWear += wear; !s.Problem.Numerics.Refine || s.Problem.Numerics.Spacing > 0 || next.MeshWear+wear > 1 {
		next.MeshWear = 0
		_, f = s.remesh(next, step.Nearby, step.TopSpeed, rule, s.Problem.Numerics.Refine)
	}
	return f
}
