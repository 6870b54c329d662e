package main

import (
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The fields of a cluster, in order.
const (
	x = iota
	y
	a
	b
	trace
	fx
	fy
	clusterFields
)

func sourceArray(batch reg.Register, which int) op.Mem {
	return field(batch, "batch_"+[...]string{"x", "y", "a", "b", "trace", "fx", "fy"}[which])
}

// eachListed loops over batch.list. slot counts floats, so it is also the entry's offset in bytes.
func (m *machine) eachListed(batch reg.Register, body func(slot, k reg.Register)) {
	slots := m.argument("count")
	m.SHLQ(op.U8(2), slots)
	m.loop(slots, clusterSize, func(slot reg.Register) {
		k := m.GP64()
		m.MOVLQSX(field(batch, "batch_list").Idx(slot, 1), k)
		body(slot, k)
	})
}

func (m *machine) collect() {
	m.begin("collect", "(b *batch, clusters []cluster, count int)")
	batch, clusters, zero := m.argument("b"), m.data("clusters"), m.YMM()
	m.VXORPD(zero, zero, zero)
	m.eachListed(batch, func(slot, k reg.Register) {
		m.IMUL3Q(op.U32(clusterFields*laneBytes), k, k)
		for which := range clusterFields {
			v := m.YMM()
			m.VMOVUPD(at(clusters).Idx(k, 1).Offset(which*laneBytes), v)
			m.VMOVUPD(v, sourceArray(batch, which).Idx(slot, 8))
		}
		m.VMOVUPD(zero, field(batch, "batch_ux").Idx(slot, 8))
		m.VMOVUPD(zero, field(batch, "batch_uy").Idx(slot, 8))
	})
}

func (m *machine) deposit() {
	m.begin("deposit", "(b *batch, sums []clusterSum, first, count int)")
	batch, sums, last, first := m.argument("b"), m.data("sums"), m.length("sums"), m.argument("first")
	m.DECQ(last)
	m.eachListed(batch, func(slot, k reg.Register) {
		m.SUBQ(first, k)
		m.CMPQ(k, last)
		m.CMOVQHI(last, k)
		m.SHLQ(op.U8(6), k)
		for component, name := range []string{"batch_ux", "batch_uy"} {
			v, sum := m.YMM(), at(sums).Idx(k, 1).Offset(component*laneBytes)
			m.VMOVUPD(field(batch, name).Idx(slot, 8), v)
			m.VADDPD(sum, v, v)
			m.VMOVUPD(v, sum)
		}
	})
}

// pairCursor addresses the arrays of a batch inside the loops over targets and sources.
type pairCursor struct {
	batch, row, j reg.Register // row is batch moved on to the current target's pairs
}

func (c pairCursor) constant(name string) op.Mem { return field(c.batch, "batch_"+name) }
func (c pairCursor) pair(name string) op.Mem     { return field(c.row, "batch_"+name).Idx(c.j, 8) }
func (c pairCursor) source(which int) op.Mem     { return sourceArray(c.batch, which).Idx(c.j, 8) }
func (c pairCursor) target(which int) op.Mem {
	return c.constant("target").Offset(which * broadcastBytes)
}

func (m *machine) distances(name string, withLog bool) {
	m.begin(name, "(b *batch, target *cluster, n int)")
	c := pairCursor{batch: m.argument("b"), row: m.argument("b")}
	target, n := m.argument("target"), m.argument("n")
	one, toUnit := m.load(c.constant("one")), m.load(c.constant("toUnit"))
	m.loop(op.U32(clusterSize), 1, func(i reg.Register) {
		tx, ty := m.splat(at(target).Idx(i, 8)), m.splat(at(target).Idx(i, 8).Offset(laneBytes))
		m.loop(n, m.lanes, func(j reg.Register) {
			c.j = j
			dx, dy := m.sub(tx, c.source(x)), m.sub(ty, c.source(y))
			rho := m.mul(dx, dx)
			m.accumulate(rho, dy, dy)
			m.VMOVUPD(rho, c.pair("rho"))
			if withLog {
				bits := m.apply(m.VPADDQ, c.constant("logBias"), rho)
				biased := m.apply(m.VORPD, c.constant("twoTo52"), m.apply(m.VPSRLQ, op.U8(52), bits))
				m.VMOVUPD(m.sub(biased, c.constant("exponentBias")), c.pair("exponent"))
				mantissa := m.apply(m.VPADDQ, c.constant("rootHalf"), m.apply(m.VANDPD, c.constant("logMask"), bits))
				m.VMOVUPD(m.sub(mantissa, c.constant("centre")), c.pair("mantissa"))
			}
			m.VFMSUB213PD(one, toUnit, rho) // beyond the cutoff this may overflow later; it is masked
			m.VMOVUPD(rho, c.pair("gaussian"))
		})
		m.LEAQ(at(c.row).Idx(n, 8), c.row)
	})
}

// polynomial runs eight chains of Horner's rule at once, to cover the latency of two FMA units.
func (m *machine) polynomial() {
	const chains = 8
	m.begin("polynomial", "(dst, src []float64, coefficients []float64, squarings int)")
	dst, src, n := m.data("dst"), m.data("src"), m.length("src")
	coefficients, degree, squarings := m.data("coefficients"), m.length("coefficients"), m.argument("squarings")
	m.DECQ(degree)
	m.loop(n, chains*m.lanes, func(i reg.Register) {
		var values [chains]vector
		var arguments [chains]op.Op
		for k := range chains {
			values[k], arguments[k] = m.splat(at(coefficients)), at(src).Idx(i, 8).Offset(8*k*m.lanes)
			if m.lanes == 8 || k < chains-1 { // AVX2 is one register short
				arguments[k] = m.load(arguments[k])
			}
		}
		m.loop(degree, 1, func(power reg.Register) {
			c := m.splat(at(coefficients).Idx(power, 8).Offset(8))
			for k, v := range values {
				m.VFMADD132PD(arguments[k], c, v)
			}
		})
		done := m.label()
		m.TESTQ(squarings, squarings)
		m.JZ(op.LabelRef(done))
		m.loop(squarings, 1, func(reg.Register) {
			for _, v := range values {
				m.VMULPD(v, v, v)
			}
		})
		m.Label(done)
		for k, v := range values {
			m.VMOVUPD(v, at(dst).Idx(i, 8).Offset(8*k*m.lanes))
		}
	})
}

// pairTerms is what the two kernels share, and the velocities that they add to.
type pairTerms struct {
	pairCursor
	dx, dy, e, eOverRho, cos2 vector // cos2 = x²/r²
	atTarget, atSource        [2]vector
}

// A decline returns −de/d(r²) for one split, zero in the lanes that are not kept.
type decline func(t pairTerms, keep func(op.Op) vector) vector

func (m *machine) hasimotoDecline(t pairTerms, _ func(op.Op) vector) vector {
	return m.mul(t.e, t.constant("xi2"))
}

func (m *machine) prolateDecline(t pairTerms, keep func(op.Op) vector) vector {
	return keep(t.pair("decline"))
}

// interact leaves the stresslet out if its decline is nil.
func (m *machine) interact(name string, stokeslet bool, stresslet decline) {
	m.begin(name, "(b *batch, target *cluster, sum *clusterSum, n int)")
	t := pairTerms{pairCursor: pairCursor{batch: m.argument("b"), row: m.argument("b")}}
	target, n := m.argument("target"), m.argument("n")
	totals := m.GP64()
	m.LEAQ(t.constant("totals"), totals)
	m.loop(op.U32(clusterSize), 1, func(i reg.Register) {
		for which := range clusterFields {
			m.VMOVUPD(m.splat(at(target).Idx(i, 8).Offset(which*laneBytes)), t.target(which))
		}
		t.atTarget = [2]vector{m.zero(), m.zero()}
		m.loop(n, m.lanes, func(j reg.Register) {
			t.j = j
			rho := m.load(t.pair("rho"))
			keep := m.between(rho, t.constant("zero"), t.constant("cutoff2"), m.VCMPPD, m.VANDPD, m.VMOVUPD_Z)
			inverse := keep(m.apply(m.VDIVPD, rho, m.load(t.constant("one"))))
			t.dx, t.dy = m.sub(m.load(t.target(x)), t.source(x)), m.sub(m.load(t.target(y)), t.source(y))
			t.e = keep(t.pair("gaussian"))
			t.eOverRho, t.cos2 = m.mul(t.e, inverse), m.mul(m.mul(t.dx, t.dx), inverse)
			t.atSource = [2]vector{m.load(t.constant("ux").Idx(j, 8)), m.load(t.constant("uy").Idx(j, 8))}
			if stokeslet {
				m.stokeslet(t, keep)
			}
			if stresslet != nil {
				m.stresslet(t, stresslet(t, keep))
			}
			m.VMOVUPD(t.atSource[0], t.constant("ux").Idx(j, 8))
			m.VMOVUPD(t.atSource[1], t.constant("uy").Idx(j, 8))
		})
		m.VMOVUPD(t.atTarget[0], at(totals))
		m.VMOVUPD(t.atTarget[1], at(totals).Offset(clusterSize*broadcastBytes))
		m.ADDQ(op.U32(broadcastBytes), totals)
		m.LEAQ(at(t.row).Idx(n, 8), t.row)
	})
	sum := m.argument("sum")
	for component := range 2 {
		v := m.totals(t.constant("totals").Offset(component * clusterSize * broadcastBytes))
		m.VADDPD(at(sum).Offset(component*laneBytes), v, v)
		m.VMOVUPD(v, at(sum).Offset(component*laneBytes))
	}
}

func (m *machine) stokeslet(t pairTerms, keep func(op.Op) vector) {
	both := func(component int, entry vector, which int) {
		m.accumulate(t.atTarget[component], entry, t.source(which))
		m.accumulate(t.atSource[component], entry, t.target(which))
	}
	isotropic := m.add(m.load(t.pair("smooth")), t.pair("mantissa"))
	m.accumulate(isotropic, m.load(t.pair("exponent")), t.constant("perExponent"))
	xx := keep(isotropic)
	yy := m.add(xx, t.e)
	m.accumulate(xx, t.e, t.cos2)
	m.deduct(yy, t.e, t.cos2)
	both(0, xx, fx)
	both(1, yy, fy)
	xy := m.mul(m.mul(t.dx, t.dy), t.eOverRho)
	both(0, xy, fy)
	both(1, xy, fx)
}

func (m *machine) stresslet(t pairTerms, screened vector) {
	linear, cubic := m.sub(screened, t.eOverRho), m.add(screened, t.eOverRho)
	m.VFMSUB132PD(t.constant("four"), m.load(t.constant("one")), t.cos2)
	overY := m.mul(cubic, t.cos2) // q_y/y
	overX := m.load(overY)        // q_x/x
	m.deduct(overX, cubic, t.constant("two"))

	// The kernel is odd, so the sources get the opposite of the target's term.
	both := func(component int, entry vector, which int, toTarget, toSource func(sum, a, b op.Op)) {
		toTarget(t.atTarget[component], entry, t.source(which))
		toSource(t.atSource[component], entry, t.target(which))
	}
	plus, minus := m.accumulate, m.deduct
	px, py := m.mul(linear, t.dx), m.mul(linear, t.dy)
	both(0, px, trace, plus, minus)
	both(1, py, trace, plus, minus)
	differenceX, differenceY := m.load(px), m.load(py)
	minus(differenceX, overX, t.dx)
	plus(px, overX, t.dx)
	minus(differenceY, overY, t.dy)
	plus(py, overY, t.dy)
	both(0, differenceX, a, plus, minus)
	both(1, px, b, plus, minus)
	both(0, differenceY, b, plus, minus)
	both(1, py, a, minus, plus)
}
