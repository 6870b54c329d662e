package drawing

import (
	"dropflow/internal/analysis/measure"
	"dropflow/internal/geometry/curve"
)

// cellPoints is the size on the page of the square cells on which the flow is sampled.
const cellPoints = 1.25

// A lattice of nodes covers a view. They are counted along x first, and a place on it is counted in cells.
type lattice struct {
	nx, ny int
	corner complex128
	cell   float64
}

func (l lattice) place(inCells complex128) complex128 { return l.corner + curve.Scale(l.cell, inCells) }

// A flowGrid is the flow at the nodes of a lattice, in the frame of a scene.
type flowGrid struct {
	lattice
	samples []measure.Sample
}

func sampleFlow(s *Scene, view region, cell float64, flow measure.Flow) (*flowGrid, error) {
	g := &flowGrid{lattice: lattice{int(view.x.length()/cell) + 2, int(view.y.length()/cell) + 2, complex(view.x.lo, view.y.lo), cell}}
	points := make([]complex128, g.nx*g.ny)
	for k := range points {
		points[k] = s.Origin + g.place(complex(float64(k%g.nx), float64(k/g.nx)))
	}
	var err error
	g.samples, err = flow(s.Path, points)
	for k := range g.samples {
		g.samples[k].Velocity -= s.FrameVelocity
	}
	return g, err
}
