package jobfile

import (
	"errors"
	"fmt"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/jobs/internal/geometry"
	"dropflow/jobs/internal/shape"
)

// layout is a scene whose bodies have names.
type layout struct {
	geometry.Scene
	keys, names, corners []string // of the bodies, then the walls
}

// layOut returns the solids and the drops that have shapes.
func (f *File) layOut(drops []drop) *layout {
	l := &layout{Scene: geometry.Scene{Periods: f.periods, Skew: f.skew()}}
	add := func(to *[]geometry.Body, b body, name string) {
		if b.Shape != nil {
			*to, l.keys, l.names = append(*to, b.Body), append(l.keys, b.key), append(l.names, name)
			l.corners = append(l.corners, b.corners)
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
	return l.keys[c.First], message + bothRemarks(l.corners[c.First], l.corners[c.Second])
}

// bothRemarks gives the remark of two bodies only once if they share it.
func bothRemarks(first, second string) string {
	if first == second {
		return first
	}
	return first + second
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

// CheckStart checks the drops of [start], all of them and in order, against the job.
func (f *File) CheckStart(start []model.Drop) error {
	const mostListed = 20
	var w curve.Workspace
	var faults []error
	drops, points := make([]drop, len(start)), tally{spacing: f.Problem.Numerics.Spacing}
	for k := range start {
		drops[k].id = start[k].ID
		s, err := shape.Sampled(&w, start[k].Curve)
		if err == nil {
			drops[k].Shape = s
			points.add(s.Perimeter, 1)
			err = f.scaleFault(drops[k].Body)
		}
		if err == nil && f.Problem.Unbounded && (start[k].BodyForce != 0 || f.Problem.Material(&start[k]).BodyForce != [2]model.SignalID{}) {
			err = errors.New("it has a body_force, and the unbounded plane allows no net force; use a [domain]")
		}
		if err == nil && f.Problem.SurfactantOn(&start[k]) != nil {
			err = checkProfile(&w, f.Problem.SurfactantOn(&start[k]), &start[k])
		}
		if err != nil {
			return fmt.Errorf("start.snapshot: %s: %w", drops[k].title(), err)
		}
	}
	if key, why := f.stopFault(drops); key != "" {
		return fmt.Errorf("%s: %s", key, why)
	}
	if err := points.fault(); err != nil {
		return fmt.Errorf("numerics.spacing: %w", err)
	}
	if err := f.spreadFault(drops); err != nil {
		return fmt.Errorf("start.snapshot: %w", err)
	}
	l := f.layOut(drops)
	for clash := range l.Clashes {
		_, message := l.explain(clash)
		if faults = append(faults, errors.New("start.snapshot: "+message)); len(faults) == mostListed {
			break
		}
	}
	return errors.Join(faults...)
}
