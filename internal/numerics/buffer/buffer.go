// Package buffer reuses, aligns and views the slices that the numerical packages work in.
package buffer

import "unsafe"

// cacheLine is in floats. It is also the widest vector.
const cacheLine = 8

// Resized returns a slice of length n that reuses s if it can, and keeps all that s holds up to its capacity.
// A new one has room to spare, since sizes drift from step to step.
func Resized[T any](s []T, n int) []T {
	if cap(s) < n {
		return append(make([]T, 0, n+n/16), s[:cap(s)]...)[:n]
	}
	return s[:n]
}

// Aligned returns n zeros that start on a cache line.
func Aligned(n int) []float64 {
	x := make([]float64, n+cacheLine)
	skip := int(-uintptr(unsafe.Pointer(&x[0])) % (8 * cacheLine) / 8)
	return x[skip : skip+n : skip+n]
}

// Large is like Resized for a grid or a message: aligned, on huge pages if it can be, and with undefined contents.
func Large(x []float64, n int) []float64 {
	if cap(x) < n {
		x = Aligned(n + n/32)
		preferHugePages(x)
	}
	return x[:n]
}

// OddLines rounds a number of floats up to an odd number of cache lines, so that strides of it visit every cache set.
func OddLines(floats int) int { return ((floats+cacheLine-1)/cacheLine | 1) * cacheLine }

// Floats views complex numbers as their real and imaginary parts in turn.
func Floats(z []complex128) []float64 {
	return unsafe.Slice((*float64)(unsafe.Pointer(unsafe.SliceData(z))), 2*len(z))
}

// Complexes is the inverse of [Floats].
func Complexes(x []float64) []complex128 {
	return unsafe.Slice((*complex128)(unsafe.Pointer(unsafe.SliceData(x))), len(x)/2)
}

// View views a slice's memory as values of another type, such as arrays or structs of its numbers. Neither type may hold pointers.
func View[To, From any](s []From) []To {
	var from From
	var to To
	return unsafe.Slice((*To)(unsafe.Pointer(unsafe.SliceData(s))), uintptr(len(s))*unsafe.Sizeof(from)/unsafe.Sizeof(to))
}
