// Package ranks divides the box among the ranks, and moves records between them.
package ranks

import "dropflow/internal/numerics/buffer"

// A Codec writes values to a message, or reads them from one. A type lists its parts once, in a function
// that hands each to the codec, and that list serves both directions.
type Codec struct {
	message []float64
	reading bool
}

// Encode appends an item to a message.
func Encode[T any](message []float64, item *T, code func(*T, *Codec)) []float64 {
	c := Codec{message: message}
	code(item, &c)
	return c.message
}

// Decode appends all the items of a message to items. They share no memory with the message.
func Decode[T any](items []T, message []float64, code func(*T, *Codec)) []T {
	for c := (Codec{message, true}); len(c.message) > 0; {
		items = append(items, *new(T))
		code(&items[len(items)-1], &c)
	}
	return items
}

// Array codes numbers whose count both sides know.
func (c *Codec) Array(values []float64) {
	if c.reading {
		c.message = c.message[copy(values, c.message):]
	} else {
		c.message = append(c.message, values...)
	}
}

// Float codes real numbers.
func (c *Codec) Float(values ...*float64) {
	for _, v := range values {
		if c.reading {
			*v, c.message = c.message[0], c.message[1:]
		} else {
			c.message = append(c.message, *v)
		}
	}
}

// Complex codes complex numbers.
func (c *Codec) Complex(values ...*complex128) {
	for _, v := range values {
		x, y := real(*v), imag(*v)
		c.Float(&x, &y)
		if c.reading {
			*v = complex(x, y)
		}
	}
}

// Whole codes whole numbers below 2⁵³.
func Whole[T ~int | ~int32](c *Codec, values ...*T) {
	for _, v := range values {
		x := float64(*v)
		c.Float(&x)
		if c.reading {
			*v = T(x)
		}
	}
}

// Length codes the length of a slice, and in reading makes one of that length. An empty one arrives as nil.
func Length[T any](c *Codec, values *[]T) {
	n := len(*values)
	Whole(c, &n)
	if c.reading && n > 0 {
		*values = make([]T, n)
	}
}

// Floats codes a slice of any length.
func (c *Codec) Floats(values *[]float64) {
	Length(c, values)
	c.Array(*values)
}

// Complexes codes a slice of any length.
func (c *Codec) Complexes(values *[]complex128) {
	Length(c, values)
	c.Array(buffer.Floats(*values))
}
