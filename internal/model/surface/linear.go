package surface

// linear is the law σ = 1 − Eρ of a dilute surfactant.
type linear struct{}

func (linear) pressure(rho float64) float64 { return rho }

func (linear) concentration(pressure float64) (rho, slope float64) { return pressure, 1 }

func (linear) check(float64) error { return nil }

func (linear) tensionRemedy() string {
	return "try a smaller flow.capillary, surfactant.elasticity, surfactant.peclet or concentration"
}
