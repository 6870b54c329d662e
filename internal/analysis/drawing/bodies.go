package drawing

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"

	"dropflow/internal/geometry/curve"
)

// An outline is one periodic image of a body, closed, with its colours.
type outline struct {
	path       []vg.Point
	fill, edge color.NRGBA
	levels     []int // of the edge's colour at each point; nil for the plain one
}

func (f *figure) paintBodies(a axes) {
	var outlines []outline
	var w curve.Workspace
	for _, scene := range f.scenes {
		for _, body := range scene.Bodies {
			for _, shift := range scene.images(body.Outline, a.view) {
				o := f.outline(a, &w, body, shift, scene.Time)
				o.fill, o.edge = f.colors(scene, &body, shift)
				outlines = append(outlines, o)
			}
		}
	}
	for _, o := range outlines {
		if f.look.Fill != Clear {
			a.FillPolygon(o.fill, a.ClipPolygonXY(o.path[1:]))
		}
	}
	for _, line := range f.streamlines {
		a.paintStreamline(line)
	}
	a.paintSolids(f.scenes[len(f.scenes)-1], min(f.key.plainWidth(), a.Size().Y/40))
	for _, o := range outlines {
		a.paintOutline(o, f.key)
	}
}

// colors returns those of the inside and the edge of one periodic image of a body. Several scenes show through each other.
func (f *figure) colors(s *Scene, b *Body, shift complex128) (fill, edge color.NRGBA) {
	plain, neutral := paintsOf(b.Kind)
	fill, edge = plain.fill, plain.edge
	strong := edge
	value, scaled := f.look.Fill.value(s, b, shift)
	switch {
	case scaled:
		fill = f.key.fill.ramp.at(f.key.fill.span.fraction(value))
		strong = fill
	case f.look.Fill == ByNumber:
		strong = seriesColor(b.Number)
		fill = tint(strong)
	case f.look.Fill == ByGroup && b.Group > 0:
		strong = seriesColor(b.Group)
		fill = tint(strong)
	case f.ground != nil:
		fill, strong = neutral.fill, neutral.edge
	}
	if f.ground != nil || f.look.Fill != ByGroup || s.Groups != nil {
		edge = neutral.edge
	}
	if len(f.scenes) > 1 {
		fill = strong
		fill.A = uint8(max(90/len(f.scenes), 1))
	}
	return fill, edge
}

// outline resamples a body to about a point and a half between samples on the page.
func (f *figure) outline(a axes, w *curve.Workspace, body Body, shift complex128, time float64) (o outline) {
	perimeter, n := 0.0, len(body.Outline)
	for j, z := range body.Outline {
		perimeter += distance(a.point(z), a.point(body.Outline[(j+1)%n]))
	}
	if finer := n * int(min(math.Ceil(perimeter/1.5/float64(n)), 16)); finer > n {
		body = body.resampled(w, finer)
	}
	for j, z := range body.Outline {
		p := a.point(z + shift)
		if j > 0 && distance(p, o.path[len(o.path)-1]) < min(0.4, perimeter/12) {
			continue
		}
		o.path = append(o.path, p)
		if body.Concentration != nil {
			o.levels = append(o.levels, f.key.outline.level(body.Concentration[j]))
		} else if f.key.outline.name == timeName {
			o.levels = append(o.levels, f.key.outline.level(time))
		}
	}
	o.path = append(o.path, o.path[0])
	return o
}

// paintOutline strokes each run of one colour, overlapping the next so that no seam shows.
func (a axes) paintOutline(o outline, k *key) {
	path := slices.Concat(o.path, o.path[1:2])
	if o.levels == nil {
		a.stroke(pen(o.edge, k.outlineWidth()), path)
		return
	}
	first := 0
	for j, level := range o.levels {
		if j+1 == len(o.levels) || o.levels[j+1] != level {
			a.stroke(pen(k.outline.shade(level), k.outlineWidth()), path[first:j+3])
			first = j + 1
		}
	}
}

func (a axes) paintSolids(s *Scene, width vg.Length) {
	paint := func(polygon, edge []vg.Point) {
		a.FillPolygon(solidFill(), a.ClipPolygonXY(polygon))
		a.stroke(pen(solidEdge(), width), edge)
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
