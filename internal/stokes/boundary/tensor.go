package boundary

// AddOuter adds factor·a ⊗ b to a tensor.
func AddOuter(tensor *[2][2]float64, factor float64, a, b complex128) {
	tensor[0][0] += factor * real(a) * real(b)
	tensor[0][1] += factor * real(a) * imag(b)
	tensor[1][0] += factor * imag(a) * real(b)
	tensor[1][1] += factor * imag(a) * imag(b)
}

// AddTensor adds factor·tensor to sum.
func AddTensor(sum *[2][2]float64, factor float64, tensor [2][2]float64) {
	for k := range 4 {
		sum[k/2][k%2] += factor * tensor[k/2][k%2]
	}
}
