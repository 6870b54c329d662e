package ewald

import (
	"math"

	"dropflow/internal/numerics/fft"
)

// symbol is the k-space part of the two kernels, with the window divided out twice.
type symbol struct {
	spacing    [2]float64   // of the wavenumbers
	factors    [2][]float64 // by |index|: exp(−k²/4ξ²) h/(M Ŵ(k)²)
	rows       int
	largestK   float64
	inverseXi2 float64 // 1/4ξ²
}

func newSymbol(d design) *symbol {
	s := &symbol{rows: d.Grid[0], largestK: d.largestK, inverseXi2: 1 / (4 * d.Xi * d.Xi)}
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
//	(u₁, u₂) = (−k₂ω + ik₁C, k₁ω + ik₂C) (1 + k²/4ξ²) exp(−k²/4ξ²)/k²
//
// This is the k ≠ 0 term of method.md, "The Ewald sum", with the screening of Hasimoto (1959).
func (s *symbol) multiply(line *fft.Line) {
	n, k2 := len(line.Modes[0]), float64(line.Ky)*s.spacing[1]
	largest := min(int(math.Sqrt(max(s.largestK*s.largestK-k2*k2, 0))/s.spacing[0]), len(s.factors[0])-1)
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
	s.multiplyRange(line, first, lo, 0)
	s.multiplyRange(line, min(hi, n), n, -s.rows)
	for _, u := range line.Modes[:2] {
		clear(u[:first])
		clear(u[lo:min(hi, n)])
	}
}

func (s *symbol) multiplyRange(line *fft.Line, lo, hi, wrap int) {
	k2, alongY := float64(line.Ky)*s.spacing[1], s.factors[1][line.Ky]
	a := line.Modes[0][lo:hi]
	b, trace, f1, f2 := line.Modes[1][lo:][:len(a)], line.Modes[2][lo:][:len(a)], line.Modes[3][lo:][:len(a)], line.Modes[4][lo:][:len(a)]
	index := line.First + lo*line.Step + wrap
	for j := range a {
		k1 := float64(index) * s.spacing[0]
		inverse := 1 / (k1*k1 + k2*k2)
		scale := (inverse + s.inverseXi2) * alongY * s.factors[0][max(index, -index)]
		stretch, shear := k1*k1-k2*k2, 2*k1*k2
		re := (k1*real(f2[j]) - k2*real(f1[j]) - stretch*imag(b[j]) + shear*imag(a[j])) * inverse
		im := (k1*imag(f2[j]) - k2*imag(f1[j]) + stretch*real(b[j]) - shear*real(a[j])) * inverse
		sourceRe, sourceIm, s1, s2 := -0.5*imag(trace[j]), 0.5*real(trace[j]), scale*k1, scale*k2
		a[j] = complex(s1*sourceRe-s2*re, s1*sourceIm-s2*im)
		b[j] = complex(s2*sourceRe+s1*re, s2*sourceIm+s1*im)
		index += line.Step
	}
}
