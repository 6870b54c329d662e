package nodal

// SimplePoles returns Σ weights[j]·factors[j]·values[j]/(nodes[j] − t).
//
// With x = node − Re t, y = Im t and ρ = x² + y², the pole is (x + iy)/ρ. So the sums need only real weights.
func (r Routines) SimplePoles(nodes, weights, factors *Reals, values *Vectors, t complex128) complex128 {
	var s [2]complex128 // with 1/ρ and x/ρ
	y := imag(t)
	if r.avx2 {
		simplePolesAVX2(real(t), y, &s, nodes, weights, factors, values)
		return s[1] + turn(y, s[0])
	}
	var plain, along complex128
	for j, node := range nodes {
		x := node - real(t)
		term := scale(weights[j]*factors[j]/(x*x+y*y), values[j])
		plain, along = plain+term, along+scale(x, term)
	}
	return along + turn(y, plain)
}

// DoublePoles returns the sums of weights[j]·values[j] over nodes[j] − t, over nodes[j] − t̄ and over
// (nodes[j] − t)². In the terms of [Routines.SimplePoles], the last pole is 1/ρ + 2iy (x + iy)/ρ².
func (r Routines) DoublePoles(nodes, weights *Reals, values *Vectors, t complex128) (simple, mirrored, double complex128) {
	var s [4]complex128 // with 1/ρ, x/ρ, 1/ρ² and x/ρ²
	y := imag(t)
	if r.avx2 {
		doublePolesAVX2(real(t), y, &s, nodes, weights, values)
	} else {
		var a, b, c, d complex128
		for j, node := range nodes {
			x := node - real(t)
			inverse := 1 / (x*x + y*y)
			first := scale(weights[j]*inverse, values[j])
			second := scale(inverse, first)
			a, b, c, d = a+first, b+scale(x, first), c+second, d+scale(x, second)
		}
		s = [4]complex128{a, b, c, d}
	}
	return s[1] + turn(y, s[0]), s[1] - turn(y, s[0]), s[0] + turn(2*y, s[3]+turn(y, s[2]))
}

// turn returns iy·z.
func turn(y float64, z complex128) complex128 { return complex(-y*imag(z), y*real(z)) }
