package stokes

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dropflow/internal/accuracy"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/numerics/krylov"
)

const (
	// recycledSolves is how many past solves make the initial guess of a plain solve: those of four steps of ARK4.
	recycledSolves = 24
	// extrapolatedSolves is how many make that of an implicit one.
	extrapolatedSolves = 7
)

// A part is the unknowns of one drop, of one base panel or of the drive, with their past.
type part struct {
	fields *model.Fields
	key    uint64 // tells it from the others, on any rank
	lo, hi int    // its range in the system's vectors
}

// has reports whether the part has at least so many rows of a field, on its present mesh.
func (p part) has(name model.FieldName, rows int) bool {
	f := &p.fields[name]
	return rows > 0 && len(f.Rows) >= rows && len(f.Rows[0]) == p.hi-p.lo
}

// parts returns this rank's parts: its base panels, its drops, and then the drive.
func (s *Solver) parts(drops []model.Drop) []part {
	q := s.system
	parts := make([]part, 0, len(s.owned)+len(drops)+1)
	end := q.FixedCount * order
	for k := len(s.owned) - 1; k >= 0; k-- {
		r := &s.owned[k]
		parts = append(parts, part{&r.Fields, uint64(2*r.Base + 1), end - r.Nodes(), end})
		end -= r.Nodes()
	}
	for k, d := range q.drops {
		parts = append(parts, part{&drops[k].Fields, uint64(2*drops[k].ID + 2), d.first * order, d.end * order})
	}
	return append(parts, part{&s.drive, 0, q.size() - 1, q.size()})
}

// rewind forgets all but the first so many solves of the solids and the drive. The later ones belong to a step that was rejected.
func (s *Solver) rewind(solves int) {
	lost := max(s.solves-solves, 0)
	s.solves = solves
	if lost == 0 {
		return
	}
	forget := func(fields *model.Fields) {
		for name, f := range fields {
			fields[name] = f.Part(lost, len(f.Rows))
		}
	}
	for k := range s.owned {
		forget(&s.owned[k].Fields)
	}
	forget(&s.drive)
	s.sketches = s.sketches[min(lost, len(s.sketches)):]
}

// recycle sets x to the combination of past solutions whose right-hand sides best make up b (method.md, "The
// linear solve"). A part without that past starts from zero. Between the stages of a step the meshes
// stay, and so do the sketches of the past right-hand sides.
func (s *Solver) recycle(parts []part, x, b []complex128, stage bool) (sketchOfB krylov.Sketch) {
	kept := len(s.drive[model.PastRightSides].Rows)
	fresh := make([]float64, krylov.SketchSize)
	if !stage || len(s.sketches) != kept {
		fresh = make([]float64, (1+kept)*krylov.SketchSize)
	}
	sketch := func(k int) *krylov.Sketch { return (*krylov.Sketch)(fresh[k*krylov.SketchSize:]) }
	stale := len(fresh)/krylov.SketchSize - 1
	for _, p := range parts {
		if kept == 0 || p.has(model.PastRightSides, kept) {
			sketch(0).Add(p.key, buffer.Floats(b[p.lo:p.hi]))
			for age := range stale {
				sketch(1+age).Add(p.key, buffer.Floats(p.fields[model.PastRightSides].Rows[age]))
			}
		}
	}
	s.Comm.Sum(fresh)
	s.sketches = buffer.Resized(s.sketches, kept)
	for age := range stale {
		s.sketches[age] = *sketch(1 + age)
	}
	clear(x)
	weights := krylov.Extrapolate(sketch(0), s.sketches, 0.1*s.Problem.Numerics.Tolerance)
	s.Team.Each(len(parts), func(_, k int) {
		if p := parts[k]; p.has(model.PastRightSides, kept) {
			for age, weight := range weights {
				floats.AddScaled(buffer.Floats(x[p.lo:p.hi]), weight, buffer.Floats(p.fields[model.PastSolutions].Rows[age]))
			}
		}
	})
	return *sketch(0)
}

