package report

import (
	"math"
	"slices"

	"dropflow/internal/analysis/average"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

const relativeViscosity = "relative_viscosity"

// A drive is what moves a run's fluid, as a function of time.
type drive struct {
	*model.Problem
	width float64 // of the box, or the mean one of a channel
	// flat says that the walls of a channel are both flat.
	flat bool
	// rims has, for each signal that spins solids, the sum of their squared radii; and under 0, that of the
	// squared speeds of the rims that turn steadily.
	rims []float64
}

func newDrive(p *model.Problem) *drive {
	d := &drive{Problem: p, width: p.Box[1], rims: make([]float64, len(p.Signals)+1)}
	if p.IsChannel() {
		var w curve.Workspace
		bottom, top := p.Walls()
		low, high := bottom.Extent(&w), top.Extent(&w)
		d.width = high.Mean - low.Mean
		d.flat = max(low.Highest-low.Lowest, high.Highest-high.Lowest) <= 1e-9*d.width
	}
	for _, solid := range p.ClosedSolids() {
		rim := curve.Largest(solid.Points)
		if solid.Signal == 0 {
			rim *= solid.Spin
		}
		d.rims[solid.Signal] += rim * rim
	}
	return d
}

// wallSpeeds returns those of a channel's bottom and top.
func (d *drive) wallSpeeds(time float64) (bottom, top float64) {
	low, high := d.Walls()
	at := model.Instant{Time: time}
	return d.Value(low.Signal, low.Slide, at), d.Value(high.Signal, high.Slide, at)
}

// squared returns the square of the drive, as a speed. Between flat walls without solids it is, to a constant factor,
// the dissipation of the plain fluid, (U_top − U_bottom)² + 12 (Q/H − Ū)², with G²H⁴/12 for the last term if G is given.
// So it is in any geometry whose drives all vary alike.
func (d *drive) squared(time float64) float64 {
	at, sum, carried := model.Instant{Time: time}, 0.0, 0.0
	for id, weight := range d.rims {
		if weight != 0 {
			sum += weight * square(d.Value(model.SignalID(id), 1, at))
		}
	}
	if d.IsChannel() {
		bottom, top := d.wallSpeeds(time)
		if d.flat && len(d.ClosedSolids()) == 0 { // walls that move together shear nothing
			carried = (bottom + top) / 2
		}
		sum += 2 * (square(bottom-carried) + square(top-carried))
	}
	x := d.Value(d.Drive.Signals[0], real(d.Drive.Value), at)
	y := d.Value(d.Drive.Signals[1], imag(d.Drive.Value), at)
	switch d.Drive.Kind {
	case model.FlowRate:
		return sum + 12*square(x/d.width-carried)
	case model.PressureGradient:
		return sum + (x*x+y*y)*math.Pow(d.width, 4)/12
	}
	return sum + 12*(x*x+y*y)
}

func square(x float64) float64 { return x * x }

// viscosityTerms returns two functions of an instant of the named columns, the ratio of whose means is the mean relative
// viscosity: that of the plain fluid which does as much work, over the whole time, under the same drive. With w the square
// of the drive, the work goes as μw where speeds are given, and as w/μ where forces are. Both stay finite as the drive
// passes through zero, while μ does not.
func (d *drive) viscosityTerms(names []string, stressIsGiven bool) func(instant) (numerator, denominator float64) {
	number := func(name string) func(instant) float64 {
		i := slices.Index(names, name)
		if i < 0 {
			return func(instant) float64 { return math.NaN() }
		}
		return func(at instant) float64 { return at.numbers[i] }
	}
	viscosity, rate, stress := number(relativeViscosity), number("shear_rate"), number("shear_stress")
	solidsMove := slices.ContainsFunc(d.Solids, func(s model.Solid) bool { return s.Signal != 0 || s.Spin != 0 || s.Slide != 0 })
	switch {
	case d.IsSheared() && stressIsGiven:
		return func(at instant) (float64, float64) { return square(stress(at)), stress(at) * rate(at) }
	case d.IsSheared():
		return func(at instant) (float64, float64) { return stress(at) * rate(at), square(rate(at)) }
	case d.Drive.Kind == model.PressureGradient && !solidsMove:
		return func(at instant) (float64, float64) {
			weight := d.squared(at.time)
			return weight, ratioOrZero(weight, viscosity(at))
		}
	}
	return func(at instant) (float64, float64) {
		weight := d.squared(at.time)
		return viscosity(at) * weight, weight
	}
}

// acrossJumps returns what adds the steps of a run to a series. A step that ends on a jump of the drive has the values
// from after it, so those of the step before are held up to the jump.
func (d *drive) acrossJumps(series *average.Series) func(time float64, values []float64) {
	var earlier []float64
	return func(time float64, values []float64) {
		if earlier != nil && d.jumpsAt(time) {
			series.Add(time, earlier)
		}
		series.Add(time, values)
		earlier = append(earlier[:0], values...)
	}
}

func (d *drive) jumpsAt(time float64) bool {
	const leastJump = 1e-6 // of a signal's range; the two sides of a corner differ by rounding
	for k := range d.Signals {
		s := &d.Signals[k]
		if s.BreaksAt(time) && math.Abs(s.At(model.Instant{Time: time})-s.At(model.Instant{Time: time, Before: true})) > leastJump*s.Span {
			return true
		}
	}
	return false
}
