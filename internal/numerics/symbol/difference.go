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
	f, pivot := DifferenceForm{make([]float64, n), make([]float64, n), make([]float64, n)}, make([]float64, n)
	for j := range mass {
		pivot[j] = mass[j] + links[j] + links[(j+n-1)%n]
	}
	fill := -links[n-1]
	for j := range n - 1 {
		next := -links[j]
		if j == n-2 {
			fill, next = fill+next, 0
		}
		f.perPivot[j] = 1 / pivot[j]
		f.below[j], f.last[j] = next*f.perPivot[j], fill*f.perPivot[j]
		pivot[j+1] -= next * f.below[j]
		pivot[n-1] -= fill * f.last[j]
		fill *= -f.below[j]
		if -fill < negligible*pivot[j] {
			fill = 0
		}
	}
	f.perPivot[n-1] = 1 / pivot[n-1]
	return f
}

// Solve replaces x by the inverse's product with it.
func (f DifferenceForm) Solve(x []float64) {
	end := len(x) - 1
	carried, final := 0.0, x[end]
	for j, below := range f.below[:end] {
		x[j] -= carried
		carried, final = below*x[j], final-f.last[j]*x[j]
	}
	x[end] = final * f.perPivot[end]
	for j, next := end-1, 0.0; j >= 0; j-- {
		next = x[j]*f.perPivot[j] - f.last[j]*x[end] - f.below[j]*next
		x[j] = next
	}
}
