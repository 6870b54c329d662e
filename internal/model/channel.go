package model

import (
	"math"

	"dropflow/internal/geometry/curve"
)

// WallsAmong returns where a channel's walls are among so many solids: they come last.
func WallsAmong(solids int) (bottom, top int) { return solids - 2, solids - 1 }

// WallIndices returns where a channel's walls are in Solids.
func (p *Problem) WallIndices() (bottom, top int) { return WallsAmong(len(p.Solids)) }

// Walls returns a channel's two walls.
func (p *Problem) Walls() (bottom, top *Solid) {
	b, t := p.WallIndices()
	return &p.Solids[b], &p.Solids[t]
}

// ClosedSolids returns the solids that are not walls, at the indices that they have in Solids.
func (p *Problem) ClosedSolids() []Solid {
	if bottom, top := p.WallIndices(); top >= 0 && p.Solids[top].IsWall() {
		return p.Solids[:max(bottom, 0)]
	}
	return p.Solids
}

// Extent is how far a wall reaches in y.
type Extent struct {
	Lowest, Highest float64
	Mean            float64 // the height averaged over x
}

// Extent measures a wall, on samples fine enough to find its extremes to a small part of a wave.
func (s *Solid) Extent(w *curve.Workspace) Extent {
	if s.Measured != nil {
		return *s.Measured
	}
	n := 4 * max(len(s.Points), 16)
	coefficients := w.Coefficients(s.Points)
	slopes := w.Samples(coefficients, n, 1)
	e := Extent{Lowest: math.Inf(1), Highest: math.Inf(-1)}
	for j, p := range w.Samples(coefficients, n, 0) {
		y := imag(s.Origin + p)
		e.Lowest, e.Highest = min(e.Lowest, y), max(e.Highest, y)
		e.Mean += y * (1 + 2*math.Pi*real(slopes[j])/s.Advance) / float64(n)
	}
	return e
}

// FitBox sets a channel's Box and Corner from its walls. Between the top wall and the next image
// of the bottom wall it leaves an eighth of the mean width, which keeps GMRES short.
func (p *Problem) FitBox() {
	var w curve.Workspace
	bottom, top := p.Walls()
	for _, wall := range [...]*Solid{bottom, top} {
		wall.Measured = nil
		wall.Measured = new(wall.Extent(&w))
	}
	p.fitBox(1. / 8)
}

func (p *Problem) fitBox(slab float64) {
	var w curve.Workspace
	bottomWall, topWall := p.Walls()
	bottom, top := bottomWall.Extent(&w), topWall.Extent(&w)
	margin := slab * (top.Mean - bottom.Mean)
	p.Box = [2]float64{topWall.Advance, top.Highest - bottom.Lowest + margin}
	p.Corner = complex(0, bottom.Lowest-margin/2)
}

// WithDeepSlab returns the problem as it is best solved in a run. If a wall slides, its box leaves half the mean width
// behind the walls. Each wall's density feels the other's through that slab, and what rushes past cannot be extrapolated in time.
func (p *Problem) WithDeepSlab() *Problem {
	if len(p.ClosedSolids()) == len(p.Solids) {
		return p
	}
	if bottom, top := p.Walls(); bottom.Slide == top.Slide && bottom.Signal == top.Signal {
		return p
	}
	deep := *p
	deep.fitBox(1. / 2)
	return &deep
}
