package main

import (
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// poles sums the values with the real weights w/ρ and wx/ρ, and for a double pole also with w/ρ² and wx/ρ².
func (m *machine) poles(double bool) {
	var factors op.Mem
	var sums []vector
	if double {
		m.begin("doublePoles", "(x, y float64, dst *[4]complex128, nodes, weights *Reals, values *Vectors)")
		sums = m.zeros(4)
	} else {
		m.begin("simplePoles", "(x, y float64, dst *[2]complex128, nodes, weights, factors *Reals, values *Vectors)")
		sums, factors = m.zeros(2), m.pointer("factors")
	}
	places, weights, values := m.pointer("nodes"), m.pointer("weights"), m.pointer("values")
	x, y, one := m.scalar("x", 0), m.scalar("y", 8), m.constant(1)
	m.VMULPD(y, y, y)
	m.byFours(func(i reg.Register) {
		along := m.sub(m.load(places.Idx(i, 1)), x)
		inverse := m.load(along)
		m.horner(inverse, along, y)
		m.VDIVPD(inverse, one, inverse)
		w := m.mul(inverse, weights.Idx(i, 1))
		add := func(sum, weight vector) {
			for k, pair := range m.doubled(weight) {
				m.accumulate(sum, pair, values.Idx(i, 2).Offset(k*vectorBytes))
			}
		}
		if double {
			second := m.mul(w, inverse)
			add(sums[2], second)
			add(sums[3], m.mul(second, along))
		} else {
			w = m.mul(w, factors.Idx(i, 1))
		}
		add(sums[0], w)
		add(sums[1], m.mul(w, along))
	})
	dst := m.pointer("dst")
	for k, sum := range sums {
		m.VMOVUPD(m.total(sum), dst.Offset(16*k))
	}
	m.end()
}
