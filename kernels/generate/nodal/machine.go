package main

import (
	"fmt"
	"math"
	"strings"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A vector holds four reals or two complex numbers.
const (
	nodes        = 16
	vectorBytes  = 32
	realsBytes   = 8 * nodes
	vectorsBytes = 16 * nodes
)

type vector = reg.VecVirtual

// machine emits AVX2 code, and collects its Go declarations and the stubs for other processors.
type machine struct {
	*build.Context
	labels              int
	constants           map[uint64]bool
	declarations, stubs string
}

// begin starts a function. avo is shown the package's own types spelled out.
func (m *machine) begin(name, signature string) {
	m.declarations += fmt.Sprintf("\n//go:noescape\nfunc %sAVX2%s\n", name, signature)
	m.stubs += fmt.Sprintf("\nfunc %sAVX2%s { panic(\"no AVX2\") }\n", name, signature)
	m.Function(name + "AVX2")
	m.Attributes(attr.NOSPLIT)
	m.SignatureExpr("func" + strings.NewReplacer("Reals", "[16]float64", "Vectors", "[16]complex128", "Matrix", "[256]float64").Replace(signature))
}

func (m *machine) end() {
	m.VZEROUPPER()
	m.RET()
}

// pointer addresses what a parameter points to, and data the elements of a slice.
func (m *machine) pointer(name string) op.Mem { return op.Mem{Base: m.Load(m.Param(name), m.GP64())} }
func (m *machine) data(name string) op.Mem {
	return op.Mem{Base: m.Load(m.Param(name).Base(), m.GP64())}
}

// scalar returns a vector filled with the float64 at an offset in the arguments, which go vet checks by its name.
func (m *machine) scalar(name string, offset int) vector {
	return m.splat(op.NewParamAddr(name, offset))
}

func (m *machine) length(name string) reg.Register { return m.Load(m.Param(name).Len(), m.GP64()) }

func (m *machine) integer(value op.Op) reg.Register {
	r := m.GP64()
	m.MOVQ(value, r)
	return r
}

// loop emits: for i := 0; i < limit; i += step { body(i) }, for a positive limit.
func (m *machine) loop(limit op.Op, step int, body func(i reg.Register)) {
	m.labels++
	i, top := m.integer(op.U32(0)), fmt.Sprintf("loop%d", m.labels)
	m.Label(top)
	body(i)
	m.ADDQ(op.U32(step), i)
	m.CMPQ(i, limit)
	m.JL(op.LabelRef(top))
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

// apply returns a new vector that holds instruction(operands…).
func (m *machine) apply(instruction func(...op.Op), operands ...op.Op) vector {
	v := m.YMM()
	instruction(append(operands, v)...)
	return v
}

// In these, only the last operand may be in memory.
func (m *machine) load(a op.Op) vector   { return m.apply(m.VMOVUPD, a) }
func (m *machine) splat(a op.Op) vector  { return m.apply(m.VBROADCASTSD, a) }
func (m *machine) add(a, b op.Op) vector { return m.apply(m.VADDPD, b, a) }
func (m *machine) sub(a, b op.Op) vector { return m.apply(m.VSUBPD, b, a) }
func (m *machine) mul(a, b op.Op) vector { return m.apply(m.VMULPD, b, a) }

// accumulate adds a·b to sum, and horner sets value to value·x + c.
func (m *machine) accumulate(sum, a, b op.Op) { m.VFMADD231PD(b, a, sum) }
func (m *machine) horner(value, x, c op.Op)   { m.VFMADD213PD(c, x, value) }

// swap exchanges the two parts of each complex number.
func (m *machine) swap(a op.Op) vector { return m.apply(m.VPERMILPD, op.U8(5), a) }

// alternate turns (a, b, c, d) into (−a, b, −c, d), so that iz is alternate(swap(z)).
func (m *machine) alternate(a op.Op) vector {
	v := m.zeros(1)[0]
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
		vectors[k] = m.YMM()
		m.VXORPD(vectors[k], vectors[k], vectors[k])
	}
	return vectors
}
