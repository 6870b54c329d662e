package drawing

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"

	"dropflow/internal/geometry/curve"
)

// shades is the number of steps in the colour scale.
const shades = 96

func shadeOf(level int) color.NRGBA { return shade((float64(level) + 0.5) / shades) }

func (c colorScale) level(v float64) int {
	return min(max(int(c.span.fraction(v)*shades), 0), shades-1)
}

// An outline is one periodic image of a drop, closed, with its colour at each point.
type outline struct {
	path   []vg.Point
	levels []int // nil for the plain colour
	width  vg.Length
	group  int
	rigid  bool
}

// colors returns the plain colours of the inside and of the edge.
func (o outline) colors() (fill, edge color.NRGBA) {
	if o.rigid {
		return particleFill(), particleEdge()
	}
	return dropFill(), dropEdge()
}

func (f *figure) paintBodies(a axes) {
	var outlines []outline
	var w curve.Workspace
	for _, scene := range f.scenes {
		for _, drop := range scene.Drops {
			for _, shift := range scene.images(drop.Position, a.view) {
				outlines = append(outlines, f.outline(a, &w, drop, shift, scene.Time))
			}
		}
	}
	for _, o := range outlines {
		a.FillPolygon(f.fillOf(o), a.ClipPolygonXY(o.path[1:]))
	}
	for _, line := range f.streamlines {
		a.paintStreamline(line)
	}
	a.paintSolids(f.scenes[0])
	for _, o := range outlines {
		a.paintOutline(o)
	}
}

// fillOf returns the colour inside the drops of a group. Several scenes show through each other.
func (f *figure) fillOf(o outline) color.NRGBA {
	fill, full := o.colors()
	if o.group > 0 {
		full = seriesColor(o.group)
		fill = blend(paper(), full, 0.4)
	}
	if len(f.scenes) > 1 {
		fill = full
		fill.A = uint8(max(90/len(f.scenes), 1))
	}
	return fill
}

// outline resamples a drop to about a point and a half between samples on the page.
func (f *figure) outline(a axes, w *curve.Workspace, drop Surface, shift complex128, time float64) outline {
	perimeter, n := 0.0, len(drop.Position)
	for j, z := range drop.Position {
		perimeter += distance(a.point(z), a.point(drop.Position[(j+1)%n]))
	}
	if finer := n * int(min(math.Ceil(perimeter/1.5/float64(n)), 16)); finer > n {
		drop = drop.resampled(w, finer)
	}
	o := outline{group: drop.Group, rigid: drop.Rigid, width: vg.Length(min(max(perimeter/120, 0.2), 1.2))}
	if drop.Concentration != nil {
		o.width *= 2
	}
	for j, z := range drop.Position {
		p := a.point(z + shift)
		if j > 0 && distance(p, o.path[len(o.path)-1]) < min(0.4, perimeter/12) {
			continue
		}
		o.path = append(o.path, p)
		if drop.Concentration != nil {
			o.levels = append(o.levels, f.scale.level(drop.Concentration[j]))
		} else if f.scale.name == timeName {
			o.levels = append(o.levels, f.scale.level(time))
		}
	}
	o.path = append(o.path, o.path[0])
	return o
}

// paintOutline strokes each run of one colour, overlapping the next so that no seam shows.
func (a axes) paintOutline(o outline) {
	path := slices.Concat(o.path, o.path[1:2])
	if o.levels == nil {
		_, edge := o.colors()
		a.stroke(pen(edge, o.width), path)
		return
	}
	first := 0
	for j, level := range o.levels {
		if j+1 == len(o.levels) || o.levels[j+1] != level {
			a.stroke(pen(shadeOf(level), o.width), path[first:j+3])
			first = j + 1
		}
	}
}

func (a axes) paintSolids(s *Scene) {
	paint := func(polygon, edge []vg.Point) {
		a.FillPolygon(solidFill(), a.ClipPolygonXY(polygon))
		a.stroke(pen(solidEdge(), min(0.8, a.Size().Y/40)), edge)
	}
	for _, solid := range s.Solids {
		for _, shift := range s.images(solid, a.view) {
			path := a.path(solid, shift)
			paint(path, append(path, path[0]))
		}
	}
	for k, wall := range s.Walls {
		path := a.wallPath(wall, s.Box[0])
		heights := boundsOf(wall).y.including(a.view.y.lo, a.view.y.hi)
		beyond := a.point(complex(0, heights.at([]float64{-1, 2}[k]))).Y
		paint(append(path, vg.Point{X: path[len(path)-1].X, Y: beyond}, vg.Point{X: path[0].X, Y: beyond}), path)
	}
}

// wallPath joins enough periods of a wall to cross the view from left to right.
func (a axes) wallPath(wall []complex128, period float64) (path []vg.Point) {
	if real(wall[0]) > real(wall[len(wall)-1]) {
		wall = slices.Clone(wall)
		slices.Reverse(wall)
	}
	for _, shift := range boundsOf(wall).x.shiftsInto(interval{a.view.x.lo - period, a.view.x.hi + period}, period) {
		path = append(path, a.path(wall, complex(shift, 0))...)
	}
	return path
}
