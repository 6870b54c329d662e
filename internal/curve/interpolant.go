package curve

import "math"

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
	p := &Interpolant{fine: make([][3]complex128, oversampling*max(len(coefficients), stencil)), slope: slope}
	for derivative := range 3 {
		for j, v := range w.Samples(coefficients, len(p.fine), derivative) {
			p.fine[j][derivative] = v
		}
	}
	return p
}

// At returns the function and its first two derivatives.
func (p *Interpolant) At(alpha float64) (value, first, second complex128) {
	n := len(p.fine)
	position := alpha * float64(n) / (2 * math.Pi)
	cell := math.Floor(position)
	j := ((int(cell)-stencil/2+1)%n + n) % n
	// Barycentric form; the weights of equispaced nodes are signed binomial coefficients.
	// The tiny term keeps a point that falls on a node off its pole.
	fraction, binomial, total := min(position-cell, 1-0x1p-53)+1e-100, 1.0, 0.0
	for i := range stencil {
		weight := binomial / (fraction - float64(i-stencil/2+1))
		total += weight
		value += Scale(weight, p.fine[j][0])
		first += Scale(weight, p.fine[j][1])
		second += Scale(weight, p.fine[j][2])
		binomial *= -float64(stencil-1-i) / float64(i+1)
		if j++; j == n {
			j = 0
		}
	}
	return Scale(1/total, value) + Scale(alpha, p.slope), Scale(1/total, first) + p.slope, Scale(1/total, second)
}

// Sample returns the function at each of the parameters.
func (p *Interpolant) Sample(alphas []float64) []complex128 {
	values := make([]complex128, len(alphas))
	for j, alpha := range alphas {
		values[j], _, _ = p.At(alpha)
	}
	return values
}
