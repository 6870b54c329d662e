package snapshotfile

import (
	"io"
	"slices"
	"strings"

	"dropflow/internal/model"
	"dropflow/internal/output/checksum"
	"dropflow/internal/output/hdf5"
	"dropflow/internal/output/quantity"
)

// An encoder makes one file after another: begin, add for each run of drops in order, finish.
type encoder struct {
	problem  *model.Problem
	run      RunID
	constant hdf5.Contents
	solids   solids
	file     hdf5.Writer

	// Of the file in hand.
	summary quantity.Summary
	bulk    []hdf5.Dataset // what a reader of the summary can skip
	written map[string]int // numbers so far, by dataset
	mesh    mesh
	points  int
	hasPast bool
	films   []model.Film

	particlePoints, outlinePoints int
}

func (e *encoder) begin(path string, summary quantity.Summary, panels []model.SolidPanel, films []model.Film, hasPast bool) {
	e.films, e.hasPast = films, hasPast
	e.problem.SetTime(model.Instant{Time: summary.Time})
	e.solids.update(e.problem, panels)
	e.summary, e.points, e.written, e.mesh.size = summary, 0, map[string]int{}, meshSize{}
	e.mesh.next()
	e.file.Begin(path, e.contents())
	e.put(DropOffsetsPath, []int{0})
	e.beginParticles()
}

func (e *encoder) contents() hdf5.Contents {
	s := &e.summary
	var whole meshSize
	whole.add(s.DropCount+s.ParticleCount, s.DropPoints+s.ParticlePoints)
	for _, f := range e.solids.figures {
		whole.add(1, len(f.points))
	}
	header := meshHeader(whole, s.Time)
	e.bulk = slices.Concat([]hdf5.Dataset{
		{Path: solidOffsetsPath, Values: e.solids.offsets},
		{Path: solidPositionPath, Values: e.solids.nodes},
	}, e.constant.Datasets, filmDatasets(e.films), header.Datasets, e.meshDatasets(whole), e.dropDatasets(nil), e.particleDatasets(nil))
	own := []hdf5.Attribute{{Path: "/" + versionName, Value: e.version()}}
	if e.run != "" {
		own = append(own, hdf5.Attribute{Path: runIDPath, Value: hdf5.Text(e.run)})
	}
	if len(e.problem.Groups) > 0 {
		own = append(own, hdf5.Attribute{Path: groupsPath, Value: hdf5.Text(strings.Join(e.problem.Groups, "\n"))})
	}
	if s.StopReason != "" {
		own = append(own, hdf5.Attribute{Path: StopReasonPath, Value: hdf5.Text(s.StopReason)})
	}
	for _, q := range s.System {
		own = append(own, hdf5.Attribute{Path: q.Path, Value: hdf5.Shaped{Shape: q.Shape(), Values: q.Stored()}})
	}
	return hdf5.Contents{
		Attributes: slices.Concat(own, e.constant.Attributes, header.Attributes),
		Datasets:   append(datasetsOf(s.PerSolid, s.PerSolid.Rows()), e.bulk...),
	}
}

func datasetsOf(table quantity.Table, rows int) (datasets []hdf5.Dataset) {
	for _, q := range table {
		datasets = append(datasets, hdf5.Dataset{Path: q.Path, Shape: append([]int{rows}, q.Shape()...), Values: q.Stored()})
	}
	return datasets
}

// dropDatasets returns the rows of the next drops, with the shapes that the datasets have in the whole file.
func (e *encoder) dropDatasets(records []record) []hdf5.Dataset {
	var ends []int
	var concentration []float64
	n := pointsOf(records)
	position, velocity, points, curvature := make([]complex128, 0, n), make([]complex128, 0, n), make([]complex128, 0, n), make([]float64, 0, n)
	s, table := &e.summary, quantity.PerDrop(e.summary.Surfactant)
	if len(e.problem.Materials) > 0 {
		table = append(table, quantity.PerMaterial(e.problem)...)
	}
	for k := range records {
		r := &records[k]
		table.Add(&r.Drop)
		position, velocity, points = append(position, r.Positions()...), append(velocity, r.Velocity...), append(points, r.Points...)
		curvature, concentration = append(curvature, r.Curvature...), append(concentration, r.Concentration...)
		if s.Surfactant && r.Concentration == nil {
			concentration = append(concentration, make([]float64, len(r.Points))...)
		}
		ends = append(ends, e.points+len(points))
	}
	e.points += len(points)
	numbers, vectors := []int{s.DropPoints}, []int{s.DropPoints, 2}
	datasets := append(datasetsOf(table, s.DropCount),
		hdf5.Dataset{Path: DropOffsetsPath, Shape: []int{s.DropCount + 1}, Values: ends},
		hdf5.Dataset{Path: PositionPath, Shape: vectors, Values: position},
		hdf5.Dataset{Path: VelocityPath, Shape: vectors, Values: velocity},
		hdf5.Dataset{Path: pointsPath, Shape: vectors, Values: points},
		hdf5.Dataset{Path: CurvaturePath, Shape: numbers, Values: curvature})
	if s.Surfactant {
		datasets = append(datasets, hdf5.Dataset{Path: ConcentrationPath, Shape: numbers, Values: concentration})
	}
	if e.hasPast {
		datasets = append(datasets, e.pastDatasets(records)...)
	}
	return datasets
}

func pointsOf(records []record) (points int) {
	for k := range records {
		points += len(records[k].Points)
	}
	return points
}

// put appends values to a dataset.
func (e *encoder) put(path string, values any) {
	e.written[path] = e.file.Put(path, e.written[path], values)
}

func (e *encoder) add(records []record) {
	for _, d := range e.dropDatasets(records) {
		e.put(d.Path, d.Values)
	}
	for k := range records {
		f := dropFigure(e.problem, e.summary.Lattice(), &records[k])
		e.mesh.add(&f)
	}
	e.putMesh()
}

func (e *encoder) putMesh() {
	for _, d := range e.meshDatasets(meshSize{}) {
		e.put(d.Path, d.Values)
	}
	e.mesh.next()
}

func (e *encoder) finish() error {
	for k := range e.solids.figures {
		e.mesh.add(&e.solids.figures[k])
		e.putMesh()
	}
	return e.file.Finish(func(body *io.SectionReader) ([]byte, error) { return checksum.Make(body, e.file.Before(e.bulk)) })
}
