package evolve

import (
	"math"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/geometry/spatial"
	"dropflow/internal/model"
)

// chordsInPiece is the number of a solid's samples that share one rectangle of the search tree.
const chordsInPiece = 8

// obstacles is the solids and walls, as the polygons through their samples, for the approach rate.
type obstacles struct {
	problem   *model.Problem
	pieces    []piece
	thickness []float64 // by solid; +Inf for a wall
	tree      spatial.Tree
}

// A piece is the chords of a solid from one of its samples on.
type piece struct{ solid, first int32 }

func newObstacles(problem *model.Problem) *obstacles {
	o := &obstacles{problem: problem, thickness: make([]float64, len(problem.Solids))}
	var bounds []spatial.Rect
	for k := range problem.Solids {
		solid := &problem.Solids[k]
		var area, perimeter float64
		for j := range solid.Points {
			if j%chordsInPiece == 0 {
				o.pieces, bounds = append(o.pieces, piece{int32(k), int32(j)}), append(bounds, spatial.Empty())
			}
			from, to := chord(solid, j)
			bounds[len(bounds)-1] = bounds[len(bounds)-1].With(from).With(to)
			area, perimeter = area+curve.Cross(from-solid.Origin, to-from)/2, perimeter+curve.Abs(to-from)
		}
		if o.thickness[k] = 2 * math.Abs(area) / perimeter; solid.IsWall() {
			o.thickness[k] = math.Inf(1)
		}
	}
	o.tree.Build(bounds, problem.Lattice)
	return o
}

// chord returns the places of a solid's sample j and of the next.
func chord(solid *model.Solid, j int) (from, to complex128) {
	n := len(solid.Points)
	at := func(j int) complex128 {
		return solid.Origin + solid.Points[j%n] + complex(solid.Advance*float64(j)/float64(n), 0)
	}
	return at(j), at(j + 1)
}

// approachRate returns the largest of a mover, or less if that is below 1/horizon. Motion along a level stretch of wall does not count.
func (o *obstacles) approachRate(m *mover, horizon float64) (rate float64) {
	speed := curve.Abs(m.velocity)
	o.tree.Each(m.around(min(2*horizon*speed, o.problem.LongerSide())), func(k int, shift complex128) {
		if o.problem.IsBehindWalls(shift) {
			return
		}
		p := o.pieces[k]
		solid := &o.problem.Solids[p.solid]
		for j := int(p.first); j < min(int(p.first)+chordsInPiece, len(solid.Points)); j++ {
			from, to := chord(solid, j)
			along, offset, closing := to-from, m.centre-shift-from, speed
			if solid.IsWall() && math.Abs(imag(along)) < o.problem.Numerics.Tolerance*math.Abs(real(along)) {
				closing = math.Abs(imag(m.velocity))
			}
			offset -= curve.Scale(min(max(curve.Dot(offset, along)/curve.Dot(along, along), 0), 1), along)
			rate = max(rate, m.rateTowards(curve.Abs(offset), closing, o.thickness[p.solid]))
		}
	})
	return rate
}
