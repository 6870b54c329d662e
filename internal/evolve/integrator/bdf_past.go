package integrator

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/numerics/buffer"
)

// Past is what is known of a function of time, in Newton's form: y(t) = y(t_0) + Σ_j y[t_0, …, t_j] ∏_{i<j}(t − t_i).
type Past struct {
	times       []float64      // t_0 is the latest
	differences [][]complex128 // row j − 1 is y[t_0, …, t_j]
}

// PastOf returns the past that a field holds at a time.
func PastOf(f model.Field, now float64) Past {
	return Past{slices.Concat([]float64{now}, f.Times), f.Rows}
}

// At returns y(t) − y(t_0) and y′(t), by the polynomial of the given degree.
func (p Past) At(w *curve.Workspace, degree int, t float64) (change, rate []complex128) {
	change, rate = w.Zeros(len(p.differences[0])), w.Zeros(len(p.differences[0]))
	product, slope := 1.0, 0.0
	for j, difference := range p.differences[:degree] {
		product, slope = product*(t-p.times[j]), slope*(t-p.times[j])+product
		floats.AddScaled(buffer.Floats(change), product, buffer.Floats(difference))
		floats.AddScaled(buffer.Floats(rate), slope, buffer.Floats(difference))
	}
	return change, rate
}

// LeadingCoefficient returns the c with which the formula of an order gives y′ = y*′ + c (y − y*) at the time t,
// where y* is the extrapolation of that degree.
func (p Past) LeadingCoefficient(order int, t float64) (c float64) {
	for _, earlier := range p.times[:order] {
		c += 1 / (t - earlier)
	}
	return c
}

// extended returns the divided differences that start at the time t, by which y has changed as given. They are one more than before.
// Those beyond the highest order, which no later step needs, are the workspace's.
func (p Past) extended(w *curve.Workspace, t float64, change []complex128) model.Field {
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
