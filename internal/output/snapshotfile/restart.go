package snapshotfile

import (
	"math"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/model/surface"
	"dropflow/internal/output/hdf5"
	"dropflow/internal/output/quantity"
	"dropflow/internal/ranks/collectives"
	"dropflow/parallel"
)

const contactRangePath = "/restart/contact_range"

// problemAttributes ties to the file what the summary lacks of a problem. An infinite Péclet number
// is stored as 0; its inverse would not give every finite one back to the bit.
func problemAttributes(p *model.Problem, peclet *float64) []hdf5.Attribute {
	table := []hdf5.Attribute{
		{Path: "/restart/drive_kind", Value: &p.Drive.Kind},
		{Path: "/restart/drive_value", Value: &p.Drive.Value},
		{Path: "/restart/spacing", Value: &p.Numerics.Spacing},
		{Path: "/restart/refine", Value: &p.Numerics.Refine},
		{Path: "/restart/tolerance", Value: &p.Numerics.Tolerance},
		{Path: "/restart/resolution", Value: &p.Numerics.Resolution},
		{Path: "/restart/kaiser_bessel", Value: &p.Numerics.KaiserBessel},
	}
	if s := p.Surfactant; s != nil {
		table = append(table, hdf5.Attribute{Path: "/restart/peclet", Value: peclet})
		for _, parameter := range s.Parameters() {
			table = append(table, hdf5.Attribute{Path: "/restart/" + parameter.Name, Value: parameter.Value})
		}
	}
	if c := p.Contact; c != nil {
		table = append(table, hdf5.Attribute{Path: contactRangePath, Value: &c.Range}, hdf5.Attribute{Path: "/restart/contact_strength", Value: &c.Strength})
	}
	return table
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
	return hdf5.Contents{Attributes: problemAttributes(p, &peclet), Datasets: append([]hdf5.Dataset{
		{Path: jobPath, Values: job},
		{Path: shapeOffsetsPath, Values: offsets},
		{Path: shapePointsPath, Values: points},
		{Path: solidTablePath, Values: table},
	}, definitionsOf(p)...)}
}

// Problem returns the problem that the run solved. With [File.State] it is enough to solve again.
func (f *File) Problem() (*model.Problem, error) {
	p := &model.Problem{Lattice: f.Lattice(), Capillary: f.Capillary}
	if f.Sheared || f.Unbounded {
		p.Ambient = &model.Ambient{Gradient: f.Summary.State().Flow.Gradient} // as it is at this time
	}
	if f.data.Has(ElasticityPath) {
		p.Surfactant = &surface.Surfactant{Peclet: math.Inf(1)}
	}
	if f.data.Has(contactRangePath) {
		p.Contact = &model.Contact{}
	}
	var peclet float64
	if err := f.data.ReadAttributes(problemAttributes(p, &peclet)...); err != nil {
		return nil, f.named(err)
	}
	if peclet > 0 {
		p.Surfactant.Peclet = peclet
	}
	r, n := f.checkedReader(), f.PerSolid.Rows()
	points := ragged[complex128](r, shapePointsPath, r.offsets(shapeOffsetsPath, 0, n))
	for k, row := range rows[solidRow](r, solidTablePath, 0, n) {
		shape := curve.Curve{Origin: complex(row[0], row[1]), Points: points[k], Advance: row[2]}
		p.Solids = append(p.Solids, model.Solid{Curve: shape, Spin: row[3], Slide: row[4]})
	}
	r.addDefinitions(p)
	if r.err != nil {
		return nil, r.result()
	}
	return p, nil
}

// State returns the run's state to the bit, with this rank's share of the drops, by row, and
// every panel on rank 0. It is collective: only rank 0 reads the whole file, to check it.
func (f *File) State(comm *parallel.Comm) (model.State, error) {
	var err error
	if comm.Rank() == 0 {
		err = f.verify()
	}
	if err = collectives.Agree(comm, err); err != nil {
		return model.State{}, err
	}
	state, r := f.Summary.State(), &reader{file: f}
	state.Drops = r.drops(collectives.Share(f.DropCount, comm.Size(), comm.Rank()))
	state.Drops = append(state.Drops, r.particles(collectives.Share(f.ParticleCount, comm.Size(), comm.Rank()))...)
	state.Films = r.films()
	if comm.Rank() == 0 {
		state.Flow.Panels = r.panels()
	}
	if err = collectives.Agree(comm, r.result()); err != nil {
		return model.State{}, err
	}
	return state, nil
}

func (r *reader) drops(lo, hi int) []model.Drop {
	offsets := r.offsets(DropOffsetsPath, lo, hi)
	points, velocity := ragged[complex128](r, pointsPath, offsets), ragged[complex128](r, VelocityPath, offsets)
	concentration := coveredOnly(r, ragged[float64](r, ConcentrationPath, offsets), lo)
	table := r.datasets(quantity.PerDrop(r.file.Surfactant), lo, hi)
	drops := make([]model.Drop, hi-lo)
	for k := range drops {
		drops[k] = table.Drop(k)
		drops[k].Points, drops[k].Velocity, drops[k].Concentration = points[k], velocity[k], concentration[k]
	}
	r.checkMaterials(drops)
	r.addPast(drops, lo, offsets)
	return drops
}

func (r *reader) panels() (panels []model.SolidPanel) {
	for k, nodes := range ragged[complex128](r, solidPositionPath, r.offsets(solidOffsetsPath, 0, r.file.PerSolid.Rows())) {
		for i := range len(nodes) / model.PanelNodes {
			panels = append(panels, model.SolidPanel{Solid: k, Index: i, Nodes: [model.PanelNodes]complex128(nodes[i*model.PanelNodes:])})
		}
	}
	return panels
}
