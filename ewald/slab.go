package ewald

import (
	"dropflow/internal/geometry/spatial"
	"dropflow/internal/numerics/fft"
	"dropflow/kernels"
	"dropflow/parallel"
)

// slabSum finds the k-space flow with no transform of the whole grid, and no row of it sent.
//
// A rank spreads all sources within reach of its slab, ghosts too, and convolves them alone, with a period
// just long enough. Within the slab the result differs from the true one by the flow of the other sources,
// less that of the false images. All of those are out of reach, so for each k_y that flow is known from
// a few moments of the rows: see [waves] and [meanFlow]. Only the moments pass between ranks.
type slabSum struct {
	design *design
	comm   *parallel.Comm
	team   *parallel.Team
	grid   *kernels.Grid

	ring  *ring
	place int // this rank's in the ring, or −1
	own   slab
	local *fft.Convolution
	waves *waves
	mean  *meanFlow
}

func newSlabSum(d *design, grid *kernels.Grid, comm *parallel.Comm, team *parallel.Team) *slabSum {
	s := &slabSum{design: d, comm: comm, team: team, grid: grid}
	s.waves, s.mean = newWaves(s), newMeanFlow(s)
	return s
}

// setRing takes up this rank's slab, and returns the rows that it spreads on.
func (s *slabSum) setRing(r *ring) (patch [2]int) {
	s.ring, s.place = r, r.place(s.comm.Rank())
	if s.place < 0 {
		return patch
	}
	d := s.design
	s.own = r.at(s.place)
	// A transform that is a little too long is kept, since slabs change with every stage.
	if rows := quickSize(s.own.hi - s.own.lo + d.slabPadding()); s.local == nil || s.local.Rows < rows || 4*s.local.Rows > 5*rows {
		short := d.shortened(rows)
		s.local = fft.NewConvolution(short.shape, s.grid, parallel.Single(), s.team, newSymbol(short).multiply)
	}
	margin := d.slabReach() + kernels.ClusterCells + d.windowReach()
	patch = [2]int{s.own.offset + s.own.lo - margin, s.own.offset + s.own.hi + margin}
	s.local.SetPatches([]fft.Patch{{Rows: patch}})
	s.waves.connect()
	return patch
}

// shortened returns the design with a period of so many rows, on one rank.
func (d design) shortened(rows int) design {
	d.box[0] *= float64(rows) / float64(d.Grid[0])
	d.Grid[0], d.shape.Rows, d.shape.Split = rows, rows, 1
	return d
}

// widen makes each rank's region hold all sources within reach of its slab. It is a cell taller than the
// box at each end, since rounding may leave a wrapped point just outside.
func (r *ring) widen(regions []spatial.Rect, d *design) {
	spacing, cell, reach := 1/d.nodeDensity()[0], 1/d.nodeDensity()[1], d.slabReach()
	for _, s := range r.slabs {
		left, right := float64(s.offset+s.lo-reach)*spacing, float64(s.offset+s.hi+reach)*spacing
		regions[s.rank] = regions[s.rank].Union(spatial.Around(complex(left, -cell), complex(right, d.box[1]+cell)))
	}
}

// modes returns those in y of one plane of a row, which is numbered as in the ring.
func (s *slabSum) modes(row, plane int) []complex128 {
	return s.local.RowModes(s.own.offset+row, plane)
}

// rowSources is the modes in y of a row's planes, nil for those that are absent.
type rowSources struct{ a, b, trace, f1, f2 []complex128 }

func (s *slabSum) sources(row int, planes fft.Planes) (r rowSources) {
	if planes.First == 0 {
		r.a, r.b, r.trace = s.modes(row, 0), s.modes(row, 1), s.modes(row, 2)
	}
	if planes.First+planes.Count == fft.Fields {
		r.f1, r.f2 = s.modes(row, planes.Count-2), s.modes(row, planes.Count-1)
	}
	return r
}

// Apply convolves the given planes, as [fft.Convolution.Apply] does. It is collective.
func (s *slabSum) Apply(planes fft.Planes) {
	if s.place < 0 {
		s.mean.share()
		return
	}
	s.local.ForwardRows(planes)
	s.waves.send(planes)
	s.mean.measure(planes)
	s.local.ConvolveLines()
	s.comm.Wait()
	s.mean.share()
	s.waves.correct()
	s.mean.correct()
	s.local.BackwardRows()
}
