package curve

import (
	"math"
)

const (
	// Lagrange interpolation over 16 of 4 times as many samples errs by 4e-8 of the highest mode,
	// and by rounding for the lower quarter of the modes.
	stencil      = 16
	oversampling = 4
)

// Interpolant evaluates slope·α plus a periodic function, at any α, in constant time.
type Interpolant struct {
	fine  [][3]complex128 // the periodic part and two derivatives
	slope complex128
	// A period has so many fine samples. Those of a stretch are fewer, and start at the first.
	period, first int
}

// Interpolate returns the interpolant of periodic samples.
func (w *Workspace) Interpolate(samples []complex128) *Interpolant {
	return w.interpolant(w.Coefficients(samples), 0)
}

// Trace returns the interpolant of z(α) − Origin.
func (w *Workspace) Trace(c Curve) *Interpolant {
	return w.interpolant(w.Coefficients(c.Points), complex(c.Advance/(2*math.Pi), 0))
}

func (w *Workspace) interpolant(coefficients []complex128, slope complex128) *Interpolant {
	n := oversampling * max(len(coefficients), stencil)
	p := &Interpolant{fine: make([][3]complex128, n), slope: slope, period: n}
	for derivative := range 3 {
		w.Temporarily(func() {
			for j, v := range w.Samples(coefficients, len(p.fine), derivative) {
				p.fine[j][derivative] = v
			}
		})
	}
	return p
}

// A lagrange is the weights that interpolate to one parameter from the samples first, first + 1, …,
// which wrap round.
type lagrange struct {
	first   int
	weights [stencil]float64
}

// newLagrange uses the barycentric form, in which the weights of equispaced nodes are signed binomial coefficients.
func newLagrange(alpha float64, n int) (l lagrange) {
	position := alpha * float64(n) / (2 * math.Pi)
	cell := math.Floor(position)
	l.first = ((int(cell)-stencil/2+1)%n + n) % n
	// The tiny term keeps a point that falls on a node off its pole.
	fraction, total := min(position-cell, 1-0x1p-53)+1e-100, 0.0
	for i, binomial := range [stencil]float64{1, -15, 105, -455, 1365, -3003, 5005, -6435, 6435, -5005, 3003, -1365, 455, -105, 15, -1} {
		l.weights[i] = binomial / (fraction - float64(i-stencil/2+1))
		total += l.weights[i]
	}
	scale := 1 / total
	for i := range l.weights {
		l.weights[i] *= scale
	}
	return l
}

// At returns the function and its first two derivatives.
func (p *Interpolant) At(alpha float64) (value, first, second complex128) {
	l := newLagrange(alpha, p.period)
	j := l.first - p.first
	if j < 0 {
		j += p.period
	}
	for _, weight := range &l.weights {
		value += Scale(weight, p.fine[j][0])
		first += Scale(weight, p.fine[j][1])
		second += Scale(weight, p.fine[j][2])
		if j++; j == p.period {
			j = 0
		}
	}
	return value + Scale(alpha, p.slope), first + p.slope, second
}

// Sample returns the function at each of the parameters.
func (p *Interpolant) Sample(alphas []float64) []complex128 {
	values := make([]complex128, len(alphas))
	for j, alpha := range alphas {
		values[j], _, _ = p.At(alpha)
	}
	return values
}

// A Resampler evaluates any number of periodic functions, given on the same n samples, at the same parameters.
type Resampler struct {
	fine     int
	stencils []lagrange
}

// NewResampler returns one from n samples to the given parameters.
func NewResampler(n int, alphas []float64) Resampler {
	r := Resampler{oversampling * max(n, stencil), make([]lagrange, len(alphas))}
	for j, alpha := range alphas {
		r.stencils[j] = newLagrange(alpha, r.fine)
	}
	return r
}

// Sample returns one function at the parameters.
func (r Resampler) Sample(w *Workspace, samples []complex128) []complex128 {
	values := make([]complex128, len(r.stencils))
	w.Temporarily(func() {
		fine := w.Zeros(r.fine + stencil)
		copy(fine, w.Resample(samples, r.fine))
		copy(fine[r.fine:], fine)
		for j := range r.stencils {
			l := &r.stencils[j]
			var sum complex128
			for i, v := range (*[stencil]complex128)(fine[l.first:]) {
				sum += Scale(l.weights[i], v)
			}
			values[j] = sum
		}
	})
	return values
}
