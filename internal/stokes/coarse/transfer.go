package coarse

import (
	"math/cmplx"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/numerics/quadrature"
	"dropflow/internal/ranks/collectives"
	"dropflow/internal/stokes/boundary"
	"dropflow/internal/stokes/layers"
	"dropflow/internal/stokes/solids"
)

// nodalFunction is one coarse function at the nodes of one panel.
type nodalFunction struct {
	function, panel int
	values          quadrature.Vectors
	product         complex128 // with the vector last restricted
}

// transfer takes vectors between the nodes of some layers and the coarse space.
type transfer struct {
	*layers.Potentials
	functions []nodalFunction
	starts    []int // by panel, its first function; and the end

	vector, coefficients []complex128
	multiply, add        func(share int) // bound once, so that a transfer does not allocate
}

func newTransfer(b *basis, l *layers.Potentials, mesh *solids.Mesh) *transfer {
	t := &transfer{Potentials: l, starts: make([]int, l.FixedCount+1)}
	t.multiply, t.add = t.multiplyShare, t.addShare
	for k := range l.FixedCount {
		t.starts[k+1] = t.starts[k]
		if !l.Panels[k].Body.IsFluxPath() {
			base, _, _ := mesh.BaseOf(&l.Panels[k])
			t.starts[k+1] += len(b.onBase[base])
		}
	}
	t.functions = make([]nodalFunction, t.starts[l.FixedCount])
	l.Team.Each(l.FixedCount, func(_, k int) {
		for i := t.starts[k]; i < t.starts[k+1]; i++ {
			index, lo, hi := mesh.BaseOf(&l.Panels[k])
			base, term, s := &mesh.Bases[index], b.onBase[index][i-t.starts[k]], &t.functions[i]
			s.function, s.panel = term.function, k
			for j, node := range &l.Rule.Nodes {
				along := lo + (hi-lo)*(1+node)/2
				s.values[j] = cmplx.Rect(term.ends[0]+along*(term.ends[1]-term.ends[0]), float64(term.wave)*(base.From+along*(base.To-base.From)))
			}
		}
	})
	return t
}

// own returns a thread's functions, which are those of whole panels.
func (t *transfer) own(share int) []nodalFunction {
	lo, hi := collectives.Share(len(t.starts)-1, t.Team.Size(), share)
	return t.functions[t.starts[lo]:t.starts[hi]]
}

// restrict sets coefficients to this rank's part of Σ w ψ̄ v.
func (t *transfer) restrict(coefficients, v []complex128) {
	t.vector = v
	t.Team.Run(t.multiply)
	clear(coefficients)
	for k := range t.functions {
		coefficients[t.functions[k].function] += t.functions[k].product
	}
}

func (t *transfer) multiplyShare(share int) {
	functions := t.own(share)
	for k := range functions {
		s, sum := &functions[k], complex(0, 0)
		for j, v := range boundary.On(t.vector, s.panel) {
			sum += curve.Scale(t.Weights[s.panel*order+j], cmplx.Conj(s.values[j])*v)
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
	functions := t.own(share)
	for k := range functions {
		s := &functions[k]
		if c := t.coefficients[s.function]; c != 0 {
			v := boundary.On(t.vector, s.panel)
			for j, psi := range &s.values {
				v[j] += c * psi
			}
		}
	}
}
