package jobfile

import (
	"fmt"
	"math"
	"math/cmplx"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/text/csvfile"
	"dropflow/jobs/internal/document"
	"dropflow/jobs/internal/geometry"
	"dropflow/jobs/internal/shape"
)

// readBodies returns the bodies of a [[drop]] or a [[solid]]: one, or the rows of its table, and their copies.
// The job has so many of that kind already, and may have so many at most. If they are at fault it returns one without a shape.
func (r *reader) readBodies(t document.Table, kind string, already, most int) []body {
	var bodies []body
	if t.Has("table") {
		bodies = r.readTable(t)
	} else {
		bodies = []body{r.readBody(t)}
	}
	counts, steps := readRepeat(t)
	faulty := []body{{key: t.Path}}
	if bodies == nil || bodies[0].Shape == nil || cmplx.IsNaN(counts+steps[0]+steps[1]) {
		return faulty
	}
	if total := float64(already) + float64(len(bodies))*real(counts)*imag(counts); total > float64(most) {
		t.Fault("", "makes %.7g %s in all; the limit is %d", total, kind, most)
		return faulty
	}
	if !t.Has("repeat") {
		return bodies
	}
	var copies []body
	for k := range int(real(counts) * imag(counts)) {
		i, j := k%int(real(counts)), k/int(real(counts))
		for _, b := range bodies {
			b.Center += curve.Scale(float64(i), steps[0]) + curve.Scale(float64(j), steps[1])
			b.source += fmt.Sprintf(", copy [%d, %d]", i, j)
			if !r.checkScale(b) {
				return faulty
			}
			copies = append(copies, b)
		}
	}
	return copies
}

// readRepeat returns a lattice's two counts, as x + iy, and its two steps.
func readRepeat(of document.Table) (counts complex128, steps [2]complex128) {
	if !of.Has("repeat") {
		return 1 + 1i, steps
	}
	t := of.Table("repeat", "repeat")
	if !t.Given() || !t.Require("count") || !t.Require("step") {
		return cmplx.NaN(), steps
	}
	counts = t.Pair("count", document.Range{Least: 1, Most: maxDrops, Words: "from 1 to 2 million"})
	if real(counts) > math.Floor(real(counts)) || imag(counts) > math.Floor(imag(counts)) {
		t.Fault("count", "must be whole numbers; found [%g, %g]", real(counts), imag(counts))
		counts = cmplx.NaN()
	}
	steps[0], steps[1] = t.Pairs("step", "two steps, like [[1, 0], [0, 1]]")
	if real(counts) > 1 && steps[0] == 0 || imag(counts) > 1 && steps[1] == 0 {
		t.Fault("step", "a step of [0, 0] puts the copies on each other")
		counts = cmplx.NaN()
	}
	return counts, steps
}

// readTable returns a circle for each row of the file under the key "table", or nil if that is at fault.
func (r *reader) readTable(t document.Table) []body {
	for _, key := range []string{"radius", "axes", "angle", "x", "y", "points", "smooth"} {
		t.Forbid(key, "cannot be given with table, whose rows are circles")
	}
	name, center := t.String("table"), t.Pair("center", document.Anything())
	if name == "" || cmplx.IsNaN(center) {
		return nil
	}
	path := r.locate(name)
	circles := readRows(r, t, "table", path, csvfile.ParseCircles)
	if circles == nil {
		return nil
	}
	text, bodies := []byte("x,y,r\n"), make([]body, len(circles))
	for i, c := range circles {
		text = fmt.Appendf(text, "%v,%v,%v\n", real(c.Center), imag(c.Center), c.Radius)
		if c.Radius < document.Smallest || c.Radius > document.Largest {
			t.Fault("table", "%s:%d: the radius must be %s; found %g", path, c.Line, document.Positive().Words, c.Radius)
			return nil
		}
		bodies[i] = body{Body: geometry.Body{Center: center + c.Center, Shape: shape.Circle(c.Radius)}, key: t.Path, source: fmt.Sprintf(", %s:%d", name, c.Line)}
		if !r.checkScale(bodies[i]) {
			return nil
		}
	}
	t.Replace("table", r.keepInput("table", text))
	return bodies
}
