package ewald

import (
	"math"

	"dropflow/internal/numerics/buffer"
	"dropflow/internal/numerics/fft"
	"dropflow/internal/numerics/prolate"
)

// symbol is the k-space part of the two kernels, with the window divided out twice.
type symbol struct {
	spacing    [2]float64   // of the wavenumbers
	factors    [2][]float64 // by |index|: h/(M Ŵ(k)²), times exp(−k²/4ξ²) for Hasimoto's split
	rows       int
	largestK   float64
	inverseXi2 float64 // 1/4ξ², or 0 for the prolate split

	// The prolate screening is no product of two factors, nor is any on a skewed lattice, so it is kept for each line that this rank has met.
	prolate    *prolate.Split
	screenings [][]float64 // by First·modes + Ky; empty until the line is met at this skew
	modes      int

	turns         float64 // the skew over the period that it lies along
	deconvolution func(k1 float64) float64
}

func newSymbol(d design) *symbol {
	s := &symbol{rows: d.Grid[0], largestK: d.largestK, inverseXi2: 1 / (4 * d.Xi * d.Xi)}
	s.screenings, s.modes, s.deconvolution = make([][]float64, d.shape.Split*d.shape.Modes), d.shape.Modes, d.deconvolution(0)
	if d.bandwidth > 0 {
		s.prolate, s.inverseXi2 = prolate.New(d.bandwidth), 0
	}
	for axis, nodes := range d.Grid {
		s.spacing[axis] = 2 * math.Pi / d.box[axis]
		s.factors[axis] = make([]float64, nodes/2)
		deconvolution := d.deconvolution(axis)
		for j := range s.factors[axis] {
			k := float64(j) * s.spacing[axis]
			s.factors[axis][j] = math.Exp(-k*k*s.inverseXi2) * deconvolution(k)
		}
	}
	return s
}

// deconvolution returns h/(M Ŵ(k)²), for an axis of M nodes that are h apart.
// It undoes spreading and gathering, as in the spectral Ewald method of Lindbo and Tornberg (2010).
func (d *design) deconvolution(axis int) func(k float64) float64 {
	nodes, transform := float64(d.Grid[axis]), d.window.transform(d.Support)
	h := d.box[axis] / nodes
	halfWidth := float64(d.Support) * h / 2
	return func(k float64) float64 { return h / (nodes * square(halfWidth*transform(k*halfWidth))) }
}

// multiply turns the modes of A, B, 2C, φ₁ and φ₂ into those of the velocity:
//
//	ω = [k₁φ₂ − k₂φ₁ + i((k₁² − k₂²)B − 2k₁k₂A)]/k²
//	(u₁, u₂) = (−k₂ω + ik₁C, k₁ω + ik₂C) γ̂/k²
//
// This is the k ≠ 0 term of method.md, "The Ewald sum".
func (s *symbol) multiply(line *fft.Line) {
	n, k2 := len(line.Modes[0]), float64(line.Ky)*s.spacing[1]
	largest := min(int((math.Sqrt(max(s.largestK*s.largestK-k2*k2, 0))+math.Abs(s.lag(line)))/s.spacing[0]), len(s.factors[0])-1)
	// Entry j has index First + j·Step: positive up to lo, and negative from hi on.
	lo, hi := (largest-line.First+line.Step)/line.Step, (s.rows-largest-line.First+line.Step-1)/line.Step
	for plane, modes := range line.Modes {
		if plane < line.Present.First || plane >= line.Present.First+line.Present.Count {
			clear(modes)
		}
	}
	first := 0
	if line.Ky == 0 && line.First == 0 {
		first = 1
	}
	positive, negative := s.screening(line, lo, min(hi, n))
	s.multiplyRange(line, first, lo, 0, positive)
	s.multiplyRange(line, min(hi, n), n, -s.rows, negative)
	for _, u := range line.Modes[:2] {
		clear(u[:first])
		clear(u[lo:min(hi, n)])
	}
}

// screening returns γ̂ of a line's entries before lo and from hi on, or nil where the factors hold it all.
func (s *symbol) screening(line *fft.Line, lo, hi int) (positive, negative []float64) {
	if s.prolate == nil && s.turns == 0 {
		return nil, nil
	}
	kept := &s.screenings[line.First*s.modes+line.Ky]
	if len(*kept) == 0 {
		*kept = buffer.Resized(*kept, lo+len(line.Modes[0])-hi)
		lag, k2 := s.lag(line), float64(line.Ky)*s.spacing[1]
		for j := range *kept {
			index := line.First + j*line.Step
			if j >= lo {
				index += (hi-lo)*line.Step - s.rows
			}
			if k1 := float64(index)*s.spacing[0] - lag; s.turns != 0 {
				(*kept)[j] = s.skewedScreening(index, k1, k2)
			} else {
				(*kept)[j] = s.prolate.Screening(math.Hypot(k1, k2) / s.largestK)
			}
		}
	}
	return (*kept)[:lo], (*kept)[lo:]
}

// multiplyRange takes the screening of its entries from the end of the given ones, if there are any.
func (s *symbol) multiplyRange(line *fft.Line, lo, hi, wrap int, screening []float64) {
	screening = screening[max(len(screening)-(hi-lo), 0):]
	k2, alongY := float64(line.Ky)*s.spacing[1], s.factors[1][line.Ky]
	a := line.Modes[0][lo:hi]
	b, trace, f1, f2 := line.Modes[1][lo:][:len(a)], line.Modes[2][lo:][:len(a)], line.Modes[3][lo:][:len(a)], line.Modes[4][lo:][:len(a)]
	index, lag := line.First+lo*line.Step+wrap, s.lag(line)
	for j := range a {
		k1 := float64(float64(index)*s.spacing[0]) - lag
		inverse := 1 / (k1*k1 + k2*k2)
		scale := (inverse + s.inverseXi2) * alongY * s.factors[0][max(index, -index)]
		if j < len(screening) {
			scale *= screening[j]
		}
		stretch, shear := k1*k1-k2*k2, 2*k1*k2
		re := (k1*real(f2[j]) - k2*real(f1[j]) - stretch*imag(b[j]) + shear*imag(a[j])) * inverse
		im := (k1*imag(f2[j]) - k2*imag(f1[j]) + stretch*real(b[j]) - shear*real(a[j])) * inverse
		sourceRe, sourceIm, s1, s2 := -0.5*imag(trace[j]), 0.5*real(trace[j]), scale*k1, scale*k2
		a[j] = complex(s1*sourceRe-s2*re, s1*sourceIm-s2*im)
		b[j] = complex(s2*sourceRe+s1*re, s2*sourceIm+s1*im)
		index += line.Step
	}
}
