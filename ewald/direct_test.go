package ewald

import (
	"math"
	"math/cmplx"
)

// directSum is the classical Ewald sum, term by term, with a split of its own and no window or FFT.
func directSum(box [2]float64, points []complex128, sources int, s Sources) []complex128 {
	xi := 3 / math.Sqrt(box[0]*box[1])
	u := directModes(box, xi, points, sources, s, func(m, n float64) bool { return m != 0 || n != 0 })
	cutoff := 6.3 / xi
	for t, target := range points {
		for j, source := range points[:sources] {
			near := complex(math.Remainder(real(target-source), box[0]), math.Remainder(imag(target-source), box[1]))
			for m := -math.Ceil(cutoff / box[0]); m*box[0] < cutoff+box[0]; m++ {
				for n := -math.Ceil(cutoff / box[1]); n*box[1] < cutoff+box[1]; n++ {
					if r := near + complex(m*box[0], n*box[1]); r != 0 && cmplx.Abs(r) < cutoff {
						u[t] += screened(xi, r, s.Force[j], s.Density[j], s.Normal[j])
					}
				}
			}
		}
		if t < sources {
			u[t] -= scale((0.57721566490153286/2+math.Log(xi)+1)/(4*math.Pi), s.Force[t])
		}
	}
	return u
}

func dot(a, b complex128) float64              { return real(a)*real(b) + imag(a)*imag(b) }
func scale(s float64, z complex128) complex128 { return complex(s, 0) * z }

func screened(xi float64, r, phi, mu, n complex128) complex128 {
	r2 := dot(r, r)
	s := xi * xi * r2
	e := math.Exp(-s)
	stokeslet := scale(expIntegral(s)/2-e, phi) + scale(e*dot(r, phi)/r2, r)
	stresslet := scale(-4*(1+s)*dot(r, mu)*dot(r, n)/(r2*r2), r) +
		scale(2*xi*xi, scale(dot(r, n), mu)+scale(dot(r, mu), n)+scale(dot(mu, n), r))
	return scale(1/(4*math.Pi), stokeslet+scale(e, stresslet))
}

// expIntegral is E₁, by its series or its continued fraction.
func expIntegral(s float64) float64 {
	if s < 2 {
		sum, term := 0.0, 1.0
		for k := 1.0; k < 30; k++ {
			term *= -s / k
			sum -= term / k
		}
		return sum - 0.57721566490153286 - math.Log(s)
	}
	tail := 0.0
	for k := 60.0; k > 0; k-- {
		tail = k * k / (s + 2*k + 1 - tail)
	}
	return math.Exp(-s) / (s + 1 - tail)
}

// directModes sums the modes that are wanted, by their whole wavenumbers.
func directModes(box [2]float64, xi float64, points []complex128, sources int, s Sources, wanted func(m, n float64) bool) []complex128 {
	u, phases := make([]complex128, len(points)), make([]complex128, len(points))
	largest := func(axis int) float64 { return math.Ceil(12.8 * xi * box[axis] / (2 * math.Pi)) }
	for m := -largest(0); m <= largest(0); m++ {
		for n := -largest(1); n <= largest(1); n++ {
			k := complex(2*math.Pi*m/box[0], 2*math.Pi*n/box[1])
			k2 := dot(k, k)
			if !wanted(m, n) {
				continue
			}
			unit := scale(1/math.Sqrt(k2), k)
			var ux, uy complex128
			for j, z := range points {
				phases[j] = cmplx.Rect(1, 2*math.Pi*(m*math.Remainder(real(z), box[0])/box[0]+n*math.Remainder(imag(z), box[1])/box[1]))
				if j < sources {
					phi, mu, normal := s.Force[j], s.Density[j], s.Normal[j]
					even := scale(1/k2, phi-scale(dot(unit, phi), unit))
					odd := scale(1/math.Sqrt(k2), scale(dot(unit, normal), mu)+scale(dot(unit, mu), normal)+
						scale(dot(mu, normal)-2*dot(unit, mu)*dot(unit, normal), unit))
					ux += cmplx.Conj(phases[j]) * complex(real(even), real(odd))
					uy += cmplx.Conj(phases[j]) * complex(imag(even), imag(odd))
				}
			}
			screening := (1 + k2/(4*xi*xi)) * math.Exp(-k2/(4*xi*xi)) / (box[0] * box[1])
			for t, phase := range phases {
				u[t] += scale(screening, complex(real(phase*ux), real(phase*uy)))
			}
		}
	}
	return u
}
