package symbol

// A DifferenceForm is the periodic tridiagonal matrix diag(mass) + Dᵀ diag(links) D, where D takes the difference from each sample to the next.
// It is held as L P Lᵀ.
type DifferenceForm struct {
	perPivot []float64
	below    []float64 // L's entry under the diagonal, but for the last row
	last     []float64 // L's last row
}

// NewDifferenceForm factors the matrix.
func NewDifferenceForm(mass, links []float64) DifferenceForm {
	const negligible = 1e-30 // the last row decays, and would go on into slow subnormal numbers
	n := len(mass)
	storage := make([]float64, 3*n)
	f, pivot := DifferenceForm{storage[:n], storage[n : 2*n], storage[2*n:]}, storage[:n] // each pivot gives way to its inverse
	for before, j := n-1, 0; j < n; before, j = j, j+1 {
		pivot[j] = mass[j] + links[j] + links[before]
	}
	fill := -links[n-1]
	for j := range n - 1 {
		next := -links[j]
		if j == n-2 {
			fill, next = fill+next, 0
		}
		size := pivot[j]
		f.perPivot[j] = 1 / size
		f.below[j], f.last[j] = next*f.perPivot[j], fill*f.perPivot[j]
		pivot[j+1] -= next * f.below[j]
		pivot[n-1] -= fill * f.last[j]
		fill *= -f.below[j]
		if -fill < negligible*size {
			fill = 0
		}
	}
	f.perPivot[n-1] = 1 / pivot[n-1]
	return f
}

// Solve replaces x by the inverse's product with it.
//
// Each sweep is a recurrence, whose time is that of waiting for the last result. Taking two steps at once halves the wait.
func (f DifferenceForm) Solve(x []float64) {
	end := len(x) - 1
	below, last, perPivot := f.below[:len(x)], f.last[:len(x)], f.perPivot[:len(x)]
	carried, final, j := 0.0, x[end], 0
	for ; j+1 < end; j += 2 {
		first, ahead := x[j]-carried, x[j+1]-below[j]*x[j]
		second := ahead + below[j]*carried
		carried = below[j+1]*ahead + below[j+1]*below[j]*carried
		x[j], x[j+1], final = first, second, final-(last[j]*first+last[j+1]*second)
	}
	if j < end {
		x[j] -= carried
		final -= last[j] * x[j]
	}
	final *= perPivot[end]
	x[end] = final
	next := 0.0
	for j = end - 1; j > 0; j -= 2 {
		first, second := x[j]*perPivot[j]-last[j]*final, x[j-1]*perPivot[j-1]-last[j-1]*final
		x[j], next = first-below[j]*next, second-below[j-1]*first+below[j-1]*below[j]*next
		x[j-1] = next
	}
	if j == 0 {
		x[0] = x[0]*perPivot[0] - last[0]*final - below[0]*next
	}
}
