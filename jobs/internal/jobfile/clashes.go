package jobfile

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"dropflow/jobs/internal/geometry"
	"dropflow/jobs/internal/shape"
)

// layout is a scene whose bodies have names.
type layout struct {
	geometry.Scene
	// Of the bodies, then the walls.
	keys, names []string
	shapes      []*shape.Shape
}

// layOut returns the solids and the drops that have shapes.
func (f *File) layOut(drops []drop) *layout {
	l := &layout{Scene: geometry.Scene{Periods: f.periods}}
	if skew := f.Problem.Strained(f.Problem.FirstStrain()).Skew; !math.IsNaN(skew) { // or else the box or its strain is at fault
		l.Skew = skew
	}
	add := func(to *[]geometry.Body, b body, name string) {
		if b.Shape != nil {
			*to = append(*to, b.Body)
			l.keys, l.names, l.shapes = append(l.keys, b.key), append(l.names, name), append(l.shapes, b.Shape)
		}
	}
	for k, b := range f.solids {
		add(&l.Bodies, b, b.name("solid", k))
	}
	for _, d := range drops {
		add(&l.Bodies, d.body, d.title())
	}
	for k, b := range f.walls {
		add(&l.Walls, b, [2]string{"the bottom wall", "the top wall"}[k])
	}
	return l
}

// explain returns what is wrong, and the key to blame: a drop's before a solid's, and the later of two.
func (l *layout) explain(c geometry.Clash) (key, message string) {
	wall := c.Second >= len(l.Bodies)
	if !wall && c.First < c.Second {
		c.First, c.Second = c.Second, c.First
	}
	name, other := l.names[c.First], l.names[c.Second]
	if c.Image {
		other = "a periodic image of " + other
	}
	switch {
	case c.First == c.Second:
		message = name + " touches or overlaps its own periodic image: the box is too small for it"
	case wall && c.Within:
		message = fmt.Sprintf("%s is outside the channel, beyond %s", name, other)
	case c.Within:
		message = fmt.Sprintf("%s and %s overlap: one lies inside the other", name, other)
	default:
		message = fmt.Sprintf("%s touches or overlaps %s near %s", name, other, place(c.At))
	}
	return l.keys[c.First], message + remarks(l.shapes[c.First], l.shapes[c.Second])
}

// remarks returns those of two bodies' shapes, but only once if they are the same.
func remarks(a, b *shape.Shape) string {
	return strings.Join(slices.Compact([]string{a.Remark, b.Remark}), "")
}

// checkClashes reports whether the box is sound, and the bodies in it are apart.
func (r *reader) checkClashes() bool {
	if !r.boxed {
		return false
	}
	l, apart := r.layOut(r.drops), true
	for clash := range l.Clashes {
		key, message := l.explain(clash)
		r.doc.Fault(key, "%s", message)
		if apart = false; r.doc.Full() {
			break
		}
	}
	return apart
}
