package ewald

import (
	"dropflow/internal/geometry/curve"
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/numerics/fft"
)

// stretch is the flow u = u₁ + iu₂ of the mode k_y = 0 over some length of x, starting from rest: its slope
// and value at the end, and its integral. Passing a row, u jumps by −(C + iB) and its slope by −iφ₂.
type stretch struct {
	length                 float64
	slope, value, integral complex128
}

// then returns the two stretches, one after the other.
func (s stretch) then(next stretch) stretch {
	d := next.length
	return stretch{s.length + d, s.slope + next.slope, s.value + curve.Scale(d, s.slope) + next.value,
		s.integral + curve.Scale(d, s.value+curve.Scale(d/2, s.slope)) + next.integral}
}

// periodic returns the coefficients of the quadratic that makes a whole period's flow periodic, with mean zero.
// This is the case k_y = 0 of method.md, "On many ranks".
func (s stretch) periodic() (c [3]complex128) {
	L := s.length
	c[2] = curve.Scale(-0.5/L, s.slope)
	c[1] = curve.Scale(-1/L, s.value) - curve.Scale(L, c[2])
	c[0] = curve.Scale(-1/L, s.integral) - curve.Scale(L/2, c[1]) - curve.Scale(L*L/3, c[2])
	return c
}

// meanFlow joins the slabs' modes k_y = 0, which never decay, in one gather.
type meanFlow struct {
	*slabSum
	spacing float64
	// The symbol divides by the window's transform twice, which turns a quadratic u into gain·(u − variance·u″).
	gain, variance float64

	onward, short stretch   // up to the next slab, and round the short period
	shared        []float64 // by rank, the integral, value and slope of its stretch; the slope is imaginary
}

func newMeanFlow(s *slabSum) *meanFlow {
	d := s.design
	h, half := 1/d.nodeDensity()[0], float64(d.Support)/2
	integral, variance := d.window.transform(d.Support)(0), d.window.variance(d.Support, 0)
	return &meanFlow{slabSum: s, spacing: h, gain: d.deconvolution(1)(0) / square(half*integral), variance: square(h*half) * variance}
}

func (m *meanFlow) measure(planes fft.Planes) {
	start, next := m.own.lo, m.ring.at(m.place+1).lo
	m.onward = m.march(start, next, planes)
	m.short = m.onward.then(m.march(next, start+m.local.Rows, planes))
}

func (m *meanFlow) march(lo, hi int, planes fft.Planes) (s stretch) {
	for row := lo; row < hi; row++ {
		r := m.sources(row, planes)
		if r.a != nil {
			s.value -= complex(real(r.trace[0])/2, real(r.b[0]))
		}
		if r.f2 != nil {
			s.slope -= timesI(r.f2[0])
		}
		s = s.then(stretch{length: m.spacing})
	}
	return s
}

// sharedFloats is the length of a rank's part of what is shared.
const sharedFloats = 5

// share gives all ranks every slab's stretch. It is collective.
func (m *meanFlow) share() {
	m.shared = buffer.Resized(m.shared, sharedFloats*m.comm.Size())
	s := m.onward
	copy(m.shared[sharedFloats*m.comm.Rank():], []float64{real(s.integral), imag(s.integral), real(s.value), imag(s.value), imag(s.slope)})
	m.comm.Gather(m.shared)
}

// correct adds to the results what closes the true period, less what closed the short one.
func (m *meanFlow) correct() {
	var whole stretch
	slabs := m.ring.slabs
	for _, part := range [...][2]int{{m.place, len(slabs)}, {0, m.place}} {
		for i := part[0]; i < part[1]; i++ {
			next, v := slabs[0].lo+m.ring.rows, m.shared[sharedFloats*slabs[i].rank:][:sharedFloats]
			if i+1 < len(slabs) {
				next = slabs[i+1].lo
			}
			whole = whole.then(stretch{float64(next-slabs[i].lo) * m.spacing, complex(0, v[4]), complex(v[2], v[3]), complex(v[0], v[1])})
		}
	}
	c := whole.periodic()
	for power, wrong := range m.short.periodic() {
		c[power] = curve.Scale(m.gain, c[power]-wrong)
	}
	c[0] -= curve.Scale(2*m.variance, c[2])
	s, margin := m.own, m.design.windowReach()
	for row := s.lo - margin; row <= s.hi+margin; row++ {
		x := float64(row-s.lo) * m.spacing
		u := c[0] + curve.Scale(x, c[1]+curve.Scale(x, c[2]))
		m.modes(row, 0)[0] += complex(real(u), 0)
		m.modes(row, 1)[0] += complex(imag(u), 0)
	}
}
