package motion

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

func newShapeInverse(w *curve.Workspace, f curve.Frame, c float64, law surface.Law, d *model.Drop, filter []float64) shapeInverse {
	capillarySpeed, tensions := law.CapillarySpeed(d.ViscosityRatio), law.Tensions(d.Concentration)
	symbolAt := func(j int) symbol.Symbol {
		if tensions != nil {
			return symbol.Symbol{c, capillarySpeed * tensions[j] / f.Speed[j]}
		}
		return symbol.Symbol{c, capillarySpeed / f.Speed[j]}
	}
	var xx, xy, yy float64
	for j, speed := range f.Speed {
		n := curve.Normal(f.Tangent[j])
		xx, xy, yy = xx+speed*real(n)*real(n), xy+speed*real(n)*imag(n), yy+speed*imag(n)*imag(n)
	}
	determinant := xx*yy - xy*xy
	return shapeInverse{symbol.NewInverse(w, len(f.Speed), symbolAt, c, filter), f, c,
		1 / (xx + yy), [3]float64{yy / determinant, -xy / determinant, xx / determinant}}
}

// apply returns the inverse of a real function, which it overwrites, in the form of [symbol.Inverse.Apply].
func (s shapeInverse) apply(w *curve.Workspace, values []float64) (modes []complex128, sawtooth float64) {
	tangents, speeds, free := s.frame.Tangent[:len(values)], s.frame.Speed[:len(values)], w.Reals(len(values))
	var total float64
	var along complex128
	for j, t := range tangents {
		weighted := speeds[j] * values[j]
		total, along = total+weighted, along+curve.Scale(weighted, t)
	}
	m, moment, mean, perC := s.perMoment, curve.Normal(along), total*s.perLength, 1/s.c
	translation := complex(m[0]*real(moment)+m[1]*imag(moment), m[1]*real(moment)+m[2]*imag(moment))
	for j, t := range tangents {
		part := mean + curve.Dot(translation, curve.Normal(t))
		values[j], free[j] = values[j]-part, perC*part
	}
	return s.waves.Apply(w, values, free)
}

// keepSamples sets dst to the samples of f + i f_α that an inverse has returned, with the mode n/2 at the drop's own points.
func keepSamples(w *curve.Workspace, dst, modes []complex128, sawtooth float64) {
	copy(dst, w.Samples(modes, len(dst), 0))
	for j, stride := 0, len(dst)/len(modes); j < len(dst); j, sawtooth = j+stride, -sawtooth {
		dst[j] += complex(sawtooth, 0)
	}
}
