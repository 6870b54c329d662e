package nodal

import "math/cmplx"

// Fold adds mode k times table[k] to row k of folded, and mode −k times the conjugate to row −k, for each
// k > 0 of the table. The indices of the modes and of the rows wrap around.
func (r Routines) Fold(folded, table []Vectors, modes []complex128) {
	if !hasWaves(folded, table, modes) {
		return
	}
	if r.avx2 {
		foldAVX2(folded, table, modes)
		return
	}
	for k := 1; k < len(table); k++ {
		above, below := rows(folded, k)
		a, b := modes[k], modes[len(modes)-k]
		for j, phase := range &table[k] {
			above[j] += a * phase
			below[j] += b * cmplx.Conj(phase)
		}
	}
}

// Unfold is the transpose of Fold. It sets mode k to table[k] times row k of folded, summed over the nodes, and
// mode −k likewise with the conjugate.
func (r Routines) Unfold(modes []complex128, table, folded []Vectors) {
	if !hasWaves(folded, table, modes) {
		return
	}
	if r.avx2 {
		unfoldAVX2(modes, table, folded)
		return
	}
	for k := 1; k < len(table); k++ {
		above, below := rows(folded, k)
		var a, b complex128
		for j, weight := range &table[k] {
			a += weight * above[j]
			b += cmplx.Conj(weight) * below[j]
		}
		modes[k], modes[len(modes)-k] = a, b
	}
}

// hasWaves reports whether the table goes beyond k = 0. It checks the bounds, which the assembly does not.
func hasWaves(folded, table []Vectors, modes []complex128) bool {
	if len(folded) == 0 || len(modes) < 2*len(table)-1 {
		panic("nodal: too few rows or modes for the table")
	}
	return len(table) > 1
}

func rows(folded []Vectors, k int) (above, below *Vectors) {
	up := k % len(folded)
	if up == 0 {
		return &folded[0], &folded[0]
	}
	return &folded[up], &folded[len(folded)-up]
}
