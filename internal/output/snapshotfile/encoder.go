package snapshotfile

import (
	"io"
	"slices"
	"strings"

	"dropflow/internal/model"
	"dropflow/internal/output/hdf5"
	"dropflow/internal/output/quantity"
)

// An encoder makes one file after another: begin, add for each run of bodies in order, finish.
type encoder struct {
	problem  *model.Problem
	run      RunID
	constant hdf5.Contents
	solids   solids
	file     hdf5.Writer

	// Of the file in hand.
	layout  layout
	bulk    []hdf5.Array   // what a reader of the summary can skip
	written map[string]int // numbers so far, by dataset
	reached map[string]int // the last offset so far, by dataset of offsets
	mesh    mesh
}

func (e *encoder) begin(path string, l layout, panels []model.SolidPanel, films []model.Film) {
	e.problem.SetTime(model.Instant{Time: l.Time})
	e.solids.update(e.problem, panels)
	e.layout, e.written, e.reached = l, map[string]int{}, map[string]int{}
	e.mesh.begin(l, e.solids.figures)
	header := meshHeader(e.mesh.whole, l.Time)
	e.bulk = slices.Concat(e.solids.datasets(), e.constant.Datasets, filmDatasets(films), header.Datasets, e.mesh.take())
	kinds := l.kinds()
	for _, k := range kinds {
		e.bulk = append(e.bulk, e.datasets(k, nil)...)
	}
	e.file.Begin(path, hdf5.Contents{
		Attributes: slices.Concat(e.attributes(), e.constant.Attributes, header.Attributes),
		Datasets:   append(datasetsOf(l.PerSolid, l.PerSolid.Rows()), e.bulk...),
	})
	for _, k := range kinds {
		for _, by := range k.ragged {
			e.put(hdf5.Array{Path: by.offsets, Values: []int{0}})
		}
	}
}

// attributes returns those of the summary, and the texts that are not empty.
func (e *encoder) attributes() []hdf5.Array {
	l := e.layout
	attributes := []hdf5.Array{{Path: versionPath, Values: formatVersion}}
	for _, text := range [][2]string{
		{runIDPath, string(e.run)}, {domainPath, string(l.Domain)}, {groupsPath, strings.Join(l.groups, "\n")},
		{quantity.StopReasonPath, l.StopReason}, {columnsPath, l.Columns(l.drops().quantities)},
	} {
		if text[1] != "" {
			attributes = append(attributes, hdf5.Array{Path: text[0], Values: hdf5.Text(text[1])})
		}
	}
	for _, q := range l.System {
		attributes = append(attributes, hdf5.Array{Path: q.Path, Shape: q.Shape(), Values: q.Stored()})
	}
	return attributes
}

func datasetsOf(table quantity.Table, rows int) (datasets []hdf5.Array) {
	for _, q := range table {
		datasets = append(datasets, hdf5.Array{Path: q.Path, Shape: append([]int{rows}, q.Shape()...), Values: q.Stored()})
	}
	return datasets
}

// datasets returns the rows of the next bodies of a kind, with the shapes that the datasets have in the whole file.
func (e *encoder) datasets(k kind, bodies []record) []hdf5.Array {
	table := slices.Clone(k.quantities)
	for i := range bodies {
		table.Add(&bodies[i].Drop)
	}
	datasets := datasetsOf(table, k.count)
	for _, f := range k.fields {
		datasets = append(datasets, hdf5.Array{Path: f.path, Shape: f.shape, Values: f.gather(bodies)})
	}
	for _, by := range k.ragged {
		ends := make([]int, len(bodies))
		for i := range bodies {
			e.reached[by.offsets] += by.length(&bodies[i])
			ends[i] = e.reached[by.offsets]
		}
		datasets = append(datasets, hdf5.Array{Path: by.offsets, Shape: []int{k.count + 1}, Values: ends})
	}
	return datasets
}

// put appends to datasets.
func (e *encoder) put(datasets ...hdf5.Array) {
	for _, d := range datasets {
		e.written[d.Path] = e.file.Put(d.Path, e.written[d.Path], d.Values)
	}
}

func (e *encoder) add(k kind, bodies []record) {
	e.put(e.datasets(k, bodies)...)
	lattice := e.layout.Lattice()
	for i := range bodies {
		d := &bodies[i]
		e.mesh.add(&figure{
			kind: k.cell, number: d.ID - k.id(0), group: d.Group, shift: d.Origin + lattice.ShiftIntoBox(d.Centroid),
			points: d.Points, velocity: d.Velocity, curvature: d.Curvature, concentration: d.Concentration, triangles: d.triangles,
		})
	}
	e.put(e.mesh.take()...)
}

func (e *encoder) finish() error {
	for k := range e.solids.figures {
		e.mesh.add(&e.solids.figures[k])
		e.put(e.mesh.take()...)
	}
	return e.file.Finish(func(body *io.SectionReader) ([]byte, error) { return makeTrailer(body, e.file.Before(e.bulk)) })
}
