package main

import (
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// evenOdd has an even and an odd coefficient in each vector.
func (m *machine) evenOdd() {
	m.begin("evenOdd", "(dst *[3][2]complex128, series *Vectors, u float64)")
	series, u, sums := m.pointer("series"), m.scalar("u", 16), m.zeros(3)
	m.VMOVUPD(series.Offset(vectorsBytes-vectorBytes), sums[0])
	for at := vectorsBytes - 2*vectorBytes; at >= 0; at -= vectorBytes {
		m.horner(sums[2], u, sums[1])
		m.horner(sums[1], u, sums[0])
		m.horner(sums[0], u, series.Offset(at))
	}
	m.store(m.pointer("dst"), vectorBytes, sums)
	m.end()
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
	for at := vectorsBytes - 2*vectorBytes; at >= 0; at -= vectorBytes {
		step(sums[1], sums[0])
		step(sums[0], series.Offset(at))
	}
	m.store(m.pointer("dst"), vectorBytes, sums)
	m.end()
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
		t, sums, c := m.load(places.Idx(i, 1)), m.zeros(6), op.Mem{Base: m.integer(series.Base)}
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
	m.end()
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
	m.end()
}
