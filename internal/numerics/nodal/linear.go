package nodal

import "math"

// AddScaled adds weights[j]·values[j] to each dst[j].
func (r Routines) AddScaled(dst *Vectors, weights *Reals, values *Vectors) {
	if r.avx2 {
		addScaledAVX2(dst, weights, values)
		return
	}
	for j, w := range weights {
		dst[j] += scale(w, values[j])
	}
}

// AddProduct adds a matrix times the values to dst, which must be another array.
func (r Routines) AddProduct(dst *Vectors, columns *Matrix, values *Vectors) {
	if r.avx2 {
		addProductAVX2(dst, columns, values)
		return
	}
	for i := 0; i < Nodes; i += 2 {
		var even, odd complex128
		for j, value := range values {
			even += scale(columns[j][i], value)
			odd += scale(columns[j][i+1], value)
		}
		dst[i] += even
		dst[i+1] += odd
	}
}

// RealProduct sets dst, which must be another array, to a matrix times the values.
func (r Routines) RealProduct(dst *Reals, columns *Matrix, values *Reals) {
	if r.avx2 {
		realProductAVX2(dst, columns, values)
		return
	}
	*dst = Reals{}
	for j, value := range values {
		for i, c := range &columns[j] {
			dst[i] += c * value
		}
	}
}

// Combine returns Σ weights[j]·values[j].
func (r Routines) Combine(weights *Reals, values *Vectors) (sum complex128) {
	if r.avx2 {
		combineAVX2(&sum, weights, values)
		return sum
	}
	var x, y float64
	for j, w := range weights {
		x += w * real(values[j])
		y += w * imag(values[j])
	}
	return complex(x, y)
}

// Nearest returns the index of the point nearest to z, or of one that is as near to rounding.
func (r Routines) Nearest(points *Vectors, z complex128) (node int) {
	if r.avx2 {
		return nearestAVX2(points, real(z), imag(z))
	}
	least := math.Inf(1)
	for j, point := range points {
		way := point - z
		squared := real(way)*real(way) + imag(way)*imag(way)
		if squared < least {
			node, least = j, squared
		}
	}
	return node
}

func scale(s float64, z complex128) complex128 { return complex(s*real(z), s*imag(z)) }
