package jobfile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/jobs/internal/geometry"
)

// Limits far above real use. Those on lengths are ratios, so that the unit of length does not matter.
const (
	maxMegabytes   = 32 // of a job file or a points file
	maxDrops       = 2e6
	maxSolids      = 300_000
	maxFoamDrops   = 250_000 // that start as other shapes than circles, which one core works out
	maxPoints      = 2e9
	maxDropPoints  = 1 << 22
	maxFixedPoints = 2e7  // on solids and walls, of which every rank holds a list
	maxSteps       = 1e8  // that max_step or interval may force
	maxAspect      = 1e6  // of the box or the channel
	maxBoxInRadii  = 1e7  // the box's longer side over a body's radius
	maxRemoteness  = 1e10 // a body's distance from (0, 0) over its radius
	maxSlenderness = 1e4  // of an ellipse
	maxWinding     = 1000 // a wall's length over its period
	maxImages      = 1e4  // of a body, that come near it
)

func (r *reader) checkSteps(key string, step float64, what string) {
	if count := r.Schedule.End / step; step > 0 && count > maxSteps {
		r.doc.Fault(key, "%g makes %.3g %s up to time.end; the limit is %g", step, count, what, maxSteps)
	}
}

func (r *reader) checkAspect(key string, a, b float64) bool {
	aspect := max(a/b, b/a)
	if !(aspect > 0 && aspect <= maxAspect) {
		r.doc.Fault(key, "the sides, %.6g and %.6g, are in the ratio %.3g; the limit is %g", a, b, aspect, maxAspect)
		return false
	}
	return true
}

// checkScale reports whether a body's size and place suit the box.
func (r *reader) checkScale(b body) bool {
	if !r.boxed {
		return true
	}
	err := r.scaleFault(b.Body)
	if err != nil && b.source != "" {
		err = fmt.Errorf("%s: %w", strings.TrimPrefix(b.source, ", "), err)
	}
	if err != nil {
		r.doc.Fault(b.key, "%v", err)
	}
	return err == nil
}

func (f *File) scaleFault(b geometry.Body) error {
	radius, side, images := b.Shape.Radius(), max(f.Problem.Box[0], f.Problem.Box[1]), 1.0
	for _, period := range f.periods {
		if period > 0 {
			images *= 1 + 4*b.Shape.Reach/period
		}
	}
	switch {
	case !f.Problem.Unbounded && side > maxBoxInRadii*radius:
		return fmt.Errorf("the box's size, %.6g, is %.3g times the radius; the limit is %g", side, side/radius, maxBoxInRadii)
	case curve.Abs(b.Origin()) > maxRemoteness*radius:
		return fmt.Errorf("its center is %.3g radii from (0, 0); the limit is %g", curve.Abs(b.Origin())/radius, maxRemoteness)
	case images > maxImages:
		return errors.New("it is far larger than the box, and overlaps its own periodic images")
	}
	return nil
}

// tally counts the points that a spacing puts on curves, at the least.
type tally struct{ spacing, total, fixed, largestDrop, dropLength float64 }

func (t *tally) on(perimeter float64) float64 {
	if t.spacing > 0 {
		return max(perimeter/t.spacing, model.MinPoints)
	}
	return model.MinPoints
}

// add counts drops of the same perimeter.
func (t *tally) add(perimeter, drops float64) {
	t.dropLength += drops * perimeter
	t.total, t.largestDrop = t.total+drops*t.on(perimeter), max(t.largestDrop, t.on(perimeter))
}

func (t *tally) fault() error {
	const bytesPerPoint = 2000 // at the least
	switch {
	case t.total > maxPoints:
		return fmt.Errorf("%g makes about %.3g points, which would take %.3g GB; the limit is %g points",
			t.spacing, t.total, t.total*bytesPerPoint/1e9, maxPoints)
	case t.fixed > maxFixedPoints:
		return fmt.Errorf("%g puts about %.3g points on solids and walls; the limit is %g", t.spacing, t.fixed, maxFixedPoints)
	case t.largestDrop > maxDropPoints:
		return fmt.Errorf("%g puts about %.3g points on one drop; the limit is %d", t.spacing, t.largestDrop, maxDropPoints)
	}
	return nil
}

// checkPoints reports whether the job's points are within the limits.
func (r *reader) checkPoints(suspensions []suspension) bool {
	points := tally{spacing: r.Problem.Numerics.Spacing}
	for _, b := range slices.Concat(r.walls, r.solids) {
		if b.Shape != nil {
			points.fixed += points.on(b.Shape.Perimeter)
		}
	}
	points.total = points.fixed
	for _, d := range r.drops {
		if d.Shape != nil {
			points.add(d.Shape.Perimeter, 1)
		}
	}
	for _, s := range suspensions {
		perimeter := 2 * math.Pi * s.sizes.rootMeanSquare()
		if s.fluid != nil {
			points.add(perimeter, s.expectedCount())
			continue
		}
		onGrains := s.expectedCount() * points.on(perimeter)
		points.fixed, points.total = points.fixed+onGrains, points.total+onGrains
	}
	r.DropPoints, r.DropLength = points.total-points.fixed, points.dropLength
	err := points.fault()
	if err != nil {
		r.doc.Fault("numerics.spacing", "%v", err)
	}
	return err == nil
}
