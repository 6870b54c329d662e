package main

import (
	"math"

	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// evenOdd has an even and an odd coefficient in each vector.
func (m *machine) evenOdd() {
	m.begin("evenOdd", "(dst *[3][2]complex128, series *Vectors, u float64)")
	series, u, sums := m.pointer("series"), m.scalar("u", 16), m.zeros(3)
	m.VMOVUPD(series.Offset(vectorsBytes-vectorBytes), sums[0])
	for offset := vectorsBytes - 2*vectorBytes; offset >= 0; offset -= vectorBytes {
		m.horner(sums[2], u, sums[1])
		m.horner(sums[1], u, sums[0])
		m.horner(sums[0], u, series.Offset(offset))
	}
	m.store(m.pointer("dst"), vectorBytes, sums)
}

func (m *machine) evenOddComplex() {
	m.begin("evenOddComplex", "(dst *[2][2]complex128, series *Vectors, x, y float64)")
	series, x, y, sums := m.pointer("series"), m.scalar("x", 16), m.alternate(m.scalar("y", 24)), m.zeros(2)
	step := func(value vector, c op.Op) {
		swapped := m.swap(value)
		m.horner(value, x, c)
		m.accumulate(value, y, swapped)
	}
	m.VMOVUPD(series.Offset(vectorsBytes-vectorBytes), sums[0])
	for offset := vectorsBytes - 2*vectorBytes; offset >= 0; offset -= vectorBytes {
		step(sums[1], sums[0])
		step(sums[0], series.Offset(offset))
	}
	m.store(m.pointer("dst"), vectorBytes, sums)
}

func (m *machine) store(dst op.Mem, stride int, vectors []vector) {
	for k, v := range vectors {
		m.VMOVUPD(v, dst.Offset(k*stride))
	}
}

func (m *machine) trace() {
	m.begin("trace", "(dst *[3][2]Reals, series *Vectors, t *Reals)")
	dst, series, places := m.pointer("dst"), m.pointer("series"), m.pointer("t")
	m.byFours(func(i reg.Register) {
		t, sums, c := m.load(places.Idx(i, 1)), m.zeros(6), at(m.integer(series.Base))
		m.loop(op.U32(nodes), 1, func(reg.Register) {
			for part := range 2 {
				m.horner(sums[4+part], t, sums[2+part])
				m.horner(sums[2+part], t, sums[part])
				m.horner(sums[part], t, m.splat(c.Offset(vectorsBytes-16+8*part)))
			}
			m.SUBQ(op.U8(16), c.Base)
		})
		m.store(dst.Idx(i, 1), realsBytes, sums)
	})
}

// moments finds two at a time, which share the sum across the vector.
func (m *machine) moments() {
	m.begin("moments", "(dst, weights, t *Reals)")
	dst, weights, t := m.pointer("dst"), m.pointer("weights"), m.pointer("t")
	var terms [4]vector
	for k := range terms {
		terms[k] = m.load(weights.Offset(k * vectorBytes))
	}
	m.loop(op.U32(realsBytes), 16, func(i reg.Register) {
		var sums [2]vector
		for power := range sums {
			sums[power] = m.add(m.add(terms[0], terms[1]), m.add(terms[2], terms[3]))
			for k, term := range terms {
				m.VMULPD(t.Offset(k*vectorBytes), term, term)
			}
		}
		m.VMOVUPD(m.total(m.pairSums(sums[0], sums[1])), dst.Idx(i, 1))
	})
}

// powerSeries returns Σ coefficient(k)·xᵏ.
func (m *machine) powerSeries(x vector, degree int, coefficient func(k int) float64) vector {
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
		result := m.powerSeries(m.mul(s, s), 9, func(k int) float64 { return 2 / float64(2*k+1) })
		m.horner(result, s, m.mul(k, m.constant(math.Ln2)))
		m.VMOVUPD(result, values.Idx(i, 1))
	})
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
		series := m.powerSeries(r, 13, func(k int) float64 { return 1 / math.Gamma(float64(k+1)) })
		m.VMOVUPD(m.apply(m.VPADDQ, series, m.apply(m.VPSLLQ, op.U8(52), rounded)), values.Idx(i, 1))
	})
}
