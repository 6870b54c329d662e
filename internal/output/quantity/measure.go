package quantity

import (
	"reflect"
	"slices"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/ranks"
	"dropflow/parallel"
)

// A Drop is a drop or a particle, with the measures that need its differential geometry or its material.
// Its velocities are the fluid's own. The rank that owns the body makes it.
type Drop struct {
	model.Drop
	curve.Measures
	Curvature []float64
	Group     int // counting from 0; −1 for none
	Covered   int // 1 with surfactant, and otherwise 0

	mass, tension, surfaceViscosity      float64
	centroidVelocity, concentrationRange complex128
}

func (m *Meter) measureDrop(drop model.Drop, ambient model.Matrix, w *curve.Workspace) Drop {
	drop.Fields[model.PastSolutions], drop.Fields[model.PastRightSides] = model.Field{}, model.Field{} // they are not recorded
	drop.Particle.Density = nil
	drop.Fields[model.PastViscousTension] = model.Field{}
	material := m.problem.Material(&drop)
	d := Drop{Drop: drop, Group: material.Group - 1, tension: material.Tension, surfaceViscosity: material.SurfaceViscosity}
	w.Temporarily(func() {
		frame := w.Frame(drop.Curve)
		d.Measures, d.Curvature = frame.Measure(drop.Curve), slices.Clone(frame.Curvature)
		if rho := drop.Concentration; rho != nil {
			d.Covered, d.mass, d.concentrationRange = 1, frame.Integral(rho), complex(slices.Min(rho), slices.Max(rho))
		}
		d.centroidVelocity = frame.CentroidVelocity(drop.Curve, d.Measures, drop.Velocity)
	})
	if ambient != (model.Matrix{}) { // a state's velocities leave out the ambient flow's at the centroid
		carrying := ambient.Apply(d.Centroid)
		d.Velocity, d.centroidVelocity = curve.Shifted(d.Velocity, carrying), d.centroidVelocity+carrying
		d.Particle.Translation += ambient.Apply(d.Origin)
	}
	return d
}

// Code lists what travels between ranks.
func (d *Drop) Code(c *ranks.Codec) {
	d.Drop.Code(c)
	ranks.Whole(c, &d.Group, &d.Covered)
	c.Float(&d.Area, &d.Perimeter, &d.Deformation, &d.Inclination, &d.mass, &d.tension, &d.surfaceViscosity)
	c.Complex(&d.Centroid, &d.centroidVelocity, &d.concentrationRange)
	c.Floats(&d.Curvature)
}

// A Meter measures the states of one run.
type Meter struct {
	problem    *model.Problem
	freeArea   float64
	comm       *parallel.Comm
	team       *parallel.Team
	workspaces []curve.Workspace
}

// NewMeter returns this rank's meter.
func NewMeter(problem *model.Problem, comm *parallel.Comm, team *parallel.Team) *Meter {
	return &Meter{problem, FreeArea(problem), comm, team, make([]curve.Workspace, team.Size())}
}

// Measure returns a solved state's summary and this rank's drops and particles. It is collective. All ranks get the
// same summary, which does not depend on how the drops are divided among them.
func (m *Meter) Measure(state *model.State) (s Summary, drops, particles []Drop) {
	all := make([]Drop, len(state.Drops))
	m.team.Each(len(all), func(share, k int) { all[k] = m.measureDrop(state.Drops[k], state.Flow.Gradient, &m.workspaces[share]) })
	drops = all[:0]
	for k := range all {
		if all[k].IsParticle() {
			particles = append(particles, all[k])
		} else {
			drops = append(drops, all[k])
		}
	}
	whole := system{Meter: m, State: state, drops: drops, particles: particles, lattice: m.problem.LatticeOf(m.comm, state.Drops, state.Strain)}
	whole.hasParticles = whole.total(len(particles)) > 0
	s = Summary{Domain: m.problem.Kind(), Surfactant: m.problem.HasSurfactant(), System: System(m.problem.Kind()), PerSolid: PerSolid()}
	whole.evaluate(s.System)
	whole.evaluate(s.PerSolid)
	for i, q := range s.System {
		s.System[i].Numbers = q.row(0) // a channel's gradient has no second component
	}
	s.Fill(&s)
	return s, drops, particles
}

func (s *system) evaluate(table Table) {
	for i, q := range table {
		if q.of != nil {
			table[i].Numbers = flatten(nil, reflect.ValueOf(q.of(s)))
		} else {
			table[i].Numbers = flatten(nil, reflect.ValueOf(q.inState(s.State)))
		}
	}
}

// mostSolidsInStep is the most closed solids whose columns the row of a step has.
const mostSolidsInStep = 16

// StepRow returns a solved state's row in the table of steps. Where there are many solids, it has the
// columns of the walls alone. It is collective.
func (m *Meter) StepRow(state model.State) []Cell {
	first := len(m.problem.ClosedSolids())
	if first <= mostSolidsInStep {
		first = 0
	}
	flow := &state.Flow
	flow.Forces, flow.Torques, flow.ContactForces = flow.Forces[first:], flow.Torques[first:], flow.ContactForces[first:]
	summary, _, _ := m.Measure(&state)
	summary.firstSolid = first
	return summary.Cells()
}
