package stokes

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"dropflow/internal/buffer"
	"dropflow/internal/curve"
	"dropflow/internal/krylov"
	"dropflow/internal/model"
	"dropflow/internal/quadrature"
	"dropflow/internal/spatial"
	"dropflow/internal/stokes/boundary"
	"dropflow/internal/stokes/solids"
)

// memory is how many past solves make the starting guess: those of four steps.
const memory = 24

// track is the past solves on one drop or base panel. It goes where its body goes and follows its mesh.
type track struct {
	// slots holds for each solve the right-hand side followed by the solution.
	slots [][]complex128
}

// history is what the ranks remember of past solves. Solve number n is in slot n mod memory.
type history struct {
	drops    map[int]*track // by ID
	bases    []track        // by base panel; empty for those of other ranks
	drive    track
	solves   int
	sketches [memory]krylov.Sketch // of the whole right-hand sides
	stale    bool                  // a mesh has changed since they were made
}

func (t *track) pack(message []float64) []float64 {
	message = append(message, float64(len(t.slots)))
	for _, slot := range t.slots {
		message = append(append(message, float64(2*len(slot))), buffer.Floats(slot)...)
	}
	return message
}

func (t *track) unpack(message []float64) []float64 {
	t.slots, message = make([][]complex128, int(message[0])), message[1:]
	for k := range t.slots {
		end := 1 + int(message[0])
		t.slots[k], message = append(t.slots[k], buffer.Complexes(message[1:end])...), message[end:]
	}
	return message
}

// resample moves the track to n new nodes, given the old panel and the place on it of each.
func (t *track) resample(rule *quadrature.Rule, n int, place func(i int) (panel int, at float64)) {
	if len(t.slots) == 0 {
		return
	}
	old := t.slots
	t.slots = make([][]complex128, len(old))
	for k := range old {
		t.slots[k] = make([]complex128, 2*n)
	}
	for i := range n {
		panel, at := place(i)
		weights := rule.Lagrange(at)
		for k, slot := range old {
			t.slots[k][i] = quadrature.Combine(&weights, boundary.On(slot, panel))
			t.slots[k][n+i] = quadrature.Combine(&weights, boundary.On(slot[len(slot)/2:], panel))
		}
	}
}

// followDrops gives the drops their panels, moves their tracks onto those, and lets go of other drops' tracks.
func (s *Solver) followDrops(drops []model.Drop, former [][]float64) (c changes) {
	h, tracks := &s.history, make(map[int]*track, len(drops))
	for k := range drops {
		t := h.drops[drops[k].ID]
		if t == nil || len(t.slots) > 0 && former[k] == nil && len(t.slots[0]) != 2*order*drops[k].Panels {
			t, c.lost = &track{}, true
		}
		tracks[drops[k].ID] = t
	}
	h.drops = tracks
	moved := make([]bool, len(drops))
	s.EachCurve(len(drops), func(w *curve.Workspace, k int) {
		d, t := &drops[k], tracks[drops[k].ID]
		d.Panels = s.panelsFor(w, d)
		if moved[k] = len(t.slots) > 0 && (former[k] != nil || len(t.slots[0]) != 2*order*d.Panels); moved[k] {
			s.followMesh(w, t, d, former[k])
		}
	})
	c.meshes = slices.Contains(moved, true)
	return c
}

// followMesh moves a drop's track to its new panels. Its points had the given parameters, or nil for the same.
func (s *Solver) followMesh(w *curve.Workspace, t *track, d *model.Drop, former []float64) {
	n, oldPanels := len(d.Points), len(t.slots[0])/(2*order)
	lag := make([]complex128, n) // the old α less the new, which is periodic
	for j, alpha := range former {
		if j > 0 {
			alpha = real(lag[j-1]) + spatial.Wrapped(alpha-former[j-1], 2*math.Pi) - 2*math.Pi/float64(n)
		}
		lag[j] = complex(alpha, 0)
	}
	lags := w.OnPanels(lag, d.Panels, s.Rule.Nodes[:])
	t.resample(s.Rule, order*d.Panels, func(i int) (int, float64) {
		lag, _, _ := lags.At(i/order, i%order)
		turns := real(lag)/(2*math.Pi) + (float64(i/order)+(1+s.Rule.Nodes[i%order])/2)/float64(d.Panels)
		at := spatial.Wrapped(turns, 1) * float64(oldPanels)
		panel := min(int(at), oldPanels-1)
		return panel, 2*(at-float64(panel)) - 1
	})
}

