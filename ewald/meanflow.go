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

// meanFlow joins the slabs' modes k_y = 0, which never decay, in one reduction.
type meanFlow struct {
	*slabSum
	spacing float64
	// The symbol divides by the window's transform twice, which turns a quadratic u into gain·(u − variance·u″).
	gain, variance float64

	onward, short stretch   // up to the next slab, and round the short period
	shared        []float64 // the sum of the slabs' integrals; then each one's value; then each one's slope, which is imaginary
}

func newMeanFlow(s *slabSum) *meanFlow {
	d := s.design
	h, half := 1/d.nodeDensity()[0], float64(d.Support)/2
	integral, variance := d.window.growth(d.Support)(0)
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

// parts returns the parts of what is shared.
func (m *meanFlow) parts() (integral *complex128, values []complex128, slopes []float64) {
	end := 2 + 2*len(m.ring.slabs)
	return &buffer.Complexes(m.shared)[0], buffer.Complexes(m.shared[2:end]), m.shared[end:]
}

// share gives all ranks every slab's stretch. It is collective.
func (m *meanFlow) share() {
	m.shared = buffer.Resized(m.shared, 2+3*len(m.ring.slabs))
	clear(m.shared)
	if integral, values, slopes := m.parts(); m.place >= 0 {
		*integral, values[m.place], slopes[m.place] = m.onward.integral, m.onward.value, imag(m.onward.slope)
	}
	m.comm.Sum(m.shared)
}

// correct adds to the results what closes the true period, less what closed the short one.
func (m *meanFlow) correct() {
	integral, values, slopes := m.parts()
	whole := stretch{integral: *integral}
	for i := m.place; i < m.place+len(values); i++ {
		rows, k := m.ring.at(i+1).lo-m.ring.at(i).lo, i%len(values)
		whole = whole.then(stretch{length: float64(rows) * m.spacing, slope: complex(0, slopes[k]), value: values[k]})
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
