package quadrature

// A Transfer interpolates values from the nodes of some panels to other places on them.
type Transfer struct {
	panels  []int
	weights []Reals
	rule    *Rule
}

// NewTransfer returns one to n places, each given by its panel and its t on that panel.
func (r *Rule) NewTransfer(n int, place func(i int) (panel int, t float64)) Transfer {
	transfer := Transfer{make([]int, n), make([]Reals, n), r}
	for i := range n {
		panel, t := place(i)
		transfer.panels[i], transfer.weights[i] = panel, r.Lagrange(t)
	}
	return transfer
}

// Apply returns, at the places, a function that is given at the nodes, panel by panel.
func (t Transfer) Apply(values []complex128) []complex128 {
	result := make([]complex128, len(t.panels))
	for i, panel := range t.panels {
		result[i] = t.rule.Routines.Combine(&t.weights[i], (*Vectors)(values[panel*Order:]))
	}
	return result
}
