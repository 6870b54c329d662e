package jobfile

import (
	"fmt"
	"math"
	"math/cmplx"
	"strings"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model/formula"
	"dropflow/jobs/internal/document"
	"dropflow/jobs/internal/geometry"
	"dropflow/jobs/internal/shape"
)

// readBody reads the keys that drops and solids share.
func (r *reader) readBody(t document.Table) body {
	center := t.Pair("center", document.Anything())
	b := body{Body: geometry.Body{Center: center, Shape: r.readShape(t, center)}, key: t.Path}
	if b.Shape == nil || cmplx.IsNaN(center) || !r.checkScale(b) {
		b.Shape = nil
	}
	return b
}

func (r *reader) readShape(t document.Table, center complex128) *shape.Shape {
	curveKey := "x"
	if !t.Has("x") && t.Has("y") {
		curveKey = "y"
	}
	kind := t.OneOf("radius", "axes", curveKey, "points")
	if !t.Has("axes") {
		t.Forbid("angle", "goes only with axes")
	}
	if !t.Has("points") {
		t.Forbid("smooth", "goes only with points")
	}
	switch kind {
	case "":
		t.Fault("", "needs a shape: radius, axes, x and y, points, or table")
	case "radius":
		if radius := t.Required("radius", document.Positive()); radius > 0 {
			return shape.Circle(radius)
		}
	case "axes":
		return readEllipse(t)
	case "points":
		if file := r.readPoints(t); file != nil {
			file.isDrop = strings.HasPrefix(t.Path, "drop.")
			return r.sharedShape(t.PathOf(kind), center, fmt.Sprint(file.copy, file.smooth, file.isDrop), curveSource{points: file})
		}
	default:
		if x, y := t.Formula("x", "s"), t.Formula("y", "s"); x != nil && y != nil {
			return r.sharedShape(t.PathOf(kind), center, t.Source("x")+";"+t.Source("y"), curveSource{x: x, y: y})
		}
	}
	return nil
}

func readEllipse(t document.Table) *shape.Shape {
	axes, angle := t.Pair("axes", document.Positive()), t.Real("angle", 0, document.Anything())
	switch a, b := real(axes), imag(axes); {
	case math.IsNaN(a + angle):
	case max(a/b, b/a) > maxSlenderness:
		t.Fault("axes", "one is %.3g times the other; the limit is %g", max(a/b, b/a), maxSlenderness)
	default:
		return shape.Ellipse(a, b, angle)
	}
	return nil
}

// curveSource is a curve as the job gives it: x(s) and y(s), or a wall's y(x), or points. All is nil if it is at fault.
type curveSource struct {
	x, y   *formula.Formula
	points *pointsFile
}

// sharedShape builds a closed curve once, however many bodies have the same definition.
func (r *reader) sharedShape(key string, center complex128, definition string, source curveSource) *shape.Shape {
	if _, known := r.shapes[definition]; !known && !r.doc.Full() {
		r.shapes[definition] = r.buildCurve(key, source, center, 0, 0)
	}
	return r.shapes[definition]
}

// buildCurve returns a curve that is free of cusps and crossings, or nil. A wall runs towards +x, and has the length
// and the rough width of its channel. A closed curve has 0 for both.
func (r *reader) buildCurve(key string, source curveSource, center complex128, length, width float64) (s *shape.Shape) {
	var err error
	advice := ""
	switch {
	case math.IsNaN(length) || source == (curveSource{}):
		return nil
	case source.points != nil:
		s, err = r.throughPoints(key, source.points, length)
		advice = "; the points must be in order along it, and corners or noise need smooth = RADIUS"
		if source.points.smooth > 0 {
			advice = "; the points must be in order along it, and where they double back they need a larger smooth"
		}
	case length > 0:
		s, err = shape.Wall(&r.workspace, source.x, source.y, length, width)
	default:
		s, err = shape.Closed(&r.workspace, source.x, source.y)
	}
	switch {
	case err != nil:
		r.doc.Fault(key, "%v", err)
	case length > 0 && s.Perimeter > maxWinding*length:
		r.doc.Fault(key, "the wall is %.3g times as long as its period; the limit is %d", s.Perimeter/length, maxWinding)
	case length > 0 && curve.Abs(s.Origin) > maxRemoteness*length:
		r.doc.Fault(key, "the wall is %.3g periods from (0, 0); the limit is %g", curve.Abs(s.Origin)/length, maxRemoteness)
	default:
		flaw, at := new(geometry.Scene).Flaw(geometry.Body{Center: center, Shape: s})
		if flaw == "" {
			return s
		}
		r.doc.Fault(key, "the curve %s near %s%s", flaw, place(at), advice)
	}
	return nil
}

func place(z complex128) string { return fmt.Sprintf("(%.6g, %.6g)", real(z), imag(z)) }
