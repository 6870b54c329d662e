package stokes

import (
	"math/cmplx"

	"dropflow/internal/curve"
	"dropflow/internal/teamwork"
)

// sample is one coarse function at the nodes of one panel.
type sample struct {
	function, panel int
	values          vectors
	product         complex128 // with the vector last restricted
}

// transfer takes vectors between the nodes of some layers and the coarse space.
type transfer struct {
	*layers
	samples []sample
	starts  []int // by panel, its first sample; and the end

	vector, coefficients []complex128
	multiply, add        func(share int) // bound once, so that a transfer does not allocate
}

func newTransfer(b *basis, l *layers) *transfer {
	t := &transfer{layers: l, starts: make([]int, l.fixedCount+1)}
	t.multiply, t.add = t.multiplyShare, t.addShare
	for k := range l.fixedCount {
		if t.starts[k+1] = t.starts[k]; l.panels[k].body != observer {
			span, _, _ := l.layout.spanOf(&l.panels[k])
			t.starts[k+1] += len(b.onSpan[span])
		}
	}
	t.samples = make([]sample, t.starts[l.fixedCount])
	l.Team.Each(l.fixedCount, func(_, k int) {
		for i := t.starts[k]; i < t.starts[k+1]; i++ {
			index, lo, hi := l.layout.spanOf(&l.panels[k])
			span, term, s := &l.layout.spans[index], b.onSpan[index][i-t.starts[k]], &t.samples[i]
			s.function, s.panel = term.function, k
			for j, node := range &l.rule.Nodes {
				along := lo + (hi-lo)*(1+node)/2
				s.values[j] = cmplx.Rect(term.ends[0]+along*(term.ends[1]-term.ends[0]), float64(term.wave)*(span.from+along*(span.to-span.from)))
			}
		}
	})
	return t
}

// own returns a thread's samples, which are those of whole panels.
func (t *transfer) own(share int) []sample {
	lo, hi := teamwork.Share(len(t.starts)-1, t.Team.Size(), share)
	return t.samples[t.starts[lo]:t.starts[hi]]
}

// restrict sets coefficients to this rank's part of Σ w ψ̄ v.
func (t *transfer) restrict(coefficients, v []complex128) {
	t.vector = v
	t.Team.Run(t.multiply)
	clear(coefficients)
	for k := range t.samples {
		coefficients[t.samples[k].function] += t.samples[k].product
	}
}

func (t *transfer) multiplyShare(share int) {
	samples := t.own(share)
	for k := range samples {
		s, sum := &samples[k], complex(0, 0)
		for j, v := range on(t.vector, s.panel) {
			sum += curve.Scale(t.weights[s.panel*order+j], cmplx.Conj(s.values[j])*v)
		}
		s.product = sum
	}
}

// prolong adds Σ coefficient·ψ to v.
func (t *transfer) prolong(v, coefficients []complex128) {
	t.vector, t.coefficients = v, coefficients
	t.Team.Run(t.add)
}

func (t *transfer) addShare(share int) {
	samples := t.own(share)
	for k := range samples {
		s := &samples[k]
		if c, v := t.coefficients[s.function], on(t.vector, s.panel); c != 0 {
			for j, psi := range &s.values {
				v[j] += c * psi
			}
		}
	}
}
