package stokes

import (
	"math"
	"math/cmplx"
	"testing"

	"dropflow/internal/model"
)

// The stress of the disjoining pressure is the derivative of its energy with respect to a uniform strain.
func TestContactStressIsTheDerivativeOfItsEnergy(t *testing.T) {
	const side, reach, strength, n, step = 8.0, 0.3, 3.0, 1024, 1e-5
	centre := cmplx.Rect(1.075, 0.4)
	pairEnergy := func(r float64) float64 { return math.Pow(max(1-r*r/(reach*reach), 0), 6) / (r * r) }
	flatFilm := func(h float64) (potential float64) {
		for j := -n; j <= n; j++ {
			potential += pairEnergy(math.Hypot(h, reach*float64(j)/n)) * reach / n
		}
		return potential
	}
	scale := strength / reach * 2 * step / (flatFilm(reach/2-step) - flatFilm(reach/2+step))
	// energy stretches x_i by strain·x_j.
	energy := func(i, j int, strain float64) (sum float64) {
		strained := func(z complex128) complex128 {
			x := [2]float64{real(z), imag(z)}
			x[i] += strain * x[j]
			return complex(x[0], x[1])
		}
		var points, tangents [n]complex128
		for k, z := range circle(0, 1, n).Points {
			points[k], tangents[k] = strained(centre+z), strained(2i*math.Pi/n*z)
		}
		for a := range points {
			for b := range points { // the other drop is this one's reflection in the origin
				if r := cmplx.Abs(points[a] + points[b]); r < reach {
					sum += scale * pairEnergy(r) * cmplx.Abs(tangents[a]) * cmplx.Abs(tangents[b])
				}
			}
		}
		return sum
	}
	stress := func(contact *model.Contact) [2][2]float64 {
		problem := box(side)
		problem.Contact = contact
		return solve(t, problem, model.Drop{Curve: circle(centre, 1, 512), ViscosityRatio: 1},
			model.Drop{Curve: circle(-centre, 1, 512), ViscosityRatio: 1}).flow.DropStress
	}
	with, without := stress(&model.Contact{Range: reach, Strength: strength}), stress(nil)
	for i := range 2 {
		for j := range 2 {
			want := (energy(i, j, step) - energy(i, j, -step)) / (2 * step)
			near(t, "the stress times the area", (with[i][j]-without[i][j])*side*side, want, 1e-5*math.Abs(want))
		}
	}
}
