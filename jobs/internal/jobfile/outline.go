package jobfile

import (
	"fmt"
	"math"
	"math/cmplx"
	"strings"

	"dropflow/jobs/internal/document"
	"dropflow/jobs/internal/geometry"
	"dropflow/jobs/internal/shape"
)

// readBody reads the keys that drops and solids share.
func (r *reader) readBody(t document.Table) body {
	center := t.Pair("center", document.Anything())
	b := body{Body: geometry.Body{Center: center, Shape: r.readShape(t, center)}, key: t.Path}
	b.corners = r.corners[b.Shape]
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
		file, smooth := r.readPoints(t), t.Real("smooth", 0, document.Positive())
		if file != nil && !math.IsNaN(smooth) {
			isDrop := strings.HasPrefix(t.Path, "drop.")
			return r.sharedShape(t, kind, center, fmt.Sprint(file.copy, smooth, isDrop), func() (*shape.Shape, error) {
				s, err := r.throughPoints(t.PathOf(kind), file, 0, smooth)
				if err == nil && isDrop && smooth > 0 {
					err = r.checkTip(file, s, smooth)
				}
				return s, err
			})
		}
	default:
		if x, y := t.Formula("x", "s"), t.Formula("y", "s"); x != nil && y != nil {
			return r.sharedShape(t, kind, center, t.Source("x")+";"+t.Source("y"), func() (*shape.Shape, error) {
				return shape.Closed(&r.workspace, x, y)
			})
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

// sharedShape builds and checks a curve once, however many bodies have the same definition.
func (r *reader) sharedShape(t document.Table, key string, center complex128, definition string, build func() (*shape.Shape, error)) *shape.Shape {
	s, known := r.shapes[definition]
	if known || r.doc.Full() {
		return s
	}
	s, err := build()
	if err != nil {
		t.Fault(key, "%v", err)
	}
	if err != nil || !r.checkCurve(t.PathOf(key), geometry.Body{Center: center, Shape: s}, pointsAdvice(key == "points", t.Has("smooth"))) {
		s = nil
	}
	r.shapes[definition] = s
	return s
}

// checkCurve reports whether a curve is free of cusps and crossings.
func (r *reader) checkCurve(key string, b geometry.Body, advice string) bool {
	flaw, at := new(geometry.Scene).Flaw(b)
	if flaw != "" {
		r.doc.Fault(key, "the curve %s near %s%s", flaw, place(at), advice)
	}
	return flaw == ""
}

// pointsAdvice completes the message about a flaw in a curve.
func pointsAdvice(fromPoints, smoothed bool) string {
	switch {
	case !fromPoints:
		return ""
	case smoothed:
		return "; the points must be in order along it, and where they double back they need a larger smooth"
	}
	return "; the points must be in order along it, and corners or noise need smooth = RADIUS"
}

func place(z complex128) string { return fmt.Sprintf("(%.6g, %.6g)", real(z), imag(z)) }
