package quantity

import (
	"reflect"
	"slices"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/ranks"
	"dropflow/parallel"
)

// A Drop is a drop with the measures that need its differential geometry. The rank that owns the drop makes it.
type Drop struct {
	model.Drop
	curve.Measures
	Curvature        []float64
	mass             float64
	centroidVelocity complex128
}

func newDrop(drop model.Drop, w *curve.Workspace) Drop {
	drop.Fields[model.PastSolutions], drop.Fields[model.PastRightSides] = model.Field{}, model.Field{} // they are not recorded
	drop.Particle.Density = nil
	drop.Fields[model.PastViscousTension] = model.Field{}
	d := Drop{Drop: drop}
	w.Temporarily(func() {
		frame := w.Frame(drop.Curve)
		d.Measures, d.Curvature = frame.Measure(drop.Curve), slices.Clone(frame.Curvature)
		if drop.Concentration != nil {
			d.mass = frame.Integral(drop.Concentration)
		}
		d.centroidVelocity = frame.CentroidVelocity(drop.Curve, d.Measures, drop.Velocity)
	})
	return d
}

// Code lists what travels between ranks.
func (d *Drop) Code(c *ranks.Codec) {
	d.Drop.Code(c)
	c.Float(&d.Area, &d.Perimeter, &d.Deformation, &d.Inclination, &d.mass)
	c.Complex(&d.Centroid, &d.centroidVelocity)
	c.Floats(&d.Curvature)
}

// Add appends a drop's row to the quantities of [PerDrop].
func (t Table) Add(d *Drop) {
	for i := range t {
		of := t[i].ofDrop
		if of == nil {
			of = t[i].inDrop
		}
		t[i].Numbers = flatten(t[i].Numbers, reflect.ValueOf(of(d)))
	}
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
func (m *Meter) Measure(state *model.State) (Summary, []Drop) {
	whole := system{Meter: m, State: state, drops: make([]Drop, len(state.Drops)), lattice: m.problem.LatticeOf(m.comm, state.Drops, state.Strain)}
	m.team.Each(len(whole.drops), func(share, k int) { whole.drops[k] = newDrop(state.Drops[k], &m.workspaces[share]) })
	if m.problem.Ambient != nil {
		m.team.Each(len(whole.drops), func(_, k int) { whole.drops[k].addAmbient(state.Flow.Gradient) })
	}
	all := whole.drops
	whole.separateParticles()
	s := Summary{Channel: m.problem.IsChannel(), Surfactant: m.problem.HasSurfactant(), PerSolid: PerSolid()}
	s.Sheared, s.Unbounded = m.problem.IsSheared(), m.problem.Unbounded
	s.System = s.WithAmbient(System(s.Channel))
	whole.evaluate(s.System)
	whole.evaluate(s.PerSolid)
	for i, q := range s.System {
		s.System[i].Numbers = q.row(0) // a channel's gradient has no second component
	}
	s.Fill(&s)
	return s, all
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
	summary, _ := m.Measure(&state)
	summary.firstSolid = first
	return summary.Cells()
}

// FreeArea returns the area that solids and walls leave to the bulk and the drops.
func FreeArea(p *model.Problem) float64 {
	var w curve.Workspace
	free := p.Area()
	if p.IsChannel() {
		bottom, top := p.Walls()
		free = p.Box[0] * (top.Extent(&w).Mean - bottom.Extent(&w).Mean)
	}
	for _, s := range p.ClosedSolids() {
		free -= w.Frame(s.Curve).Measure(s.Curve).Area
	}
	return free
}
