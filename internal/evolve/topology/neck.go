package topology

import (
	"cmp"
	"math"
	"slices"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/geometry/spatial"
	"dropflow/internal/model"
)

// A Neck is a least width along a drop: a chord through it that is shorter than all those near it.
type Neck struct {
	Width float64
	At    complex128
	// Thinning is the rate at which the width falls. It is 0 if the drop has no velocity.
	Thinning float64

	chord   chord
	outline *outline
}

// Necks returns those of a drop whose frame is f, the thinnest first.
func Necks(w *curve.Workspace, d *model.Drop, f curve.Frame) []Neck {
	const leastElongation = 1.05 // of the perimeter, over a circle's; a rounder drop has no neck
	if slices.Min(f.Curvature) > 0 {
		return nil
	}
	if m := f.Measure(d.Curve); m.Perimeter < leastElongation*2*math.Pi*m.Radius() {
		return nil
	}
	o, n := newOutline(w, d, f), len(d.Points)
	chords, widths := o.crossChords()
	var necks []Neck
	for j, width := range widths {
		before, after := widths[(j+n-1)%n], widths[(j+1)%n]
		if !(width <= before && width < after) || math.IsInf(before+after, 1) {
			continue
		}
		c := chords[j]
		c.a = o.at(c.a.alpha + o.alphaOf(1)*(before-after)/(2*(before-2*width+after))) // the parabola's vertex
		c.b = o.foot(c.a.point, o.at(c.b.alpha))
		if inward := curve.Dot(c.a.point-c.b.point, curve.Normal(c.a.tangent)); inward > 0.95*c.width() && !c.isOpen() {
			necks = append(necks, Neck{Width: c.width(), At: d.Origin + c.middle(), chord: c, outline: o})
		}
	}
	slices.SortFunc(necks, thinner)
	if len(necks) > 0 && d.Velocity != nil {
		velocity := w.Interpolate(d.Velocity)
		for k := range necks {
			c := necks[k].chord
			here, _, _ := velocity.At(c.a.alpha)
			there, _, _ := velocity.At(c.b.alpha)
			necks[k].Thinning = curve.Dot(here-there, c.b.point-c.a.point) / c.width()
		}
	}
	return necks
}

// thinner orders necks by width. Those that a symmetry makes equal go by their places, so that rounding does not decide.
func thinner(a, b Neck) int {
	if math.Abs(a.Width-b.Width) < 1e-4*a.Width {
		return leftward(a.At, b.At)
	}
	return cmp.Compare(a.Width, b.Width)
}

// leftward orders points by x, tilted so that no symmetry of a job makes two of them equal.
func leftward(a, b complex128) int {
	const tilt = 0.381966
	return cmp.Compare(real(a)+tilt*imag(a), real(b)+tilt*imag(b))
}

// crossChords returns the shortest chord through the drop from each point, and its width. One side of a neck must be
// concave, so the width is left at +Inf at points that are not near such a part.
func (o *outline) crossChords() (chords []chord, widths []float64) {
	// The widths of a chord that is so many spacings long are compared well enough without interpolation.
	const near, wide = 2, 12
	n := len(o.Points)
	chords, widths = make([]chord, n), slices.Repeat([]float64{math.Inf(1)}, n)
	var blocks []spatial.Rect
	for block := range slices.Chunk(o.Points, model.PanelNodes) {
		blocks = append(blocks, spatial.Around(block...))
	}
	across := 0
	for j, z := range o.Points {
		concave := false
		for i := j + n - near; i <= j+n+near; i++ {
			concave = concave || o.frame.Curvature[i%n] <= 0
		}
		if !concave {
			continue
		}
		if i, found := o.nearestFacing(blocks, j, across); found {
			across = i
			chords[j] = chord{o.sample(j), o.osculatingFoot(z, o.sample(i))}
			if chords[j].width() < wide*o.alphaOf(1)*o.frame.Speed[i] {
				chords[j].b = o.foot(z, o.sample(i))
			}
			widths[j] = chords[j].width()
		}
	}
	return chords, widths
}

// nearestFacing returns the nearest point that faces point j through the drop. A good guess rules out most blocks of points.
func (o *outline) nearestFacing(blocks []spatial.Rect, j, guess int) (across int, found bool) {
	z, tangents, least := o.Points[j], o.frame.Tangent, math.Inf(1)
	try := func(i int) {
		way := o.Points[i] - z
		// A chord between points may be far from square if the drop is thinner than their spacing.
		if curve.Dot(way, way) < least && curve.Dot(tangents[i], tangents[j]) < -0.5 && curve.Cross(tangents[j]-tangents[i], way) > 0 {
			across, least = i, curve.Dot(way, way)
		}
	}
	try(guess)
	for k, block := range blocks {
		dx, dy := max(real(block.Lo-z), real(z-block.Hi), 0), max(imag(block.Lo-z), imag(z-block.Hi), 0)
		for i := k * model.PanelNodes; i < min((k+1)*model.PanelNodes, len(o.Points)) && dx*dx+dy*dy < least; i++ {
			try(i)
		}
	}
	return across, !math.IsInf(least, 1)
}
