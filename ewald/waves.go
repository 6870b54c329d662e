package ewald

import (
	"math"
	"math/cmplx"
	"slices"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/numerics/fft"
)

// wave is a Stokes flow without sources, of one k = k_y > 0, that decays in the direction ς = ±1 of x.
// With τ = ς k x,
//
//	u₁ = iς (a + bτ) e^(−τ),    u₂ = (a − b + bτ) e^(−τ).
//
// The residues of the symbol at k₁ = iςk give the wave that leaves a row:
//
//	4k a = i (2kC − ςφ₁),    4k b = 2k (ςB + iA) − φ₂ − iςφ₁.
//
// See method.md, "On many ranks".
type wave struct{ a, b complex128 }

// further returns the wave with x counted from τ on, given decay = e^(−τ).
func (w wave) further(tau, decay float64) wave {
	return wave{curve.Scale(decay, w.a+curve.Scale(tau, w.b)), curve.Scale(decay, w.b)}
}

func timesI(z complex128) complex128 { return complex(-imag(z), real(z)) }

// waveMode is the constants of one k_y.
type waveMode struct {
	k          float64
	tau, decay float64 // over one row
	// The symbol divides by the window's transform twice, which here is taken at k₁ = ik. That turns a
	// wave into gain·(a + lag·b, b), and gain also holds the 1/4k.
	gain, lag float64
}

// waves carries the modes k_y > 0 from slab to slab. A slab sends the waves that leave its rows as far
// as they are felt, which is a few heights of the box for the first mode and far less for the rest.
type waves struct {
	*slabSum
	byMode    []waveMode // from k_y = 1
	decayRows int        // over which the first mode dies out

	leaving            []wave
	arriving           [2][]wave   // by side: what is missing where the slab is entered
	outgoing, incoming [][]float64 // by rank; for each mode a wave to the right and one to the left
}

// directions is ς for each side.
func directions() [2]int { return [2]int{1, -1} }

func newWaves(s *slabSum) *waves {
	const spareFolds = 8 // for the factor τ, and the many rows that are dropped together
	d, ranks := s.design, s.comm.Size()
	h, first := 1/d.nodeDensity()[0], 2*math.Pi/d.box[1]
	w := &waves{slabSum: s, decayRows: int((spareFolds - math.Log(d.tolerance)) / (first * h)),
		outgoing: make([][]float64, ranks), incoming: make([][]float64, ranks)}
	half, transform, alongY := float64(d.Support)/2, d.window.transform(d.Support), d.deconvolution(1)
	for j := 1; j <= min(d.shape.Modes-1, w.decayRows/d.slabReach()); j++ {
		k := float64(j) * first
		integral, variance := transform(square(k*h*half)), d.window.variance(d.Support, k*h*half)
		w.byMode = append(w.byMode, waveMode{k: k, tau: k * h, decay: math.Exp(-k * h),
			gain: alongY(k) / (4 * k * square(half*integral)), lag: 2 * square(k*h*half) * variance})
	}
	w.leaving = make([]wave, len(w.byMode))
	w.arriving = [2][]wave{slices.Clone(w.leaving), slices.Clone(w.leaving)}
	return w
}

func square(x float64) float64 { return x * x }

// felt returns how many modes are felt over a number of rows.
func (w *waves) felt(rows int) int { return min(len(w.byMode), w.decayRows/max(rows, 1)) }

// eachDownstream visits the ranks that feel what leaves this slab, with the gap to each and how far its y runs ahead
// of this rank's on a skewed lattice. The ring may come round again.
func (w *waves) eachDownstream(direction int, visit func(rank, gap int, slide float64)) {
	for j := w.place + direction; w.felt(w.ring.gap(w.place, j, direction)) > 0; j += direction {
		periods := (w.ring.at(j).offset - w.own.offset) / w.ring.rows
		visit(w.ring.at(j).rank, w.ring.gap(w.place, j, direction), float64(periods)*w.design.skew)
	}
}

