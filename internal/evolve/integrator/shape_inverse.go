package integrator

import (
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/model/surface"
	"dropflow/internal/numerics/symbol"
)

// shapeInverse approximates the inverse of c + |k| σ/(2 (1+λ) Ca), the operator of an implicit step on the displacement of a lone
// drop. Tension does not resist a translation or a change of area, so those are taken out first and divided by c alone.
type shapeInverse struct {
	waves symbol.Inverse
	frame curve.Frame
	c     float64
	// ∮ ds, and the inverse of ∮ n n ds as its xx, xy and yy.
	perLength float64
	perMoment [3]float64
}

func newShapeInverse(f curve.Frame, c float64, law surface.Law, d *model.Drop) shapeInverse {
	symbols, tensions := make([]symbol.Symbol, len(f.Speed)), law.Tensions(d.Concentration)
	var xx, xy, yy float64
	for j, speed := range f.Speed {
		symbols[j] = symbol.Symbol{c, law.CapillarySpeed(d.ViscosityRatio) / speed}
		if tensions != nil {
			symbols[j][1] *= tensions[j]
		}
		n := curve.Normal(f.Tangent[j])
		xx, xy, yy = xx+speed*real(n)*real(n), xy+speed*real(n)*imag(n), yy+speed*imag(n)*imag(n)
	}
	determinant := xx*yy - xy*xy
	return shapeInverse{symbol.NewInverse(symbols, c, filterOf(d).gains(len(symbols))), f, c,
		1 / (xx + yy), [3]float64{yy / determinant, -xy / determinant, xx / determinant}}
}

// apply returns the inverse of a real function, which it overwrites.
func (s shapeInverse) apply(w *curve.Workspace, values []complex128) []complex128 {
	var mean float64
	var moment complex128
	for j, t := range s.frame.Tangent {
		weighted := s.frame.Speed[j] * real(values[j])
		mean, moment = mean+weighted*s.perLength, moment+curve.Scale(weighted, curve.Normal(t))
	}
	m := s.perMoment
	translation := complex(m[0]*real(moment)+m[1]*imag(moment), m[1]*real(moment)+m[2]*imag(moment))
	free := func(j int) float64 { return mean + curve.Dot(translation, curve.Normal(s.frame.Tangent[j])) }
	for j := range values {
		values[j] -= complex(free(j), 0)
	}
	result := s.waves.Apply(w, values)
	for j, v := range result {
		result[j] = complex(real(v)+free(j)/s.c, 0)
	}
	return result
}
