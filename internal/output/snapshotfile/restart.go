package snapshotfile

import (
	"math"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/geometry/spatial"
	"dropflow/internal/model"
	"dropflow/internal/model/surface"
	"dropflow/internal/output/hdf5"
	"dropflow/internal/ranks/collectives"
	"dropflow/parallel"
)

const contactRangePath = "/restart/contact_range"

// problemAttributes ties to the file what the summary lacks of a problem. An infinite Péclet number
// is stored as 0; its inverse would not give every finite one back to the bit.
func problemAttributes(p *model.Problem, peclet *float64) []hdf5.Attribute {
	table := attributes{
		{"/restart/drive_kind", &p.Drive.Kind},
		{"/restart/drive_value", &p.Drive.Value},
		{"/restart/spacing", &p.Numerics.Spacing},
		{"/restart/refine", &p.Numerics.Refine},
		{"/restart/tolerance", &p.Numerics.Tolerance},
		{"/restart/resolution", &p.Numerics.Resolution},
		{"/restart/kaiser_bessel", &p.Numerics.KaiserBessel},
	}
	if s := p.Surfactant; s != nil {
		table = append(table, attributes{{"/restart/peclet", peclet}}...)
		for _, parameter := range s.Parameters() {
			table = append(table, attributes{{"/restart/" + parameter.Name, parameter.Value}}...)
		}
	}
	if c := p.Contact; c != nil {
		table = append(table, attributes{{contactRangePath, &c.Range}, {"/restart/contact_strength", &c.Strength}}...)
	}
	return bind(table)
}

// solidRow is a solid's origin in x and y, advance, spin and sliding velocity.
type solidRow = [5]float64

// problemContents returns the part of /restart that is the same in every snapshot of a run.
func problemContents(p *model.Problem, job []byte) hdf5.Contents {
	offsets, table := []int{0}, []solidRow{}
	var points []complex128
	for _, s := range p.Solids {
		points = append(points, s.Points...)
		offsets = append(offsets, len(points))
		table = append(table, solidRow{real(s.Origin), imag(s.Origin), s.Advance, s.Spin, s.Slide})
	}
	var peclet float64
	if p.Surfactant != nil && !math.IsInf(p.Surfactant.Peclet, 1) {
		peclet = p.Surfactant.Peclet
	}
	return hdf5.Contents{Attributes: problemAttributes(p, &peclet), Datasets: []hdf5.Dataset{
		{Path: jobPath, Values: job},
		{Path: shapeOffsetsPath, Values: offsets},
		{Path: shapePointsPath, Values: points},
		{Path: solidTablePath, Values: table},
	}}
}

// Problem returns the problem that the run solved. With [File.State] it is enough to solve again.
func (f *File) Problem() (*model.Problem, error) {
	p := &model.Problem{Lattice: spatial.Lattice{Box: f.Box, Corner: point(f.BoxCorner)}, Capillary: f.Capillary}
	if f.Surfactant {
		p.Surfactant = &surface.Surfactant{Peclet: math.Inf(1)}
	}
	if f.data.HasAttribute(contactRangePath) {
		p.Contact = &model.Contact{}
	}
	var peclet float64
	if err := f.data.ReadAttributes(problemAttributes(p, &peclet)...); err != nil {
		return nil, f.named(err)
	}
	if peclet > 0 {
		p.Surfactant.Peclet = peclet
	}
	r, n := f.checkedReader(), len(f.Forces)
	points := ragged[complex128](r, shapePointsPath, r.offsets(shapeOffsetsPath, 0, n))
	for k, row := range rows[solidRow](r, solidTablePath, 0, n) {
		shape := curve.Curve{Origin: complex(row[0], row[1]), Points: points[k], Advance: row[2]}
		p.Solids = append(p.Solids, model.Solid{Curve: shape, Spin: row[3], Slide: row[4]})
	}
	if r.err != nil {
		return nil, r.result()
	}
	return p, nil
}

