package main

import (
	"math"

	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// polynomial returns Σ coefficient(k)·xᵏ.
func (m *machine) polynomial(x vector, degree int, coefficient func(k int) float64) vector {
	value := m.constant(coefficient(degree))
	for k := degree - 1; k >= 0; k-- {
		m.horner(value, x, m.constant(coefficient(k)))
	}
	return value
}

// logarithms writes x as 2ᵏf with √½ ≤ f < √2. Then log f = 2 atanh s for s = (f − 1)/(f + 1), and s² < 0.03.
func (m *machine) logarithms() {
	m.begin("logarithms", "(values *Reals)")
	values, rootHalf := m.pointer("values"), math.Float64bits(math.Sqrt2/2)
	m.byFours(func(i reg.Register) {
		bits := m.apply(m.VPADDQ, values.Idx(i, 1), m.bits(math.Float64bits(1)-rootHalf))
		k := m.sub(m.apply(m.VORPD, m.constant(1<<52), m.apply(m.VPSRLQ, op.U8(52), bits)), m.constant(1<<52+1023))
		f, one := m.apply(m.VPADDQ, m.bits(rootHalf), m.apply(m.VANDPD, m.bits(1<<52-1), bits)), m.constant(1)
		s := m.apply(m.VDIVPD, m.add(f, one), m.sub(f, one))
		result := m.polynomial(m.mul(s, s), 9, func(k int) float64 { return 2 / float64(2*k+1) })
		m.horner(result, s, m.mul(k, m.constant(math.Ln2)))
		m.VMOVUPD(result, values.Idx(i, 1))
	})
	m.end()
}

// exponentials writes x as k log 2 + r with |r| < 0.35, and adds k to the exponent of Taylor's series in r.
func (m *machine) exponentials() {
	const rounder = 3 << 51 // adding it leaves the nearest integer in the last bits
	const roughLn2 = 0x1.62e42feep-1
	m.begin("exponentials", "(values *Reals)")
	values := m.pointer("values")
	m.byFours(func(i reg.Register) {
		r, rounded := m.load(values.Idx(i, 1)), m.constant(rounder)
		m.accumulate(rounded, r, m.constant(math.Log2E))
		k := m.sub(rounded, m.constant(rounder))
		m.accumulate(r, k, m.constant(-roughLn2))
		m.accumulate(r, k, m.constant(roughLn2-math.Ln2))
		series := m.polynomial(r, 13, func(k int) float64 { return 1 / math.Gamma(float64(k+1)) })
		m.VMOVUPD(m.apply(m.VPADDQ, series, m.apply(m.VPSLLQ, op.U8(52), rounded)), values.Idx(i, 1))
	})
	m.end()
}