// connect sizes the messages for a new ring.
func (w *waves) connect() {
	const floatsPerMode = 8
	lengthen := func(messages [][]float64, rank, gap int) {
		messages[rank] = buffer.Resized(messages[rank], max(len(messages[rank]), floatsPerMode*w.felt(gap)))
	}
	for r := range w.outgoing {
		w.outgoing[r], w.incoming[r] = w.outgoing[r][:0], w.incoming[r][:0]
	}
	for _, direction := range directions() {
		w.eachDownstream(direction, func(rank, gap int, _ float64) { lengthen(w.outgoing, rank, gap) })
		for i := w.place - direction; w.felt(w.ring.gap(i, w.place, direction)) > 0; i -= direction {
			lengthen(w.incoming, w.ring.at(i).rank, w.ring.gap(i, w.place, direction))
		}
	}
	w.incoming[w.comm.Rank()] = w.outgoing[w.comm.Rank()]
}

// send starts to send the waves that leave this slab, and finds those that enter it in the short period.
func (w *waves) send(planes fft.Planes) {
	for _, message := range w.outgoing {
		clear(message)
	}
	for side, direction := range directions() {
		entry, exit := w.ring.entry(w.place, direction), w.ring.entry(w.place+direction, direction)
		w.collect(w.arriving[side], entry, w.decayRows, direction, planes)
		w.collect(w.leaving, exit, direction*(exit-entry), direction, planes)
		w.eachDownstream(direction, func(rank, gap int, slide float64) {
			message := buffer.Complexes(w.outgoing[rank])
			for j, m := range w.byMode[:w.felt(gap)] {
				tau := m.tau * float64(gap)
				there := w.leaving[j].further(tau, math.Exp(-tau))
				if slide != 0 {
					phase := cmplx.Rect(1, -m.k*slide)
					there = wave{phase * there.a, phase * there.b}
				}
				message[4*j+2*side] += there.a
				message[4*j+2*side+1] += there.b
			}
		})
	}
	w.comm.Begin(w.outgoing, w.incoming)
}

// collect sets dst to 4k times the waves that reach a row from so many rows before it.
func (w *waves) collect(dst []wave, row, rows, direction int, planes fft.Planes) {
	clear(dst)
	sigma := float64(direction)
	for distance := min(rows, w.decayRows); distance > 0; distance-- {
		r := w.sources(row-direction*distance, planes)
		for j := range dst[:w.felt(distance)] {
			m, sum := &w.byMode[j], dst[j]
			if r.a != nil {
				sum.a += curve.Scale(m.k, timesI(r.trace[j+1]))
				sum.b += curve.Scale(2*m.k, curve.Scale(sigma, r.b[j+1])+timesI(r.a[j+1]))
			}
			if r.f1 != nil {
				along := curve.Scale(sigma, timesI(r.f1[j+1]))
				sum.a, sum.b = sum.a-along, sum.b-along-r.f2[j+1]
			}
			dst[j] = sum.further(m.tau, m.decay)
		}
	}
}

// correct adds to the results the waves that truly enter the slab, less those that did in the short period.
func (w *waves) correct() {
	margin := w.design.windowReach()
	for side, direction := range directions() {
		missing := w.arriving[side]
		for _, floats := range w.incoming {
			for j, message := 0, buffer.Complexes(floats); 4*j < len(message); j++ {
				missing[j].a -= message[4*j+2*side]
				missing[j].b -= message[4*j+2*side+1]
			}
		}
		for j, m := range w.byMode {
			back := -m.tau * float64(margin)
			missing[j] = missing[j].further(m.lag+back, -m.gain*math.Exp(-back))
		}
		entry := w.ring.entry(w.place, direction)
		for distance := -margin; distance <= w.own.hi-w.own.lo+margin; distance++ {
			felt := missing[:w.felt(distance+w.design.slabReach())]
			if len(felt) == 0 {
				break
			}
			u1, u2 := w.modes(entry+direction*distance, 0)[1:], w.modes(entry+direction*distance, 1)[1:]
			for j, here := range felt {
				u1[j] += curve.Scale(float64(direction), timesI(here.a))
				u2[j] += here.a - here.b
				felt[j] = here.further(w.byMode[j].tau, w.byMode[j].decay)
			}
		}
	}
}
