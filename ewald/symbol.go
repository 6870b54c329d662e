package ewald

import (
	"math"

	"dropflow/internal/numerics/buffer"
	"dropflow/internal/numerics/fft"
	"dropflow/internal/numerics/prolate"
)

// symbol is the k-space part of the two kernels, with the window divided out twice.
type symbol struct {
	design         design
	spacing        [2]float64 // of the wavenumbers
	deconvolutions [2]func(k float64) float64
	prolate        *prolate.Split // nil for Hasimoto's split
	turns          float64        // the skew over the period that it lies along
	// scales is γ̂ times the deconvolutions, for each line that this rank has met at this skew, at First·Modes + Ky.
	scales [][]float64
}

func newSymbol(d design) *symbol {
	s := &symbol{design: d, scales: make([][]float64, d.shape.Split*d.shape.Modes)}
	if d.bandwidth > 0 {
		s.prolate = prolate.New(d.bandwidth)
	}
	for axis, side := range d.box {
		s.spacing[axis], s.deconvolutions[axis] = 2*math.Pi/side, d.deconvolution(axis)
	}
	return s
}

func (s *symbol) setSkew(turns float64) {
	if turns != s.turns {
		s.turns = turns
		for line := range s.scales {
			s.scales[line] = s.scales[line][:0]
		}
	}
}

// lag returns by how much the k₁ of a line fall short of whole multiples of their spacing.
func (s *symbol) lag(line *fft.Line) float64 { return fft.Lag(line.Ky, s.turns) * s.spacing[0] }

// screening returns γ̂, given k².
func (s *symbol) screening(kSquared float64) float64 {
	switch x := kSquared / square(s.design.largestK); {
	case x > 1:
		return 0
	case s.prolate != nil:
		return s.prolate.Screening(math.Sqrt(x))
	}
	x := kSquared / square(2*s.design.Xi)
	return (1 + x) * math.Exp(-x)
}

// deconvolution returns h/(M Ŵ(k)²), for an axis of M nodes that are h apart.
// It undoes spreading and gathering, as in the spectral Ewald method of Lindbo and Tornberg (2010).
func (d *design) deconvolution(axis int) func(k float64) float64 {
	nodes, transform := float64(d.Grid[axis]), d.window.transform(d.Support)
	h := d.box[axis] / nodes
	halfWidth := float64(d.Support) * h / 2
	return func(k float64) float64 { return h / (nodes * square(halfWidth*transform(-square(k*halfWidth)))) }
}

// multiply turns the modes of A, B, 2C, φ₁ and φ₂ into those of the velocity:
//
//	ω = [k₁φ₂ − k₂φ₁ + i((k₁² − k₂²)B − 2k₁k₂A)]/k²
//	(u₁, u₂) = (−k₂ω + ik₁C, k₁ω + ik₂C) γ̂/k²
//
// This is the k ≠ 0 term of method.md, "The Ewald sum".
func (s *symbol) multiply(line *fft.Line) {
	rows, k2 := s.design.Grid[0], float64(line.Ky)*s.spacing[1]
	largest := min(int((math.Sqrt(max(square(s.design.largestK)-k2*k2, 0))+math.Abs(s.lag(line)))/s.spacing[0]), rows/2-1)
	// Entry j has index First + j·Step: positive up to lo, and negative from hi on.
	lo, hi := (largest-line.First+line.Step)/line.Step, min((rows-largest-line.First+line.Step-1)/line.Step, len(line.Modes[0]))
	for plane, modes := range line.Modes {
		if plane < line.Present.First || plane >= line.Present.First+line.Present.Count {
			clear(modes)
		}
	}
	first := 0
	if line.Ky == 0 && line.First == 0 {
		first = 1
	}
	scales := s.scalesOf(line, lo, hi)
	s.multiplyRange(line, first, 0, scales[first:lo])
	s.multiplyRange(line, hi, -rows, scales[lo:])
	for _, u := range line.Modes[:2] {
		clear(u[:first])
		clear(u[lo:hi])
	}
}

// scalesOf returns those of a line's entries before lo, and then from hi on.
func (s *symbol) scalesOf(line *fft.Line, lo, hi int) []float64 {
	kept := &s.scales[line.First*s.design.shape.Modes+line.Ky]
	if len(*kept) == 0 {
		*kept = buffer.Resized(*kept, lo+len(line.Modes[0])-hi)
		lag, k2 := s.lag(line), float64(line.Ky)*s.spacing[1]
		alongY := s.deconvolutions[1](k2)
		for j := range *kept {
			index := line.First + j*line.Step
			if j >= lo {
				index += (hi-lo)*line.Step - s.design.Grid[0]
			}
			k1 := float64(index)*s.spacing[0] - lag
			(*kept)[j] = s.screening(k1*k1+k2*k2) * s.deconvolutions[0](k1) * alongY
		}
	}
	return *kept
}

// multiplyRange multiplies an entry for each of the scales, from lo on. Their indices are those of the transform plus wrap.
func (s *symbol) multiplyRange(line *fft.Line, lo, wrap int, scales []float64) {
	a, k2 := line.Modes[0][lo:][:len(scales)], float64(line.Ky)*s.spacing[1]
	b, trace, f1, f2 := line.Modes[1][lo:][:len(a)], line.Modes[2][lo:][:len(a)], line.Modes[3][lo:][:len(a)], line.Modes[4][lo:][:len(a)]
	index, lag := line.First+lo*line.Step+wrap, s.lag(line)
	for j := range a {
		k1 := float64(float64(index)*s.spacing[0]) - lag
		inverse := 1 / (k1*k1 + k2*k2)
		scale := inverse * scales[j]
		stretch, shear := k1*k1-k2*k2, 2*k1*k2
		re := (k1*real(f2[j]) - k2*real(f1[j]) - stretch*imag(b[j]) + shear*imag(a[j])) * inverse
		im := (k1*imag(f2[j]) - k2*imag(f1[j]) + stretch*real(b[j]) - shear*real(a[j])) * inverse
		sourceRe, sourceIm, s1, s2 := -0.5*imag(trace[j]), 0.5*real(trace[j]), scale*k1, scale*k2
		a[j] = complex(s1*sourceRe-s2*re, s1*sourceIm-s2*im)
		b[j] = complex(s2*sourceRe+s1*re, s2*sourceIm+s1*im)
		index += line.Step
	}
}
