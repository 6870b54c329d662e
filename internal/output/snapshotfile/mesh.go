package snapshotfile

import "dropflow/internal/output/hdf5"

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
	number                   int // of a drop or a particle
	group                    int // −1 for none
	shift                    complex128
	points, velocity         []complex128
	curvature, concentration []float64 // the second may be nil
	triangles                []int32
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
	size, whole              meshSize // of this run and all before it, and of the file
	hasParticles             bool
	points, velocity         [][3]float64
	curvature, concentration []float64
	connectivity, offsets    []int
	types, kinds             []uint8
	drops, groups, particles []int32
}

// begin starts the mesh of a file.
func (m *mesh) begin(l layout, solids []figure) {
	m.size, m.whole, m.hasParticles = meshSize{}, meshSize{}, l.ParticleCount > 0
	m.whole.add(l.DropCount+l.ParticleCount, l.DropPoints+l.ParticlePoints)
	for _, f := range solids {
		m.whole.add(1, len(f.points))
	}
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
	m.concentration = append(m.concentration, padded(f.concentration, n)...)
	for _, corner := range f.triangles {
		m.connectivity = append(m.connectivity, first+int(corner))
	}
	for j := range n + 1 {
		m.connectivity = append(m.connectivity, first+j%n)
	}
	end, numbers := m.size.links, [...]int32{dropKind: -1, particleKind: -1}
	numbers[f.kind] = int32(f.number)
	cell := func(shape uint8, corners int) {
		end += corners
		m.offsets, m.types = append(m.offsets, end), append(m.types, shape)
		m.kinds, m.groups = append(m.kinds, f.kind), append(m.groups, int32(f.group))
		m.drops, m.particles = append(m.drops, numbers[dropKind]), append(m.particles, numbers[particleKind])
	}
	for range n - 2 {
		cell(vtkTriangle, 3)
	}
	cell(vtkPolyLine, n+1)
	m.size.add(1, n)
}

// take returns the arrays, with the shapes that they have in the whole file. The run of figures that follows reuses their storage.
func (m *mesh) take() []hdf5.Array {
	dataset := func(name string, values any, shape ...int) hdf5.Array {
		return hdf5.Array{Path: "/VTKHDF/" + name, Shape: shape, Values: values}
	}
	whole := m.whole
	datasets := []hdf5.Array{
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
	if m.hasParticles {
		datasets = append(datasets, dataset("CellData/particle", m.particles, whole.cells))
	}
	*m = mesh{m.size, m.whole, m.hasParticles, m.points[:0], m.velocity[:0], m.curvature[:0], m.concentration[:0], m.connectivity[:0], m.offsets[:0],
		m.types[:0], m.kinds[:0], m.drops[:0], m.groups[:0], m.particles[:0]}
	return datasets
}

// meshHeader returns the rest of /VTKHDF.
func meshHeader(whole meshSize, time float64) hdf5.Contents {
	return hdf5.Contents{
		Attributes: []hdf5.Array{{Path: "/VTKHDF/Version", Values: [2]int{1, 0}}, {Path: "/VTKHDF/Type", Values: "UnstructuredGrid"}},
		Datasets: []hdf5.Array{
			{Path: "/VTKHDF/NumberOfPoints", Values: []int{whole.points}},
			{Path: "/VTKHDF/NumberOfCells", Values: []int{whole.cells}},
			{Path: "/VTKHDF/NumberOfConnectivityIds", Values: []int{whole.links}},
			{Path: "/VTKHDF/FieldData/TimeValue", Values: []float64{time}},
		},
	}
}
