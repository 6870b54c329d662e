package snapshotfile

import (
	"dropflow/internal/geometry/spatial"
	"dropflow/internal/model"
	"dropflow/internal/output/hdf5"
)

// VTK's cell types.
const (
	vtkPolyLine = 4
	vtkTriangle = 5
)

// The values of the cell array "kind".
const (
	dropKind uint8 = iota
	solidKind
	wallKind
	particleKind
)

// A figure is a body as ParaView draws it: triangles that fill it, and a line along its surface.
type figure struct {
	kind                     uint8
	drop                     int // −1 for any other kind
	particle                 int // the number of a figure of that kind
	group                    int // counting from 1; 0 for none
	shift                    complex128
	points, velocity         []complex128
	curvature, concentration []float64 // the second may be nil
	triangles                []int32
}

func dropFigure(p *model.Problem, lattice spatial.Lattice, r *record) figure {
	return figure{
		kind: dropKind, drop: r.ID, group: p.Material(&r.Drop.Drop).Group, shift: r.Origin + lattice.ShiftIntoBox(r.Centroid),
		points: r.Points, velocity: r.Velocity, curvature: r.Curvature, concentration: r.Concentration, triangles: r.triangles,
	}
}

// meshSize counts points, cells, and the points of all cells.
type meshSize struct{ points, cells, links int }

// add counts bodies with the given number of points in all. One of n points has n − 2 triangles,
// and a closed line.
func (s *meshSize) add(bodies, points int) {
	s.points += points
	s.cells += points - bodies
	s.links += 4*points - 5*bodies
}

// A mesh is a run of figures, in the arrays of a VTKHDF unstructured grid.
type mesh struct {
	size                     meshSize // of this run and all before it
	points, velocity         [][3]float64
	curvature, concentration []float64
	connectivity, offsets    []int
	types, kinds             []uint8
	drops, groups, particles []int32
}

// next empties the mesh for the run of figures that follows, and keeps its storage.
func (m *mesh) next() {
	*m = mesh{m.size, m.points[:0], m.velocity[:0], m.curvature[:0], m.concentration[:0], m.connectivity[:0], m.offsets[:0],
		m.types[:0], m.kinds[:0], m.drops[:0], m.groups[:0], m.particles[:0]}
}

func (m *mesh) add(f *figure) {
	first, n := m.size.points, len(f.points)
	if first == 0 {
		m.offsets = append(m.offsets, 0)
	}
	for j, z := range f.points {
		m.points = append(m.points, [3]float64{real(z + f.shift), imag(z + f.shift)})
		m.velocity = append(m.velocity, [3]float64{real(f.velocity[j]), imag(f.velocity[j])})
	}
	m.curvature = append(m.curvature, f.curvature...)
	m.concentration = append(append(m.concentration, f.concentration...), make([]float64, n-len(f.concentration))...)
	for _, corner := range f.triangles {
		m.connectivity = append(m.connectivity, first+int(corner))
	}
	for j := range n + 1 {
		m.connectivity = append(m.connectivity, first+j%n)
	}
	end, particle := m.size.links, int32(-1)
	if f.kind == particleKind {
		particle = int32(f.particle)
	}
	cell := func(shape uint8, corners int) {
		end += corners
		m.offsets, m.types = append(m.offsets, end), append(m.types, shape)
		m.kinds, m.drops = append(m.kinds, f.kind), append(m.drops, int32(f.drop))
		m.particles = append(m.particles, particle)
		m.groups = append(m.groups, int32(f.group-1))
	}
	for range n - 2 {
		cell(vtkTriangle, 3)
	}
	cell(vtkPolyLine, n+1)
	m.size.add(1, n)
}

// datasets returns the arrays, with the shapes that they have in a whole mesh of the given size.
func (m *mesh) datasets(whole meshSize) []hdf5.Dataset {
	dataset := func(name string, values any, shape ...int) hdf5.Dataset {
		return hdf5.Dataset{Path: "/VTKHDF/" + name, Shape: shape, Values: values}
	}
	return []hdf5.Dataset{
		dataset("Points", m.points, whole.points, 3),
		dataset("Connectivity", m.connectivity, whole.links),
		dataset("Offsets", m.offsets, whole.cells+1),
		dataset("Types", m.types, whole.cells),
		dataset("PointData/velocity", m.velocity, whole.points, 3),
		dataset("PointData/concentration", m.concentration, whole.points),
		dataset("PointData/curvature", m.curvature, whole.points),
		dataset("CellData/drop", m.drops, whole.cells),
		dataset("CellData/group", m.groups, whole.cells),
		dataset("CellData/kind", m.kinds, whole.cells),
	}
}

// meshHeader returns the rest of /VTKHDF.
func meshHeader(whole meshSize, time float64) hdf5.Contents {
	return hdf5.Contents{
		Attributes: []hdf5.Attribute{{Path: "/VTKHDF/Version", Value: [2]int{1, 0}}, {Path: "/VTKHDF/Type", Value: "UnstructuredGrid"}},
		Datasets: []hdf5.Dataset{
			{Path: "/VTKHDF/NumberOfPoints", Values: []int{whole.points}},
			{Path: "/VTKHDF/NumberOfCells", Values: []int{whole.cells}},
			{Path: "/VTKHDF/NumberOfConnectivityIds", Values: []int{whole.links}},
			{Path: "/VTKHDF/FieldData/TimeValue", Values: []float64{time}},
		},
	}
}
