package snapshotfile

import (
	"cmp"
	"fmt"
	"slices"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/model/surface"
	"dropflow/internal/output/hdf5"
	"dropflow/internal/ranks/collectives"
	"dropflow/parallel"
)

// The paths of the problem, and of what a state has besides its quantities and bodies.
const (
	jobPath          = "/restart/job"
	elasticityPath   = "/restart/elasticity"
	contactRangePath = "/restart/contact_range"
	shapeOffsetsPath = "/restart/solid_offsets"
	shapePointsPath  = "/restart/solid_points"
	solidTablePath   = "/restart/solid_parameters"
	// filmsPath has a row for each film that is nearly thin enough to break: the two drops' IDs, its width, and since
	// when it has been thin enough. A snapshot without such films lacks it.
	filmsPath = "/restart/films"
)

// drives returns the kinds of drive, each at the number by which it is saved.
func drives() []model.DriveKind {
	return []model.DriveKind{model.MeanVelocity, model.FlowRate, model.PressureGradient}
}

// problemAttributes ties to the file what the summary lacks of a problem. The drive's kind and the Péclet number are given as they are saved.
func problemAttributes(p *model.Problem, drive *int, peclet *float64) []hdf5.Array {
	table := []hdf5.Array{
		{Path: "/restart/drive_kind", Values: drive},
		{Path: "/restart/drive_value", Values: &p.Drive.Value},
		{Path: "/restart/spacing", Values: &p.Numerics.Spacing},
		{Path: "/restart/refine", Values: &p.Numerics.Refine},
		{Path: "/restart/tolerance", Values: &p.Numerics.Tolerance},
		{Path: "/restart/resolution", Values: &p.Numerics.TimeTolerance},
		{Path: "/restart/kaiser_bessel", Values: &p.Numerics.KaiserBessel},
	}
	if s := p.Surfactant; s != nil {
		table = append(table, hdf5.Array{Path: "/restart/peclet", Values: peclet})
		for _, parameter := range s.Parameters() {
			table = append(table, hdf5.Array{Path: "/restart/" + parameter.Name, Values: parameter.Value})
		}
	}
	if c := p.Contact; c != nil {
		table = append(table, hdf5.Array{Path: contactRangePath, Values: &c.Range}, hdf5.Array{Path: "/restart/contact_strength", Values: &c.Strength})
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
	drive, peclet := slices.Index(drives(), p.Drive.Kind), 0.0
	if p.Surfactant != nil {
		peclet = savedPeclet(p.Surfactant.Peclet)
	}
	return hdf5.Contents{Attributes: problemAttributes(p, &drive, &peclet), Datasets: append([]hdf5.Array{
		{Path: jobPath, Values: job},
		{Path: shapeOffsetsPath, Values: offsets},
		{Path: shapePointsPath, Values: points},
		{Path: solidTablePath, Values: table},
	}, definitionsOf(p)...)}
}

func filmDatasets(films []model.Film) []hdf5.Array {
	if len(films) == 0 {
		return nil
	}
	table := make([][4]float64, len(films))
	for k, f := range films {
		table[k] = [4]float64{float64(f.Drops[0]), float64(f.Drops[1]), f.Width, f.Since}
	}
	return []hdf5.Array{{Path: filmsPath, Values: table}}
}

// Job returns the text of the job file that the run followed.
func (f *File) Job() ([]byte, error) {
	r := f.checkedReader()
	return rows[byte](r, jobPath, 0, -1), r.result()
}

// Problem returns the problem that the run solved, with the values of the snapshot's time. With [File.State] it is enough to solve again.
func (f *File) Problem() (*model.Problem, error) {
	r, solids := f.checkedReader(), f.PerSolid.Rows()
	p := &model.Problem{Lattice: f.Lattice(), Capillary: f.Capillary, Ambient: f.Ambient(), Groups: f.Groups}
	if f.data.Has(elasticityPath) {
		p.Surfactant = &surface.Surfactant{}
	}
	if f.data.Has(contactRangePath) {
		p.Contact = &model.Contact{}
	}
	points := divided[complex128](r, shapePointsPath, shapeOffsetsPath, solids)
	for k, row := range rows[solidRow](r, solidTablePath, 0, solids) {
		shape := curve.Curve{Origin: complex(row[0], row[1]), Points: points[k], Advance: row[2]}
		p.Solids = append(p.Solids, model.Solid{Curve: shape, Spin: row[3], Slide: row[4]})
	}
	drive, peclet, defined := 0, 0.0, r.definitions()
	if err := cmp.Or(r.err, f.data.ReadAttributes(problemAttributes(p, &drive, &peclet)...), defined.addTo(p)); err != nil {
		return nil, f.named(err)
	}
	if drive < 0 || drive >= len(drives()) {
		return nil, f.named(fmt.Errorf("%w: this one knows no drive %d", ErrNewerFormat, drive))
	}
	p.Drive.Kind = drives()[drive]
	if p.Surfactant != nil {
		p.Surfactant.Peclet = restoredPeclet(peclet)
	}
	p.SetTime(model.Instant{Time: f.Time})
	return p, nil
}

// State returns the run's state to the bit, with this rank's share of the bodies, by row, and every panel on rank 0. It is collective.
func (f *File) State(comm *parallel.Comm) (model.State, error) {
	state, r := f.Summary.State(), f.sharedReader(comm)
	for _, k := range f.layout().kinds() {
		state.Drops = append(state.Drops, r.bodies(k, comm)...)
	}
	if f.data.Has(filmsPath) {
		for _, row := range rows[[4]float64](r, filmsPath, 0, -1) {
			state.Films = append(state.Films, model.Film{Drops: [2]int{int(row[0]), int(row[1])}, Width: row[2], Since: row[3]})
		}
	}
	if comm.Rank() == 0 {
		for k, nodes := range divided[complex128](r, solidPositionPath, solidOffsetsPath, f.PerSolid.Rows()) {
			for i := range len(nodes) / model.PanelNodes {
				state.Flow.Panels = append(state.Flow.Panels, model.SolidPanel{Solid: k, Index: i, Nodes: [model.PanelNodes]complex128(nodes[i*model.PanelNodes:])})
			}
		}
	}
	return state, collectives.Agree(comm, r.result())
}

// Restarted returns this rank's share of the bodies, without their past, as the start of another run. It is collective.
func (f *File) Restarted(comm *parallel.Comm) (bodies []model.Drop, err error) {
	r := f.sharedReader(comm)
	for _, k := range f.layout().kinds() {
		for _, d := range r.bodies(k, comm) {
			bodies = append(bodies, k.restarted(&d))
		}
	}
	return bodies, collectives.Agree(comm, r.result())
}
