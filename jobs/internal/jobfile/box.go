package jobfile

import (
	"math"
	"math/cmplx"

	"dropflow/internal/geometry/spatial"
	"dropflow/internal/model"
	"dropflow/jobs/internal/document"
	"dropflow/jobs/internal/geometry"
)

// readBox returns the section [domain].
func (r *reader) readBox() document.Table {
	domain, channel := r.section("domain"), r.section("channel")
	kind := r.root.OneOf("domain", "channel", "unbounded")
	if kind == "" {
		r.root.Fault("", "the job needs a [domain] or a [channel], or else [unbounded]")
	}
	if r.section("unbounded").Given() && kind == "unbounded" {
		r.Problem.Lattice = spatial.Lattice{Box: [2]float64{1, 1}, Unbounded: true}
		r.FreeArea, r.boxed = math.Inf(1), true
	}
	if domain.Given() && domain.Require("size") {
		size := domain.Pair("size", document.Positive())
		r.periods = [2]float64{real(size), imag(size)}
		r.Problem.Box, r.Problem.Corner, r.FreeArea = r.periods, -size/2, real(size)*imag(size)
		r.boxed = !cmplx.IsNaN(size) && r.checkAspect("domain.size", real(size), imag(size))
	}
	if channel.Given() {
		r.boxed = r.readChannel(channel) && kind == "channel"
	}
	return domain
}

// readChannel reports whether the walls are sound.
func (r *reader) readChannel(t document.Table) bool {
	length := t.Required("length", document.Positive())
	sources := [2]curveSource{r.readWall(t, "bottom"), r.readWall(t, "top")}
	width := math.Abs(sources[1].height(length) - sources[0].height(length))
	if !(width > 0 && width < math.Inf(1)) {
		width = length // the fault is found below, on the walls themselves
	} else if length > 0 && !r.checkAspect("channel.length", length, width) {
		length = math.NaN()
	}
	var walls []body
	for k, key := range [2]string{"bottom", "top"} {
		slide, signal := r.readVarying(t, key+"_velocity")
		wall := body{Body: geometry.Body{Shape: r.buildCurve(t.PathOf(key), sources[k], 0, length, width)}, key: t.PathOf(key)}
		if wall.Shape == nil {
			continue
		}
		if (math.Abs(slide) > 0 || signal != 0) && !wall.Shape.IsFlat() {
			t.Fault(key+"_velocity", "only a flat wall can slide, and the %s wall is not flat", key)
		}
		if key == "bottom" {
			wall.Shape = wall.Shape.Reversed()
		}
		walls = append(walls, wall)
		r.Problem.Solids = append(r.Problem.Solids, model.Solid{Curve: wall.Shape.Curve, Slide: slide, Signal: signal})
	}
	if len(walls) < 2 {
		return false
	}
	if clash, found := new(geometry.Scene).Clash(walls[0].Body, walls[1].Body); clash.Within {
		t.Fault("top", "the top wall is below the bottom wall")
		return false
	} else if found {
		t.Fault("top", "the walls touch or cross near %s%s", place(clash.At), remarks(walls[0].Shape, walls[1].Shape))
		return false
	}
	bottom, top := r.Problem.Walls()
	width = top.Extent(&r.workspace).Mean - bottom.Extent(&r.workspace).Mean
	r.walls, r.periods, r.FreeArea = walls, [2]float64{length, 0}, length*width
	r.Problem.FitBox()
	return r.checkAspect("channel.length", length, width)
}

func (r *reader) readWall(channel document.Table, key string) curveSource {
	if !channel.IsTable(key) {
		return curveSource{y: channel.Formula(key, "x")}
	}
	t := channel.Table(key, "wall")
	if t.Has("points") {
		t.OneOf("points", "x", "y")
		return curveSource{points: r.readPoints(t)}
	}
	t.Forbid("smooth", "goes only with points")
	if x, y := t.Formula("x", "s"), t.Formula("y", "s"); x != nil && y != nil {
		return curveSource{x: x, y: y}
	}
	return curveSource{}
}

// height returns a wall's mean y roughly, or NaN.
func (s curveSource) height(length float64) float64 {
	const probes = 61
	if s.x != nil {
		length = 2 * math.Pi
	}
	sum := 0.0
	for j := range probes {
		switch {
		case s.points != nil:
			sum += imag(s.points.rows[j*len(s.points.rows)/probes])
		case s.y != nil:
			sum += s.y.At(length*math.Mod(float64(j)*math.Phi, 1), 0)
		default:
			return math.NaN()
		}
	}
	return sum / probes
}
