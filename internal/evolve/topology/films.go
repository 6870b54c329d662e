package topology

import (
	"cmp"
	"math"
	"reflect"
	"slices"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/ranks"
)

// A Touch is the thinnest place of the film from one drop to another, as the first sees it.
type Touch struct {
	Drop, Other int // their IDs
	Width       float64
	At          complex128

	alpha float64
	reach float64 // how far to both sides nothing else comes between the two
	// What must be the same for the two to join.
	material       int
	viscosityRatio float64
	bodyForce      complex128
}

// Code lists what travels between ranks.
func (t *Touch) Code(c *ranks.Codec) {
	ranks.Whole(c, &t.Drop, &t.Other, &t.material)
	c.Float(&t.Width, &t.alpha, &t.reach, &t.viscosityRatio)
	c.Complex(&t.At, &t.bodyForce)
}

// Touches returns a drop's with each other drop that is within a distance, given the gaps at its points.
// Its own other parts and images do not count: a bridge to them would enclose bulk fluid, or reach round the period.
func Touches(w *curve.Workspace, d *model.Drop, gaps []model.Gap, within float64) (touches []Touch) {
	thinnest := map[model.Body]int{}
	for j, gap := range gaps {
		if gap.Width > within || !gap.Body.IsDrop() || gap.Body == model.DropBody(d.ID) {
			continue
		}
		if i, seen := thinnest[gap.Body]; !seen || gap.Width < gaps[i].Width*(1-1e-6) {
			thinnest[gap.Body] = j
		}
	}
	if len(thinnest) == 0 {
		return nil
	}
	o := newOutline(w, d, w.Frame(d.Curve))
	for _, j := range thinnest {
		touches = append(touches, o.touchAt(gaps, j))
	}
	return touches
}

// touchAt returns the touch whose thinnest gap at a point is that at point j. A parabola finds the least between the points.
func (o *outline) touchAt(gaps []model.Gap, j int) Touch {
	n, spacings := len(gaps), o.frame.Spacings()
	other, _ := gaps[j].Body.Drop()
	t := Touch{Drop: o.ID, Other: other, Width: gaps[j].Width, alpha: o.alphaOf(j), reach: math.Inf(1),
		material: o.Material, viscosityRatio: o.ViscosityRatio, bodyForce: o.BodyForce}
	before, after := gaps[(j+n-1)%n].Width, gaps[(j+1)%n].Width
	if bend := before - 2*t.Width + after; bend > 0 && bend < t.Width && min(before, after) >= t.Width {
		t.alpha += o.alphaOf(1) * (before - after) / (2 * bend)
		t.Width -= (before - after) * (before - after) / (8 * bend)
	}
	p := o.at(t.alpha)
	t.At = o.Origin + p.point + curve.Scale(t.Width/2, curve.Normal(p.tangent))
	for _, step := range [...]int{1, n - 1} {
		length := 0.0
		for i := (j + step) % n; i != j && gaps[i].Body == gaps[j].Body && !math.IsInf(gaps[i].Width, 1); i = (i + step) % n {
			length += spacings[i]
		}
		t.reach = min(t.reach, length)
	}
	return t
}

// Pairs returns one touch for each two drops that touch each other and may join: that of the lower ID. They are in order of the IDs.
func Pairs(problem *model.Problem, touches []Touch) (pairs []Touch) {
	byIDs := func(a, b Touch) int { return cmp.Or(cmp.Compare(a.Drop, b.Drop), cmp.Compare(a.Other, b.Other)) }
	touches = slices.SortedFunc(slices.Values(touches), byIDs)
	for _, t := range touches {
		k, found := slices.BinarySearchFunc(touches, Touch{Drop: t.Other, Other: t.Drop}, byIDs)
		if found && t.Drop < t.Other && alike(problem, t, touches[k]) {
			pairs = append(pairs, t)
		}
	}
	return pairs
}

// alike reports whether two drops have one viscosity ratio, surface and body force.
func alike(problem *model.Problem, a, b Touch) bool {
	material := func(t Touch) model.Material {
		d := &model.Drop{Material: t.material}
		m := problem.Material(d)
		m.Surfactant, m.Clean, m.Group = problem.SurfactantOn(d), false, 0
		return m
	}
	return a.viscosityRatio == b.viscosityRatio && a.bodyForce == b.bodyForce && reflect.DeepEqual(material(a), material(b))
}

// Films returns those of the pairs at a time, and the time of the next coalescence if they go on thinning as they have, or +Inf.
// The earlier films are those of the last step, which took dt. If events may wait, the time is that at which the first is urgent.
func Films(rule *model.Coalescence, pairs []Touch, earlier []model.Film, now, dt float64, mayWait bool) (films []model.Film, next float64) {
	next, known := math.Inf(1), make(map[[2]int]model.Film, len(earlier))
	for _, f := range earlier {
		known[f.Drops] = f
	}
	for _, t := range pairs {
		f := model.Film{Drops: [2]int{t.Drop, t.Other}, Width: t.Width, Since: -1}
		last, seen := known[f.Drops]
		thinning := 0.0
		if seen && dt > 0 {
			thinning = (last.Width - f.Width) / dt
		}
		switch {
		case f.Width > rule.Gap:
		case seen && last.Since >= 0:
			f.Since = last.Since
		case thinning > 0:
			f.Since = max(now-(rule.Gap-f.Width)/thinning, now-dt)
		case seen:
			f.Since = now
		default: // it has been thin since the start, or came from further off within the step
			f.Since = max(now-dt, 0)
		}
		if due := dueTime(rule, f, now, thinning, mayWait); due > now {
			next = min(next, due)
		}
		films = append(films, f)
	}
	return films, next
}

// Inherited returns the films with each parent of an event replaced by its children, so that they keep their ages.
func Inherited(films []model.Film, events []model.Event) (inherited []model.Film) {
	children := map[int][]int{}
	for _, e := range events {
		for _, parent := range e.Parents {
			children[parent] = e.Children
		}
	}
	heirs := func(id int) []int {
		if children[id] == nil {
			return []int{id}
		}
		return children[id]
	}
	for _, f := range films {
		for _, a := range heirs(f.Drops[0]) {
			for _, b := range heirs(f.Drops[1]) {
				f.Drops = [2]int{min(a, b), max(a, b)}
				inherited = append(inherited, f)
			}
		}
	}
	return inherited
}
