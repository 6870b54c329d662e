package snapshotfile

import (
	"io"
	"math"
	"slices"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/output/checksum"
	"dropflow/internal/output/hdf5"
)

// An encoder makes one file after another: begin, add for each run of drops in order, finish.
type encoder struct {
	problem  *model.Problem
	run      RunID
	constant hdf5.Contents
	columns  []column
	freeArea float64
	solids   solids
	draft    hdf5.Draft
	values   []float64

	// Of the file in hand.
	summary      Summary
	bulk         []hdf5.Dataset // what a reader of the summary can skip
	written      map[string]int // numbers so far, by dataset
	mesh         mesh
	points       int
	area         float64
	areaVelocity complex128
}

func newEncoder(p *model.Problem, job []byte, run RunID) *encoder {
	return &encoder{
		problem: p, run: run, constant: problemContents(p, job), columns: dropColumns(p.Surfactant != nil),
		freeArea: freeArea(p), written: map[string]int{},
	}
}

func (e *encoder) begin(path string, summary Summary, lastError float64, panels []model.SolidPanel) {
	e.solids.update(e.problem, panels)
	e.summary, e.points, e.area, e.areaVelocity = summary, 0, 0, 0
	e.summary.SolidPoints = len(e.solids.nodes)
	clear(e.written)
	e.mesh.size = meshSize{}
	e.mesh.restart()
	e.draft.Begin(path, e.contents(lastError))
	e.put(dropOffsetsPath, []int{0})
}

func (e *encoder) contents(lastError float64) hdf5.Contents {
	s := &e.summary
	var whole meshSize
	whole.add(s.DropCount, s.DropPoints)
	for _, f := range e.solids.figures {
		whole.add(1, len(f.points))
	}
	header := meshHeader(whole, s.Time)
	e.bulk = slices.Concat([]hdf5.Dataset{
		{Path: solidOffsetsPath, Values: e.solids.offsets},
		{Path: solidPositionPath, Values: e.solids.nodes},
		{Path: dropOffsetsPath, Shape: []int{s.DropCount + 1}, Values: []int(nil)},
	}, e.constant.Datasets, header.Datasets, e.mesh.datasets(whole))
	for _, c := range e.columns {
		e.bulk = append(e.bulk, c.room(s))
	}
	own := attributes{{"/" + versionName, formatVersion}, {lastErrorPath, lastError}}
	if e.run != "" {
		own = append(own, attributes{{runIDPath, hdf5.Text(e.run)}}...)
	}
	if s.StopReason != "" {
		own = append(own, attributes{{stopReasonPath, hdf5.Text(s.StopReason)}}...)
	}
	return hdf5.Contents{
		Attributes: slices.Concat(bind(own), s.attributes(), e.constant.Attributes, header.Attributes),
		Datasets:   append([]hdf5.Dataset{{Path: forcePath, Values: s.Forces}, {Path: torquePath, Values: s.Torques}}, e.bulk...),
	}
}

// put appends values to a dataset.
func (e *encoder) put(path string, values any) {
	e.written[path] = e.draft.Put(path, e.written[path], values)
}

func (e *encoder) add(records []record) {
	for _, c := range e.columns {
		e.values = e.values[:0]
		for k := range records {
			e.values = c.add(e.values, &records[k])
		}
		e.put(c.path, e.values)
	}
	ends := make([]int, len(records))
	for k := range records {
		r := &records[k]
		e.points += len(r.Points)
		ends[k] = e.points
		e.tally(r)
		f := dropFigure(e.problem, r)
		e.mesh.add(&f)
	}
	e.put(dropOffsetsPath, ends)
	e.putMesh()
}

func (e *encoder) putMesh() {
	for _, d := range e.mesh.datasets(meshSize{}) {
		e.put(d.Path, d.Values)
	}
	e.mesh.restart()
}

// tally adds a drop to the totals. Drops come in order, so the totals do not depend on the ranks.
func (e *encoder) tally(r *record) {
	s := &e.summary
	e.area += r.Area
	e.areaVelocity += curve.Scale(r.Area, r.centroidVelocity)
	s.MeanDeformation += r.Deformation / float64(s.DropCount)
	s.MaxDeformation = max(s.MaxDeformation, r.Deformation)
	s.AreaDrift = max(s.AreaDrift, drift(r.Area, r.InitialArea))
	s.MassDrift = max(s.MassDrift, drift(r.mass, r.InitialMass))
}

func drift(now, initial float64) float64 {
	if initial == 0 {
		return 0
	}
	return math.Abs((now - initial) / initial)
}

func (e *encoder) finish() error {
	for k := range e.solids.figures {
		e.mesh.add(&e.solids.figures[k])
		e.putMesh()
	}
	if e.area > 0 {
		e.summary.AreaFraction = e.area / e.freeArea
		e.summary.MeanDropVelocity = pair(curve.Scale(1/e.area, e.areaVelocity))
	}
	for _, a := range e.summary.attributes() {
		e.draft.Put(a.Path, 0, a.Value)
	}
	return e.draft.Finish(func(body *io.SectionReader) ([]byte, error) { return checksum.Make(body, e.draft.Before(e.bulk)) })
}
