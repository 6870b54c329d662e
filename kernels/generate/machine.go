package main

import (
	"fmt"
	"regexp"
	"strings"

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

type vector = reg.VecVirtual

// machine emits code for one vector width.
type machine struct {
	*build.Context
	suffix    string
	lanes     int
	labels    int
	constants map[uint64]bool // the bit patterns that the file holds
	// These are the Go declarations of its functions, and their stubs for other processors.
	declarations, stubs string
}

func newMachine(suffix string, lanes int) *machine {
	return &machine{Context: build.NewContext(), suffix: suffix, lanes: lanes, constants: map[uint64]bool{}}
}

// begin starts a function, which lasts until the next begins or the file is written.
// avo does not know the packages' own types, so it is shown arrays spelled out, and structs as bytes.
func (m *machine) begin(name, signature string) {
	m.end()
	m.declarations += fmt.Sprintf("\n//go:noescape\nfunc %s%s%s\n", name, m.suffix, signature)
	m.stubs += fmt.Sprintf("\nfunc %s%s%s { panic(\"no %[2]s\") }\n", name, m.suffix, signature)
	m.Function(name + m.suffix)
	m.Attributes(attr.NOSPLIT)
	arrays := strings.NewReplacer("Reals", "[16]float64", "Vectors", "[16]complex128", "Matrix", "[256]float64")
	structs := regexp.MustCompile(`(\*|\[\])(batch|singleBatch|cluster|singleCluster|clusterSum|weights|footprint|lane)\b`)
	m.SignatureExpr("func" + structs.ReplaceAllString(arrays.Replace(signature), "${1}byte"))
}

// end closes the function under way, if there is one.
func (m *machine) end() {
	if m.declarations != "" {
		m.VZEROUPPER()
		m.RET()
	}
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

func (m *machine) vector() vector {
	if m.lanes == 8 {
		return m.ZMM()
	}
	return m.YMM()
}

// apply returns a new vector that holds instruction(operands…).
func (m *machine) apply(instruction func(...op.Op), operands ...op.Op) vector {
	v := m.vector()
	instruction(append(operands, v)...)
	return v
}

// In these, only the last operand may be in memory.
func (m *machine) load(a op.Op) vector   { return m.apply(m.VMOVUPD, a) }
func (m *machine) splat(a op.Mem) vector { return m.apply(m.VBROADCASTSD, a) }
func (m *machine) add(a, b op.Op) vector { return m.apply(m.VADDPD, b, a) }
func (m *machine) sub(a, b op.Op) vector { return m.apply(m.VSUBPD, b, a) }
func (m *machine) mul(a, b op.Op) vector { return m.apply(m.VMULPD, b, a) }

// accumulate adds a·b to sum, deduct subtracts it, and horner sets value to value·x + c.
func (m *machine) accumulate(sum, a, b op.Op) { m.VFMADD231PD(b, a, sum) }
func (m *machine) deduct(sum, a, b op.Op)     { m.VFNMADD231PD(b, a, sum) }
func (m *machine) horner(value, x, c op.Op)   { m.VFMADD213PD(c, x, value) }

func (m *machine) zero() vector {
	v := m.vector()
	m.VXORPD(v, v, v)
	return v
}

// narrow adds the halves of a vector of eight, and leaves one of four alone.
func (m *machine) narrow(v vector) vector {
	if m.lanes == clusterSize {
		return v
	}
	half := m.YMM()
	m.VEXTRACTF64X4(op.U8(1), v, half)
	m.VADDPD(v.AsY(), half, half)
	return half
}

// pairSums returns (a₀ + a₁, b₀ + b₁, a₂ + a₃, b₂ + b₃).
func (m *machine) pairSums(a, b vector) vector {
	sums := m.YMM()
	m.VHADDPD(b, a, sums)
	return sums
}

// totals returns the sums across each of four vectors, which lie one after the other in memory.
func (m *machine) totals(first op.Mem) vector {
	var pairs [2]vector
	for i := range pairs {
		a := m.narrow(m.load(first.Offset(2 * i * broadcastBytes)))
		b := m.narrow(m.load(first.Offset((2*i + 1) * broadcastBytes)))
		pairs[i] = m.pairSums(a, b)
	}
	crossed := m.YMM()
	m.VPERM2F128(op.U8(0x21), pairs[1], pairs[0], crossed)
	m.VBLENDPD(op.U8(0x0c), pairs[1], pairs[0], pairs[0])
	m.VADDPD(crossed, pairs[0], crossed)
	return crossed
}

// between returns a function that keeps the lanes of its argument where lo < v < hi. It takes the instructions of one precision.
func (m *machine) between(v vector, lo, hi op.Mem, compare, and func(...op.Op), moveMasked func(from, mask, to op.Op)) func(op.Op) vector {
	const less, greater = op.U8(0x11), op.U8(0x1e)
	if m.lanes == 8 {
		mask := m.K()
		compare(less, hi, v, mask)
		compare(greater, lo, v, mask, mask)
		return func(a op.Op) vector {
			kept := m.vector()
			moveMasked(a, mask, kept)
			return kept
		}
	}
	mask := m.apply(and, m.apply(compare, less, hi, v), m.apply(compare, greater, lo, v))
	return func(a op.Op) vector { return m.apply(and, a, mask) }
}
