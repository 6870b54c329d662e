package motion

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"dropflow/internal/evolve/integrator"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/numerics/buffer"
)

// stagedDrop takes a drop through the stages of a step. Its numbers are the x and y of each point in turn, and then those of its parts.
type stagedDrop struct {
	Body              // at the start
	frame curve.Frame // of the latest stage
	parts []stagedPart
}

func (drop) stages(w *curve.Workspace, b Body) stagedKind {
	p := &stagedDrop{Body: b, frame: b.Frame}
	for _, part := range partsOf(b.problem, b.Drop) {
		p.parts = append(p.parts, part.stages(w, b))
	}
	return p
}

// ofPart returns the numbers that belong to part i.
func (p *stagedDrop) ofPart(numbers []float64, i int) []float64 {
	return numbers[(2+i)*len(p.Points):][:len(p.Points)]
}

func (p *stagedDrop) rates(w *curve.Workspace, solved *model.Drop, carrying complex128) (explicit, stiff []float64) {
	m := newMotion(w, solved, p.frame)
	cmplxs.AddConst(carrying, m.velocity)
	explicit = buffer.Floats(m.velocity)
	for i, part := range p.parts {
		explicit = append(explicit, make([]float64, len(p.Points))...)
		stiff = append(stiff, make([]float64, len(explicit)-len(stiff))...)
		part.setRates(w, p.ofPart(explicit, i), p.ofPart(stiff, i), solved, m)
	}
	return explicit, stiff
}

// moved returns the drop with its points changed as given. Its Velocity is still the start's.
func (p *stagedDrop) moved(change []float64) model.Drop {
	d := *p.Drop
	d.Points = cmplxs.AddTo(make([]complex128, len(d.Points)), d.Points, buffer.Complexes(change[:2*len(d.Points)]))
	return d
}

func (p *stagedDrop) stage(w *curve.Workspace, change []float64, h float64) model.Drop {
	d := p.moved(change)
	p.frame = w.Frame(d.Curve)
	for i, part := range p.parts {
		part.stage(w, &d, p.frame, p.ofPart(change, i), h)
	}
	return d
}

// finish also filters and centres the drop.
func (p *stagedDrop) finish(w *curve.Workspace, change []float64) model.Drop {
	d := p.moved(change)
	d.Curve = d.Centred()
	d.Points = d.Filter().Cleaned(w, d.Points)
	p.frame = w.Frame(d.Curve)
	for i, part := range p.parts {
		part.finish(w, &d, p.frame, p.ofPart(change, i))
	}
	return d
}

// norm is the RMS error of the points over the drop's radius, or that of a part if that is more.
func (p *stagedDrop) norm(estimate []float64) integrator.Size {
	n := len(p.Points)
	deviation := curve.Scaled(1/p.Measures().Radius(), estimate[:2*n])
	for i, part := range p.parts {
		if own := part.relative(p.ofPart(estimate, i), p.frame); floats.Dot(own, own) > floats.Dot(deviation, deviation) {
			deviation = own
		}
	}
	squares := curve.Product(deviation, deviation)
	return integrator.Size{Value: math.Sqrt(floats.Sum(squares) / float64(n)), Where: max(slices.Index(squares, slices.Max(squares)), 0) * n / len(deviation)}
}
