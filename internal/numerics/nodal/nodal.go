// Package nodal holds the inner loops over the 16 nodes of a panel, in portable Go and in AVX2.
//
// Each vector routine has a portable twin that is always compiled and is its specification. The two agree
// to rounding. The package has no cgo, and `go generate ./kernels` writes its assembly.
package nodal

import (
	"slices"

	"dropflow/kernels"
)

// Nodes is the length of the arrays, for which the assembly is written.
const Nodes = 16

// Reals holds a number for each node.
type Reals = [Nodes]float64

// Vectors holds a complex number for each node.
type Vectors = [Nodes]complex128

// Matrix holds a real matrix, column by column.
type Matrix = [Nodes]Reals

// Routines chooses the instruction set. The zero value is the portable one. It is a flag and not a table of
// functions, because the arguments of a call through a table would escape to the heap.
type Routines struct{ avx2 bool }

// For returns the routines for a level of the kernels. The level AVX-512 uses those of AVX2.
func For(level kernels.Level) Routines {
	return Routines{level != kernels.Portable && slices.Contains(kernels.Available(), kernels.AVX2)}
}