// followBreaks moves a base panel's track from its former refined panels to its present ones.
func (s *Solver) followBreaks(r *solids.Refinement, former []float64) {
	s.history.bases[r.Base].resample(s.Rule, r.Nodes(), func(i int) (int, float64) {
		lo, hi := r.Breaks[i/order], r.Breaks[i/order+1]
		at := lo + (hi-lo)*(1+s.Rule.Nodes[i%order])/2
		k := sort.SearchFloat64s(former, at) - 1
		return k, 2*(at-former[k])/(former[k+1]-former[k]) - 1
	})
}

// forget empties the history.
func (s *Solver) forget() {
	s.history.solves, s.history.drive = 0, track{}
	for _, t := range s.history.drops {
		*t = track{}
	}
	clear(s.history.bases)
}

// eachTrack visits this rank's tracks, each with a key of its own and its range in the system's vectors.
func (s *Solver) eachTrack(drops []model.Drop, visit func(t *track, key uint64, lo, hi int)) {
	q := s.system
	end := q.FixedCount * order
	for k := len(s.owned) - 1; k >= 0; k-- {
		p := &s.owned[k]
		visit(&s.history.bases[p.Base], uint64(2*p.Base+1), end-p.Nodes(), end)
		end -= p.Nodes()
	}
	for k, d := range q.drops {
		visit(s.history.drops[drops[k].ID], uint64(2*drops[k].ID+2), d.first*order, d.end*order)
	}
	visit(&s.history.drive, 0, q.size()-1, q.size())
}

// guess sets x to the combination of past solutions whose right-hand sides best make up b, and returns b's sketch.
func (s *Solver) guess(drops []model.Drop) *krylov.Sketch {
	h, sketch := &s.history, &krylov.Sketch{}
	kept := min(h.solves, memory)
	if h.stale {
		s.sketchAfresh(drops, kept)
	}
	s.eachTrack(drops, func(_ *track, key uint64, lo, hi int) { sketch.Add(key, buffer.Floats(s.b[lo:hi])) })
	s.Comm.Sum(sketch[:])
	clear(s.x)
	if kept == 0 {
		return sketch
	}
	past := make([]*krylov.Sketch, kept)
	for age := range past {
		past[age] = &h.sketches[(h.solves-1-age)%memory]
	}
	weights := krylov.Extrapolate(sketch, past, 0.1*s.Problem.Numerics.Tolerance)
	s.eachTrack(drops, func(t *track, _ uint64, lo, hi int) {
		for age, weight := range weights {
			floats.AddScaled(buffer.Floats(s.x[lo:hi]), weight, buffer.Floats(t.slots[(h.solves-1-age)%memory][hi-lo:]))
		}
	})
	return sketch
}

func (s *Solver) sketchAfresh(drops []model.Drop, kept int) {
	h, all := &s.history, make([]float64, kept*krylov.SketchSize)
	sketch := func(slot int) *krylov.Sketch { return (*krylov.Sketch)(all[slot*krylov.SketchSize:]) }
	s.eachTrack(drops, func(t *track, key uint64, lo, hi int) {
		for slot := range kept {
			sketch(slot).Add(key, buffer.Floats(t.slots[slot][:hi-lo]))
		}
	})
	s.Comm.Sum(all)
	for slot := range kept {
		h.sketches[slot] = *sketch(slot)
	}
	h.stale = false
}

// remember adds the solve just made to the history.
func (s *Solver) remember(drops []model.Drop, sketch *krylov.Sketch) {
	slot := s.history.solves % memory
	s.eachTrack(drops, func(t *track, _ uint64, lo, hi int) {
		if slot == len(t.slots) {
			t.slots = append(t.slots, make([]complex128, 2*(hi-lo)))
		}
		copy(t.slots[slot], s.b[lo:hi])
		copy(t.slots[slot][hi-lo:], s.x[lo:hi])
	})
	s.history.sketches[slot] = *sketch
	s.history.solves++
}
