package main

import (
	"fmt"
	"regexp"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	clusterSize    = 4
	laneBytes      = 8 * clusterSize
	broadcastBytes = 64
)

// machine emits code for one vector width.
type machine struct {
	*build.Context
	suffix       string
	lanes        int
	labels       int
	declarations string
}

// begin starts a function. avo needs only the sizes of its parameters, so the package's own types
// are shown to it as bytes.
func (m *machine) begin(name, parameters string) {
	m.declarations += fmt.Sprintf("\n//go:noescape\nfunc %s%s(%s)\n", name, m.suffix, parameters)
	m.Function(name + m.suffix)
	m.Attributes(attr.NOSPLIT)
	ownTypes := regexp.MustCompile(`\b(batch|singleBatch|cluster|singleCluster|clusterSum|weights|footprint|lane)\b`)
	m.SignatureExpr("func(" + ownTypes.ReplaceAllString(parameters, "byte") + ")")
}

func (m *machine) end() {
	m.VZEROUPPER()
	m.RET()
}

func (m *machine) argument(name string) reg.Register { return m.Load(m.Param(name), m.GP64()) }
func (m *machine) data(name string) reg.Register     { return m.Load(m.Param(name).Base(), m.GP64()) }
func (m *machine) length(name string) reg.Register   { return m.Load(m.Param(name).Len(), m.GP64()) }

// field addresses a struct's field by its name in go_asm.h.
func field(base reg.Register, name string) op.Mem {
	return op.Mem{Symbol: op.Symbol{Name: name}, Base: base}
}

func at(base reg.Register) op.Mem { return op.Mem{Base: base} }

func (m *machine) integer(value op.Op) reg.Register {
	r := m.GP64()
	m.MOVQ(value, r)
	return r
}

func (m *machine) label() string {
	m.labels++
	return fmt.Sprintf("loop%d", m.labels)
}

// loop emits: for i := 0; ; { body(i); if i += step; i >= limit { break } }.
func (m *machine) loop(limit op.Op, step int, body func(i reg.Register)) {
	i, top := m.integer(op.U32(0)), m.label()
	m.Label(top)
	body(i)
	m.ADDQ(op.U32(step), i)
	m.CMPQ(i, limit)
	m.JL(op.LabelRef(top))
}

func (m *machine) vector() reg.VecVirtual {
	if m.lanes == 8 {
		return m.ZMM()
	}
	return m.YMM()
}

// apply returns a new vector that holds instruction(operands…).
func (m *machine) apply(instruction func(...op.Op), operands ...op.Op) reg.VecVirtual {
	v := m.vector()
	instruction(append(operands, v)...)
	return v
}

// In these, only the last operand may be in memory.
func (m *machine) load(a op.Op) reg.VecVirtual     { return m.apply(m.VMOVUPD, a) }
func (m *machine) splat(a op.Mem) reg.VecVirtual   { return m.apply(m.VBROADCASTSD, a) }
func (m *machine) add(a, b op.Op) reg.VecVirtual   { return m.apply(m.VADDPD, b, a) }
func (m *machine) sub(a, b op.Op) reg.VecVirtual   { return m.apply(m.VSUBPD, b, a) }
func (m *machine) mul(a, b op.Op) reg.VecVirtual   { return m.apply(m.VMULPD, b, a) }
func (m *machine) addProduct(sum, a, b op.Op)      { m.VFMADD231PD(b, a, sum) }
func (m *machine) subtractProduct(sum, a, b op.Op) { m.VFNMADD231PD(b, a, sum) }

func (m *machine) zero() reg.VecVirtual {
	v := m.vector()
	m.VXORPD(v, v, v)
	return v
}

// narrow adds the halves of a vector of eight, and leaves one of four alone.
func (m *machine) narrow(v reg.VecVirtual) reg.VecVirtual {
	if m.lanes == clusterSize {
		return v
	}
	half := m.YMM()
	m.VEXTRACTF64X4(op.U8(1), v, half)
	m.VADDPD(v.AsY(), half, half)
	return half
}

// totals returns the sums across each of four vectors, which lie one after the other in memory.
func (m *machine) totals(first op.Mem) reg.VecVirtual {
	var pairs [2]reg.VecVirtual
	for i := range pairs {
		a := m.narrow(m.load(first.Offset(2 * i * broadcastBytes)))
		b := m.narrow(m.load(first.Offset((2*i + 1) * broadcastBytes)))
		pairs[i] = m.YMM()
		m.VHADDPD(b, a, pairs[i])
	}
	crossed := m.YMM()
	m.VPERM2F128(op.U8(0x21), pairs[1], pairs[0], crossed)
	m.VBLENDPD(op.U8(0x0c), pairs[1], pairs[0], pairs[0])
	m.VADDPD(crossed, pairs[0], crossed)
	return crossed
}
