package main

import (
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A cluster in single precision has two more fields.
const (
	xRest = clusterFields + iota
	yRest
	singleFields
)

const (
	singleLaneBytes = 4 * clusterSize
	logTerms        = 6
)

// singlePairs is one vector of the sixteen pairs of two clusters. AVX2 needs two such parts.
type singlePairs struct {
	*machine
	batch, cluster     reg.Register
	part               int
	atTarget, atSource [2]vector
}

func (s *singlePairs) constant(name string) op.Mem { return field(s.batch, "singleBatch_"+name) }

// inPart addresses this part's lanes of entry i of an array of broadcasts.
func (s *singlePairs) inPart(name string, i int) op.Mem {
	return s.constant(name).Offset(i*broadcastBytes + s.part*8*s.lanes)
}

// source repeats a field of the cluster across a vector.
func (s *singlePairs) source(which int) vector {
	if s.lanes == 8 {
		return s.apply(s.VBROADCASTF32X4, at(s.cluster).Offset(which*singleLaneBytes))
	}
	v := s.vector()
	s.VBROADCASTF128(at(s.cluster).Offset(which*singleLaneBytes), v)
	return v
}

func (s *singlePairs) plus(a, b op.Op) vector  { return s.apply(s.VADDPS, b, a) }
func (s *singlePairs) minus(a, b op.Op) vector { return s.apply(s.VSUBPS, b, a) }
func (s *singlePairs) times(a, b op.Op) vector { return s.apply(s.VMULPS, b, a) }

func (s *singlePairs) eachPart(body func()) {
	for s.part = 0; s.part < 8/s.lanes; s.part++ {
		body()
	}
}

func (s *singlePairs) seek(clusters, k reg.Register) {
	s.cluster = s.GP64()
	s.IMUL3Q(op.U32(singleFields*singleLaneBytes), k, s.cluster)
	s.ADDQ(clusters, s.cluster)
}

func (m *machine) single(name string, stokeslet, stresslet bool) {
	m.begin(name, "(b *singleBatch, clusters []singleCluster, neighbours []int32, sums []clusterSum, first, k int)")
	s := &singlePairs{machine: m, batch: m.argument("b")}
	clusters, neighbours, sums, first, k := m.data("clusters"), m.data("neighbours"), m.data("sums"), m.argument("first"), m.argument("k")
	last, end := m.length("sums"), m.integer(s.constant("terms"))
	m.DECQ(last)
	m.IMUL3Q(op.U32(3*broadcastBytes), end, end)
	m.ADDQ(s.batch, end)
	s.seek(clusters, k)
	m.SUBQ(first, k)
	s.eachPart(func() {
		lanes := m.load(s.inPart("targetOfLane", 0))
		for which := range singleFields {
			m.VMOVUPS(m.apply(m.VPERMPS, s.source(which), lanes), s.inPart("target", which))
		}
		for component := range 2 {
			m.VMOVUPS(m.zero(), s.inPart("totals", component))
		}
	})
	m.loop(m.length("neighbours"), 1, func(i reg.Register) {
		j := m.GP64()
		m.MOVLQSX(at(neighbours).Idx(i, 4), j)
		s.seek(clusters, j)
		s.atSource = [2]vector{m.zero(), m.zero()}
		s.eachPart(func() { s.interact(end, stokeslet, stresslet) })
		m.SUBQ(first, j)
		m.CMPQ(j, last)
		m.CMOVQHI(last, j)
		m.CMPQ(j, k)
		m.CMOVQEQ(last, j)
		s.addTo(sums, j, s.sourceTotals())
	})
	s.addTo(sums, k, s.targetTotals())
}

// interact takes the signs of r = source − target, which lets the target's coordinates be memory operands.
func (s *singlePairs) interact(end reg.Register, stokeslet, stresslet bool) {
	difference := func(which, rest int) vector {
		return s.plus(s.minus(s.source(which), s.inPart("target", which)), s.minus(s.source(rest), s.inPart("target", rest)))
	}
	dx, dy := difference(x, xRest), difference(y, yRest)
	dx2 := s.times(dx, dx)
	rho := s.load(dx2)
	s.VFMADD231PS(dy, dy, rho)
	inverse := s.apply(s.VDIVPS, rho, s.load(s.constant("one")))
	e, isotropic, decline := s.polynomials(rho, end, stokeslet, stresslet)
	if stokeslet {
		s.addLogarithm(isotropic, rho)
	}
	keep := s.between(rho, s.constant("nearest2"), s.constant("cutoff2"), s.VCMPPS, s.VANDPS, s.VMOVUPS_Z)
	e, inverse = keep(e), keep(inverse)
	if stokeslet {
		isotropic = keep(isotropic)
	}
	if stresslet {
		decline = keep(decline)
	}
	eOverRho, cos2 := s.times(e, inverse), s.times(dx2, inverse)
	s.atTarget = [2]vector{s.load(s.inPart("totals", 0)), s.load(s.inPart("totals", 1))}
	if stokeslet {
		yy := s.plus(isotropic, e)
		s.VFMADD231PS(e, cos2, isotropic)
		s.VFNMADD231PS(e, cos2, yy)
		xy := s.times(s.times(dx, dy), eOverRho)
		s.both(fx, [2]vector{isotropic, xy}, [2]bool{}, false)
		s.both(fy, [2]vector{xy, yy}, [2]bool{}, false)
	}
	if stresslet {
		linear, cubic := s.minus(decline, eOverRho), s.plus(decline, eOverRho)
		s.VFMSUB132PS(s.constant("four"), s.load(s.constant("one")), cos2)
		overY := s.times(cubic, cos2) // q_y/y
		overX := s.load(overY)        // q_x/x
		s.VFNMADD231PS(s.constant("two"), cubic, overX)
		px, py := s.times(linear, dx), s.times(linear, dy)
		s.both(trace, [2]vector{px, py}, [2]bool{true, true}, true)
		differenceX, differenceY := s.load(px), s.load(py)
		s.VFNMADD231PS(overX, dx, differenceX)
		s.VFMADD231PS(overX, dx, px)
		s.VFNMADD231PS(overY, dy, differenceY)
		s.VFMADD231PS(overY, dy, py)
		s.both(a, [2]vector{differenceX, py}, [2]bool{true, false}, true)
		s.both(b, [2]vector{differenceY, px}, [2]bool{true, true}, true)
	}
	for component, total := range s.atTarget {
		s.VMOVUPS(total, s.inPart("totals", component))
	}
}

// both applies the kernel's column for one field both ways. An odd kernel gives the sources the opposite sign.
func (s *singlePairs) both(which int, column [2]vector, negative [2]bool, odd bool) {
	accumulate := map[bool]func(...op.Op){false: s.VFMADD231PS, true: s.VFNMADD231PS}
	strength := s.source(which)
	for component, entry := range column {
		accumulate[negative[component]](strength, entry, s.atTarget[component])
		accumulate[negative[component] != odd](s.inPart("target", which), entry, s.atSource[component])
	}
}

// polynomials returns nil for those that the kernels do not need.
func (s *singlePairs) polynomials(rho vector, end reg.Register, stokeslet, stresslet bool) (e, smooth, decline vector) {
	t, row := s.load(s.constant("toUnit")), s.integer(s.batch)
	s.VFMSUB213PS(s.constant("one"), rho, t) // beyond the cutoff this may overflow later; it is masked
	var values [3]vector
	each := func(body func(which int, coefficient op.Mem)) {
		for which, needed := range [3]bool{true, stokeslet, stresslet} {
			if needed {
				body(which, field(row, "singleBatch_polynomials").Offset(which*broadcastBytes))
			}
		}
		s.ADDQ(op.U32(3*broadcastBytes), row)
	}
	each(func(which int, coefficient op.Mem) { values[which] = s.load(coefficient) })
	horner := s.label()
	s.Label(horner)
	each(func(which int, coefficient op.Mem) { s.VFMADD213PS(coefficient, t, values[which]) })
	s.CMPQ(row, end)
	s.JB(op.LabelRef(horner))
	return values[0], values[1], values[2]
}

func (s *singlePairs) addLogarithm(sum, rho vector) {
	const mantissaBits = op.U8(23)
	bits := s.apply(s.VPSUBD, s.constant("rootHalf"), rho)
	mantissa := s.apply(s.VPADDD, s.constant("rootHalf"), s.apply(s.VANDPS, s.constant("mantissaMask"), bits))
	value := s.load(s.constant("logarithm"))
	for i := 1; i < logTerms; i++ {
		s.VFMADD213PS(s.constant("logarithm").Offset(i*broadcastBytes), mantissa, value)
	}
	s.VFMADD231PS(s.constant("perExponent"), s.apply(s.VCVTDQ2PS, s.apply(s.VPSRAD, mantissaBits, bits)), value)
	s.VADDPS(value, sum, sum)
}

// sourceTotals sums over the targets, and returns the four sources' x and then their y.
func (s *singlePairs) sourceTotals() vector {
	u := s.atSource
	if s.lanes == 8 {
		for component, v := range s.atSource {
			u[component] = s.YMM()
			s.VEXTRACTF64X4(op.U8(1), v, u[component])
			s.VADDPS(v.AsY(), u[component], u[component])
		}
	}
	crossed, straight := s.YMM(), s.YMM()
	s.VPERM2F128(op.U8(0x21), u[1], u[0], crossed)
	s.VBLENDPS(op.U8(0xf0), u[1], u[0], straight)
	s.VADDPS(crossed, straight, straight)
	return straight
}

// targetTotals does the same for the targets.
func (s *singlePairs) targetTotals() vector {
	u, order := [2]vector{s.YMM(), s.YMM()}, s.YMM()
	for component, v := range u {
		total := s.constant("totals").Offset(component * broadcastBytes)
		s.VMOVUPS(total, v)
		s.VHADDPS(total.Offset(broadcastBytes/2), v, v)
	}
	s.VHADDPS(u[1], u[0], u[0])
	s.VMOVUPS(s.constant("inOrder"), order)
	s.VPERMPS(u[0], order, u[0])
	return u[0]
}

// addTo adds totals to sums[k] in double precision, and spoils k.
func (s *singlePairs) addTo(sums, k reg.Register, totals vector) {
	s.SHLQ(op.U8(6), k)
	parts := []op.Op{totals}
	if s.lanes == 4 {
		parts = []op.Op{totals.AsX(), s.XMM()}
		s.VEXTRACTF128(op.U8(1), totals, parts[1])
	}
	for i, part := range parts {
		sum := at(sums).Idx(k, 1).Offset(i * laneBytes)
		s.VMOVUPD(s.add(s.apply(s.VCVTPS2PD, part), sum), sum)
	}
}
