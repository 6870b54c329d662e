package model

import (
	"slices"

	"dropflow/internal/ranks"
)

// FieldName says which of a body's fields is meant.
type FieldName int

// The fields. A new one needs only its line here: migration and remeshing go through them all.
const (
	// PastSolutions and PastRightSides are those of the last solves, from which the solver makes its initial guess.
	PastSolutions FieldName = iota
	PastRightSides
	// PastShape and PastPressure are what a multistep method knows of the position z and of the surfactant's ϖ.
	// Row j is the divided difference over the drop's own time and the field's first j + 1 times.
	// A particle's rows of PastShape are not at its points: each holds its centroid and its angle.
	PastShape
	PastPressure
	// PastViscousTension is Bq ∇s·u in the last solves, from which the solver guesses the next.
	PastViscousTension
	FieldCount
)

// MaxOrder is the highest order of the multistep method, and so the most rows of its past.
const MaxOrder = 5

// OnNodes reports whether the field is given at the solver's nodes, panel by panel. The others are given at the drop's points.
func (n FieldName) OnNodes() bool { return n == PastSolutions || n == PastRightSides }

// ForgetPast makes a multistep method start the body again from order 1.
func (d *Drop) ForgetPast() {
	d.Order, d.Fields[PastShape], d.Fields[PastPressure] = 0, Field{}, Field{}
}

// A Field is a few functions on a body, each with a time, newest first. It is never changed in place.
type Field struct {
	Times []float64
	Rows  [][]complex128
}

// With returns the field with a new first row, and at most so many in all.
func (f Field) With(time float64, row []complex128, most int) Field {
	kept := f.Part(0, most-1)
	return Field{slices.Concat([]float64{time}, kept.Times), slices.Concat([][]complex128{row}, kept.Rows)}
}

// Part returns those of the rows from lo to hi that the field has.
func (f Field) Part(lo, hi int) Field {
	lo, hi = min(lo, len(f.Rows)), min(hi, len(f.Rows))
	return Field{f.Times[lo:hi], f.Rows[lo:hi]}
}

// Mapped returns the field with each row replaced by its image.
func (f Field) Mapped(image func(row []complex128) []complex128) Field {
	f.Rows = slices.Clone(f.Rows)
	for k, row := range f.Rows {
		f.Rows[k] = image(row)
	}
	return f
}

// Fields holds all of a body's fields.
type Fields [FieldCount]Field

// Code lists what travels between ranks.
func (all *Fields) Code(c *ranks.Codec) {
	for name := range all {
		f := &all[name]
		c.Floats(&f.Times)
		ranks.Length(c, &f.Rows)
		for k := range f.Rows {
			c.Complexes(&f.Rows[k])
		}
	}
}