// extrapolate sets x to the past solutions' polynomial in time, for an implicit solve. Each part takes the degree
// that suits it: high on a drop, and low on a wall that drops rush past. A sliding wall takes the better of its two frames. It is collective.
func (s *Solver) extrapolate(drops []model.Drop, parts []part, x []complex128, time float64) {
	for _, p := range parts {
		if past := &p.fields[model.PastSolutions]; p.has(model.PastRightSides, 1) { // the stages of an explicit step do not lie on a smooth path
			*past, p.fields[model.PastRightSides] = past.Part(0, 1), model.Field{}
		}
	}
	slid := s.slidPast(parts, time)
	s.Curves.Each(len(parts), func(w *curve.Workspace, k int) {
		p := parts[k]
		if !p.has(model.PastSolutions, 1) {
			if drop := k - len(s.owned); drop >= 0 && drop < len(drops) && drops[drop].Velocity != nil {
				w.Temporarily(func() { s.guessFromVelocity(w, x[p.lo:p.hi], &s.system.drops[drop], drops[drop].Velocity) })
			}
			return
		}
		w.Temporarily(func() {
			doubt := newtonSeries(w, x[p.lo:p.hi], p.fields[model.PastSolutions], time)
			if k < len(s.owned) && slid.Rows != nil && slid.Rows[0][p.lo] != 0 {
				other := w.Zeros(p.hi - p.lo)
				if newtonSeries(w, other, slid.Mapped(func(row []complex128) []complex128 { return row[p.lo:p.hi] }), time) < doubt {
					copy(x[p.lo:], other)
				}
			}
		})
	})
}

// guessFromVelocity sets the unknowns of a drop that has no past solves, as after resuming. The step is linearised about the guess, so zero would not do.
func (s *Solver) guessFromVelocity(w *curve.Workspace, x []complex128, d *dropPanels, velocity []complex128) {
	copy(x, w.OnPanels(w.Coefficients(velocity), d.end-d.first, 0))
	switch {
	case accuracy.IsVeryViscous(d.lambda): // its deformation is creep, or is lost in rounding
		s.system.scaleDeformation(d, x, 0)
	case d.lambda > 1:
		s.system.scaleDeformation(d, x, (d.lambda+1)/2)
	}
}

// newtonSeries adds to x the terms of Newton's interpolation formula, up to the least. It returns the size of that, which estimates the error.
func newtonSeries(w *curve.Workspace, x []complex128, past model.Field, time float64) float64 {
	var terms [extrapolatedSolves][]float64
	var factors [extrapolatedSolves]float64
	count := 1
	for count < min(len(past.Times), len(terms)) && past.Times[count] < past.Times[count-1] {
		count++
	}
	for j := range count {
		terms[j] = buffer.Floats(w.Zeros(len(x)))
		copy(terms[j], buffer.Floats(past.Rows[j]))
	}
	factors[0] = 1
	least, size := 0, math.Inf(1)
	for j := 1; j < count; j++ {
		for i := count - 1; i >= j; i-- {
			floats.Sub(terms[i], terms[i-1])
			floats.Scale(1/(past.Times[i]-past.Times[i-j]), terms[i])
		}
		factors[j] = factors[j-1] * (time - past.Times[j-1])
		if next := math.Abs(factors[j]) * math.Sqrt(floats.Dot(terms[j], terms[j])); next < size {
			least, size = j, next
		}
	}
	if least < count-1 {
		least--
	}
	for j := range least + 1 {
		floats.AddScaled(buffer.Floats(x), factors[j], terms[j])
	}
	return size
}

// remember adds a vector of the solve just made to one of the parts' fields, which keeps at most so many.
func (s *Solver) remember(parts []part, name model.FieldName, time float64, vector []complex128, most int) {
	s.Team.Each(len(parts), func(_, k int) {
		p := parts[k]
		if !p.has(name, 1) {
			p.fields[name] = model.Field{}
		}
		p.fields[name] = p.fields[name].With(time, slices.Clone(vector[p.lo:p.hi]), most)
	})
}
