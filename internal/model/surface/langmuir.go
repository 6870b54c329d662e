package surface

import (
	"fmt"
	"math"
)

// langmuir is the law σ = 1 + E ρ_max ln(1 − ρ/ρ_max), whose tension falls without bound at saturation.
type langmuir Surfactant

func (l *langmuir) pressure(rho float64) float64 {
	return -l.Saturation * math.Log1p(-rho/l.Saturation)
}

func (l *langmuir) concentration(pressure float64) (rho, slope float64) {
	return -l.Saturation * math.Expm1(-pressure/l.Saturation), math.Exp(-pressure / l.Saturation)
}

func (l *langmuir) check(rho float64) error {
	if rho >= l.Saturation {
		return fmt.Errorf("a concentration of %.6g is not below surfactant.saturation, %g", rho, l.Saturation)
	}
	return nil
}

// tensionRemedy leaves out the elasticity. A saturated surface takes whatever tension the flow's pull demands.
func (*langmuir) tensionRemedy() string {
	return "the flow has packed the surfactant to saturation: try a smaller flow.capillary, surfactant.peclet or concentration"
}
