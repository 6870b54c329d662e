package main

import (
	"fmt"
	"math"

	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The routines of package nodal are for AVX2 alone, where a vector holds four reals or two complex numbers.
const (
	nodes        = 16
	vectorBytes  = 32
	realsBytes   = 8 * nodes
	vectorsBytes = 16 * nodes
)

func (m *machine) nodal() {
	m.addScaled()
	m.addProduct()
	m.realProduct()
	m.combine()
	m.poles(false)
	m.poles(true)
	m.nearest()
	m.fold()
	m.unfold()
	m.evenOdd()
	m.evenOddComplex()
	m.trace()
	m.moments()
	m.logarithms()
	m.exponentials()
}

// pointer addresses what a parameter points to.
func (m *machine) pointer(name string) op.Mem { return at(m.argument(name)) }

// scalar returns a vector filled with the float64 at an offset in the arguments, which go vet checks by its name.
func (m *machine) scalar(name string, offset int) vector {
	return m.splat(op.NewParamAddr(name, offset))
}

// byFours loops over the nodes four at a time. The index is their offset in an array of reals.
func (m *machine) byFours(body func(i reg.Register)) { m.loop(op.U32(realsBytes), vectorBytes, body) }

// bits returns a vector filled with a bit pattern, and constant one filled with a number.
func (m *machine) bits(pattern uint64) vector {
	name := fmt.Sprintf("bits%016x", pattern)
	if !m.constants[pattern] {
		m.constants[pattern] = true
		m.ConstData(name, op.U64(pattern))
	}
	return m.splat(op.NewDataAddr(op.NewStaticSymbol(name), 0))
}

func (m *machine) constant(x float64) vector { return m.bits(math.Float64bits(x)) }

// swap exchanges the two parts of each complex number.
func (m *machine) swap(a op.Op) vector { return m.apply(m.VPERMILPD, op.U8(5), a) }

// alternate turns (a, b, c, d) into (−a, b, −c, d), so that iz is alternate(swap(z)).
func (m *machine) alternate(a op.Op) vector {
	v := m.zero()
	m.VADDSUBPD(a, v, v)
	return v
}

// doubled returns (a, a, b, b) and (c, c, d, d) for (a, b, c, d).
func (m *machine) doubled(a op.Op) [2]vector {
	return [2]vector{m.apply(m.VPERMPD, op.U8(0x50), a), m.apply(m.VPERMPD, op.U8(0xfa), a)}
}

// upper returns the second half of a vector.
func (m *machine) upper(v vector) vector {
	half := m.XMM()
	m.VEXTRACTF128(op.U8(1), v, half)
	return half
}

// total returns the sum of a vector's two complex numbers, in a register of half the width.
func (m *machine) total(v vector) vector {
	half := m.upper(v)
	m.VADDPD(v.AsX(), half, half)
	return half
}

func (m *machine) zeros(n int) []vector {
	vectors := make([]vector, n)
	for k := range vectors {
		vectors[k] = m.zero()
	}
	return vectors
}