// State returns the run's state to the bit, with this rank's share of the drops, by number, and
// every panel on rank 0. It is collective: only rank 0 reads the whole file, to check it.
func (f *File) State(comm *parallel.Comm) (model.State, error) {
	var err error
	if comm.Rank() == 0 {
		err = f.verify()
	}
	if err = collectives.Agree(comm, err); err != nil {
		return model.State{}, err
	}
	state := f.state()
	r := &reader{file: f, err: f.data.ReadAttributes(hdf5.Attribute{Path: lastErrorPath, Value: &state.LastError})}
	state.Drops = r.drops(collectives.Share(f.DropCount, comm.Size(), comm.Rank()))
	if comm.Rank() == 0 {
		state.Flow.Panels = r.panels()
	}
	if err = collectives.Agree(comm, r.result()); err != nil {
		return model.State{}, err
	}
	return state, nil
}

func (r *reader) drops(lo, hi int) []model.Drop {
	offsets := r.offsets(dropOffsetsPath, lo, hi)
	points, velocity := ragged[complex128](r, pointsPath, offsets), ragged[complex128](r, velocityPath, offsets)
	concentration := r.concentrations(offsets)
	origin, force := rows[complex128](r, originPath, lo, hi), rows[complex128](r, bodyForcePath, lo, hi)
	number := func(path string) []float64 { return rows[float64](r, path, lo, hi) }
	ratio, spacing, area, mass := number(viscosityRatioPath), number(spacingPath), number(initialAreaPath), number(initialMassPath)
	drops := make([]model.Drop, hi-lo)
	for k := range drops {
		drops[k] = model.Drop{
			ID: lo + k, Curve: curve.Curve{Origin: origin[k], Points: points[k]},
			Concentration: concentration[k], Velocity: velocity[k], ViscosityRatio: ratio[k], BodyForce: force[k],
			Spacing: spacing[k], InitialArea: area[k], InitialMass: mass[k],
		}
	}
	return drops
}

func (r *reader) panels() (panels []model.SolidPanel) {
	for k, nodes := range ragged[complex128](r, solidPositionPath, r.offsets(solidOffsetsPath, 0, len(r.file.Forces))) {
		for i := range len(nodes) / model.PanelNodes {
			panels = append(panels, model.SolidPanel{Solid: k, Index: i, Nodes: [model.PanelNodes]complex128(nodes[i*model.PanelNodes:])})
		}
	}
	return panels
}

// state returns the part of a state that the summary holds.
func (s *Summary) state() model.State {
	state := model.State{
		Time: s.Time, Step: s.Step, StepSize: s.StepSize,
		Counters: model.Counters{VelocitySolves: s.VelocitySolves, GMRESIterations: s.GMRESIterations, RejectedSteps: s.RejectedSteps},
		Flow: model.Flow{
			MeanVelocity: point(s.MeanVelocity), FlowRate: s.FlowRate, PressureGradient: point(s.PressureGradient),
			Torques: s.Torques, DropStress: s.DropStress, RelativeViscosity: s.RelativeViscosity, MinGap: s.MinGap,
		},
	}
	for _, force := range s.Forces {
		state.Flow.Forces = append(state.Flow.Forces, point(force))
	}
	return state
}

// summarise is the inverse of [Summary.state]. It leaves out the totals over drops.
func summarise(p *model.Problem, state *model.State) Summary {
	flow, counters := &state.Flow, state.Counters
	s := Summary{
		Time: state.Time, Step: state.Step, StepSize: state.StepSize,
		Box: p.Box, BoxCorner: pair(p.Corner), Channel: p.IsChannel(), Surfactant: p.Surfactant != nil, Capillary: p.Capillary,
		MeanVelocity: pair(flow.MeanVelocity), FlowRate: flow.FlowRate, PressureGradient: pair(flow.PressureGradient),
		RelativeViscosity: flow.RelativeViscosity, DropStress: flow.DropStress, MinGap: flow.MinGap, Torques: flow.Torques,
		VelocitySolves: counters.VelocitySolves, GMRESIterations: counters.GMRESIterations, RejectedSteps: counters.RejectedSteps,
	}
	if math.IsInf(s.MinGap, 1) { // nothing faces anything
		s.MinGap = max(p.Box[0], p.Box[1])
	}
	if !(math.Abs(s.RelativeViscosity) < math.Inf(1)) { // nothing flows without the drops
		s.RelativeViscosity = 0
	}
	for _, force := range flow.Forces {
		s.Forces = append(s.Forces, pair(force))
	}
	return s
}
