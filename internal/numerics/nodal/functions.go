package nodal

import "math"

// Log replaces the values by their logarithms. They must be positive, finite and not subnormal.
func (r Routines) Log(values *Reals) {
	if r.avx2 {
		logarithmsAVX2(values)
		return
	}
	for j, x := range values {
		values[j] = math.Log(x)
	}
}

// Exp replaces the values by their exponentials. They must lie between −700 and 700.
func (r Routines) Exp(values *Reals) {
	if r.avx2 {
		exponentialsAVX2(values)
		return
	}
	for j, x := range values {
		values[j] = math.Exp(x)
	}
}
