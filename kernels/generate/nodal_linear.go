package main

import (
	"github.com/mmcloughlin/avo/attr"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func (m *machine) addScaled() {
	m.begin("addScaled", "(dst *Vectors, weights *Reals, values *Vectors)")
	dst, weights, values := m.pointer("dst"), m.pointer("weights"), m.pointer("values")
	m.byFours(func(i reg.Register) {
		for k, w := range m.doubled(weights.Idx(i, 1)) {
			sum := dst.Idx(i, 2).Offset(k * vectorBytes)
			m.horner(w, m.load(values.Idx(i, 2).Offset(k*vectorBytes)), sum)
			m.VMOVUPD(w, sum)
		}
	})
}

// addProduct sums the real and the imaginary parts apart, and interleaves them at the end.
func (m *machine) addProduct() {
	m.begin("addProduct", "(dst *Vectors, columns *Matrix, values *Vectors)")
	dst, columns, values := m.pointer("dst"), m.pointer("columns"), m.pointer("values")
	xs, ys := m.zeros(4), m.zeros(4)
	m.loop(op.U32(vectorsBytes), 16, func(j reg.Register) {
		x, y := m.splat(values.Idx(j, 1)), m.splat(values.Idx(j, 1).Offset(8))
		for k := range xs {
			column := m.load(columns.Idx(j, 8).Offset(k * vectorBytes))
			m.accumulate(xs[k], x, column)
			m.accumulate(ys[k], y, column)
		}
	})
	for k := range xs {
		even, odd := m.apply(m.VUNPCKLPD, ys[k], xs[k]), m.apply(m.VUNPCKHPD, ys[k], xs[k])
		for half, choice := range []op.U8{0x20, 0x31} {
			pair, sum := m.YMM(), dst.Offset((2*k+half)*vectorBytes)
			m.VPERM2F128(choice, odd, even, pair)
			m.VMOVUPD(m.add(pair, sum), sum)
		}
	}
}

func (m *machine) realProduct() {
	m.begin("realProduct", "(dst *Reals, columns *Matrix, values *Reals)")
	dst, columns, values := m.pointer("dst"), m.pointer("columns"), m.pointer("values")
	sums := m.zeros(8) // of the even columns and of the odd ones
	m.loop(op.U32(realsBytes), 16, func(j reg.Register) {
		for odd := range 2 {
			x := m.splat(values.Idx(j, 1).Offset(8 * odd))
			for k := 4 * odd; k < 4*odd+4; k++ {
				m.accumulate(sums[k], x, columns.Offset(k*vectorBytes))
			}
		}
		m.ADDQ(op.U32(2*realsBytes), columns.Base)
	})
	for k := range 4 {
		m.VMOVUPD(m.add(sums[k], sums[k+4]), dst.Offset(k*vectorBytes))
	}
}

func (m *machine) combine() {
	m.begin("combine", "(sum *complex128, weights *Reals, values *Vectors)")
	weights, values, sums := m.pointer("weights"), m.pointer("values"), m.zeros(2)
	m.byFours(func(i reg.Register) {
		for k, w := range m.doubled(weights.Idx(i, 1)) {
			m.accumulate(sums[k], w, values.Idx(i, 2).Offset(k*vectorBytes))
		}
	})
	m.VMOVUPD(m.total(m.add(sums[0], sums[1])), m.pointer("sum"))
}

// nearest writes each node's number into the last four bits of its squared distance, so that the least brings it along.
func (m *machine) nearest() {
	m.begin("nearest", "(points *Vectors, x, y float64) int")
	m.StaticGlobal("pairedOrder")
	m.DataAttributes(attr.RODATA | attr.NOPTR)
	for j := range nodes {
		m.AppendDatum(op.U64(j&^3 + [...]int{0, 2, 1, 3}[j%4]))
	}
	order := op.NewDataAddr(op.NewStaticSymbol("pairedOrder"), 0)
	points, z, mask := m.pointer("points"), m.apply(m.VUNPCKLPD, m.scalar("y", 16), m.scalar("x", 8)), m.bits(^uint64(nodes-1))
	var keys [4]vector
	for k := range keys {
		a, b := m.sub(z, points.Offset(2*k*vectorBytes)), m.sub(z, points.Offset((2*k+1)*vectorBytes))
		keys[k] = m.apply(m.VORPD, order.Offset(k*vectorBytes), m.apply(m.VANDPD, mask, m.pairSums(m.mul(a, a), m.mul(b, b))))
	}
	least := m.apply(m.VMINPD, m.apply(m.VMINPD, keys[0], keys[1]), m.apply(m.VMINPD, keys[2], keys[3]))
	least = m.apply(m.VMINPD, least, m.swap(least))
	half, node := m.upper(least), m.GP64()
	m.VMINPD(least.AsX(), half, half)
	m.VMOVQ(half, node)
	m.ANDQ(op.U8(nodes-1), node)
	m.Store(node, m.ReturnIndex(0))
}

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
}
