package snapshotfile

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/output/hdf5"
)

const (
	solidOffsetsPath  = "/solids/offsets"
	solidPositionPath = "/solids/position"
)

// solids is the solids and walls at their nodes, and their figures.
type solids struct {
	offsets []int
	nodes   []complex128
	figures []figure
}

// update takes every panel, in any order. It draws again only the bodies whose nodes or speed may have changed.
func (s *solids) update(p *model.Problem, panels []model.SolidPanel) {
	slices.SortFunc(panels, func(a, b model.SolidPanel) int {
		return cmp.Or(cmp.Compare(a.Solid, b.Solid), cmp.Compare(a.Index, b.Index))
	})
	former := *s
	*s = solids{offsets: []int{0}, nodes: make([]complex128, 0, len(panels)*model.PanelNodes)}
	for k := range p.Solids {
		for ; len(panels) > 0 && panels[0].Solid == k; panels = panels[1:] {
			s.nodes = append(s.nodes, panels[0].Nodes[:]...)
		}
		s.offsets = append(s.offsets, len(s.nodes))
		if former.figures != nil && p.Solids[k].Signal == 0 && slices.Equal(former.of(k), s.of(k)) {
			s.figures = append(s.figures, former.figures[k])
		} else {
			s.figures = append(s.figures, solidFigure(p, &p.Solids[k], s.of(k)))
		}
	}
}

func (s *solids) of(k int) []complex128 { return s.nodes[s.offsets[k]:s.offsets[k+1]] }

func (s *solids) datasets() []hdf5.Array {
	return []hdf5.Array{{Path: solidOffsetsPath, Values: s.offsets}, {Path: solidPositionPath, Values: s.nodes}}
}

func solidFigure(p *model.Problem, solid *model.Solid, nodes []complex128) figure {
	f := figure{kind: solidKind, group: -1, points: nodes}
	if solid.IsWall() {
		f.kind, f.points = wallKind, wallPeriod(p, solid.Advance, nodes)
	} else {
		var sum complex128
		for _, z := range nodes {
			sum += z
		}
		f.shift = p.ShiftIntoBox(curve.Scale(1/float64(len(nodes)), sum))
	}
	n, advance := len(nodes), complex(solid.Advance, 0)
	around := slices.Concat([]complex128{f.points[n-1] - advance}, f.points, []complex128{f.points[0] + advance})
	for j, z := range f.points {
		f.velocity = append(f.velocity, solid.VelocityAt(z-solid.Origin))
		f.curvature = append(f.curvature, circleCurvature(around[j], z, around[j+2]))
	}
	if solid.IsWall() {
		f.closeWall(p, solid.Advance)
	}
	f.triangles = triangulate(f.points)
	return f
}

// circleCurvature returns the signed curvature of the circle through three points.
func circleCurvature(a, b, c complex128) float64 {
	return 2 * curve.Cross(b-a, c-b) / (curve.Abs(b-a) * curve.Abs(c-b) * curve.Abs(c-a))
}

// closeWall completes a wall's period, and joins its ends along the edge of the box.
func (f *figure) closeWall(p *model.Problem, advance float64) {
	edge := imag(p.Corner)
	if advance > 0 {
		edge += p.Box[1]
	}
	start, end := f.points[0], f.points[0]+complex(advance, 0)
	f.points = append(f.points, end, complex(real(end), edge), complex(real(start), edge))
	f.velocity = append(f.velocity, f.velocity[0], f.velocity[0], f.velocity[0])
	f.curvature = append(f.curvature, f.curvature[0], 0, 0)
}

// wallPeriod returns a wall's nodes from the one nearest the side of the box at which the wall can
// be cut: where the cut, straight away from the fluid, meets no overhang.
func wallPeriod(p *model.Problem, advance float64, nodes []complex128) []complex128 {
	side := real(p.Corner) + max(-advance, 0)
	fromSide := make([]float64, len(nodes))
	for j, z := range nodes {
		fromSide[j] = math.Abs(math.Remainder(real(z)-side, advance))
	}
	first := floats.MinIdx(fromSide)
	for tries := len(nodes); tries > 0 && !canCut(nodes, advance, first); tries-- {
		fromSide[first] = math.Inf(1)
		first = floats.MinIdx(fromSide)
	}
	shift := advance * math.Round((side-real(nodes[first]))/advance)
	period := make([]complex128, len(nodes))
	for j := range period {
		laps := float64((first + j) / len(nodes))
		period[j] = nodes[(first+j)%len(nodes)] + complex(shift+laps*advance, 0)
	}
	return period
}

func canCut(nodes []complex128, advance float64, at int) bool {
	for j, z := range nodes {
		next := (j + 1) % len(nodes)
		from := math.Remainder(real(z-nodes[at]), advance)
		to := from + math.Remainder(real(nodes[next]-z), advance)
		if j != at && next != at && from*to <= 0 && imag(z-nodes[at])*advance > 0 {
			return false
		}
	}
	return true
}
