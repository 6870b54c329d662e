package main

import (
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// wave addresses what belongs to the wavenumbers k and −k.
type wave struct {
	row          op.Mem // of the table
	plus, minus  op.Mem // the modes
	above, below op.Mem // the rows of the folded modes
}

// eachWave loops over the wavenumbers from 1 to the table's last, of which there must be one.
func (m *machine) eachWave(body func(w wave)) {
	folded, size, count := at(m.data("folded")), m.length("folded"), m.length("table")
	row, plus, minus := at(m.data("table")), at(m.data("modes")), at(m.length("modes"))
	m.SHLQ(op.U8(8), size)
	m.SHLQ(op.U8(4), minus.Base)
	m.ADDQ(plus.Base, minus.Base)
	m.DECQ(count)
	zero, up, down := m.integer(op.U32(0)), m.integer(op.U32(0)), m.integer(op.U32(0))
	m.loop(count, 1, func(reg.Register) {
		m.ADDQ(op.U32(vectorsBytes), row.Base)
		m.ADDQ(op.U8(16), plus.Base)
		m.SUBQ(op.U8(16), minus.Base)
		m.ADDQ(op.U32(vectorsBytes), up)
		m.CMPQ(up, size)
		m.CMOVQEQ(zero, up)
		m.TESTQ(down, down)
		m.CMOVQEQ(size, down)
		m.SUBQ(op.U32(vectorsBytes), down)
		above, below := m.GP64(), m.GP64()
		m.LEAQ(folded.Idx(up, 1), above)
		m.LEAQ(folded.Idx(down, 1), below)
		body(wave{row, plus, minus, at(above), at(below)})
	})
}

// fold uses a·p = (a₁, a₁) p + (−a₂, a₂) swap(p) and b·p̄ = (b₁, −b₁) p + (b₂, b₂) swap(p).
func (m *machine) fold() {
	m.begin("fold", "(folded, table []Vectors, modes []complex128)")
	m.eachWave(func(w wave) {
		a := [2]vector{m.splat(w.plus), m.alternate(m.splat(w.plus.Offset(8)))}
		b := [2]vector{m.swap(m.alternate(m.splat(w.minus))), m.splat(w.minus.Offset(8))}
		for offset := 0; offset < vectorsBytes; offset += vectorBytes {
			phase := m.load(w.row.Offset(offset))
			swapped := m.swap(phase)
			add := func(dst op.Mem, factors [2]vector) {
				sum := m.load(dst)
				m.accumulate(sum, factors[0], phase)
				m.accumulate(sum, factors[1], swapped)
				m.VMOVUPD(sum, dst)
			}
			add(w.above.Offset(offset), a)
			add(w.below.Offset(offset), b)
		}
	})
}

// unfold sums the products of the parts, straight and crossed, and gives them their signs at the end.
func (m *machine) unfold() {
	m.begin("unfold", "(modes []complex128, table, folded []Vectors)")
	m.eachWave(func(w wave) {
		sums := m.zeros(4)
		for offset := 0; offset < vectorsBytes; offset += vectorBytes {
			weight := m.load(w.row.Offset(offset))
			swapped := m.swap(weight)
			for k, row := range []op.Mem{w.above, w.below} {
				value := m.load(row.Offset(offset))
				m.accumulate(sums[2*k], weight, value)
				m.accumulate(sums[2*k+1], swapped, value)
			}
		}
		m.VMOVUPD(m.total(m.pairSums(m.alternate(m.swap(sums[0])), sums[1])), w.plus)
		m.VMOVUPD(m.total(m.pairSums(sums[2], m.alternate(sums[3]))), w.minus)
	})
}
