package integrator

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/numerics/buffer"
)

// past is what is known of a function of time, in Newton's form: y(t) = y(t_0) + Σ_j y[t_0, …, t_j] ∏_{i<j}(t − t_i).
type past struct {
	times       []float64      // t_0 is the start of the step, and the rest are earlier
	differences [][]complex128 // row j − 1 is y[t_0, …, t_j], at a drop's points
}

// pastOf returns the past that a field holds at a time. A drop without one starts from its rate,
// which is the divided difference over that time twice.
func pastOf(f model.Field, now float64, rate func() []complex128) past {
	if len(f.Rows) == 0 {
		f = f.With(now, rate(), 1)
	}
	return past{slices.Concat([]float64{now}, f.Times), f.Rows}
}

// extrapolate returns y(t) − y(t_0) and y′(t), by the polynomial of the given degree.
func (p past) extrapolate(w *curve.Workspace, degree int, t float64) (change, rate []complex128) {
	change, rate = w.Zeros(len(p.differences[0])), w.Zeros(len(p.differences[0]))
	product := 1.0
	for j, difference := range p.differences[:degree] {
		product *= t - p.times[j]
		floats.AddScaled(buffer.Floats(change), product, buffer.Floats(difference))
		floats.AddScaled(buffer.Floats(rate), product*p.leadingCoefficient(j+1, t), buffer.Floats(difference))
	}
	return change, rate
}

// leadingCoefficient returns the c with which the formula of an order gives y′ = y*′ + c (y − y*) at the time t,
// where y* is the extrapolation of that degree.
func (p past) leadingCoefficient(order int, t float64) (c float64) {
	for _, earlier := range p.times[:order] {
		c += 1 / (t - earlier)
	}
	return c
}

// extended returns the divided differences that start at the time t, by which y has changed as given. They are one more than before.
// Those beyond the highest order, which no later step needs, are the workspace's.
func (p past) extended(w *curve.Workspace, t float64, change []complex128) model.Field {
	n, kept := len(change), min(len(p.times), model.MaxOrder)
	f := model.Field{Times: p.times, Rows: slices.AppendSeq(make([][]complex128, 0, len(p.times)), slices.Chunk(make([]complex128, kept*n), n))}
	for j, earlier := range p.times {
		if j >= kept {
			f.Rows = append(f.Rows, w.Room(n))
		}
		row := buffer.Floats(f.Rows[j])
		if j == 0 {
			copy(row, buffer.Floats(change))
		} else {
			floats.SubTo(row, buffer.Floats(f.Rows[j-1]), buffer.Floats(p.differences[j-1]))
		}
		floats.Scale(1/(t-earlier), row)
	}
	return f
}

// interpolate returns y(t) − y(t_0) alone. Unlike extrapolate it may be used at one of the past's own times.
func (p past) interpolate(degree int, t float64) []complex128 {
	change, product := make([]complex128, len(p.differences[0])), 1.0
	for j, difference := range p.differences[:degree] {
		product *= t - p.times[j]
		floats.AddScaled(buffer.Floats(change), product, buffer.Floats(difference))
	}
	return change
}
