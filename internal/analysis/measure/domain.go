package measure

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

// RelativeViscosity is the column whose mean needs [Domain.ViscosityTerms].
const RelativeViscosity = "relative_viscosity"

// A Domain gives the reports all that depends on its kind: its drive, its shear and its layers.
type Domain struct {
	*model.Problem
	width float64 // of the box, or the mean one of a channel
	// flat says that the walls of a channel are both flat.
	flat bool
	// rims has, for each signal that spins solids, the sum of their squared radii; and under 0, that of the
	// squared speeds of the rims that turn steadily.
	rims []float64
}

// An Instant is some of a run's numbers at one step.
type Instant struct {
	Time       float64
	Step       int
	StopReason string
	Numbers    []float64
}

// NewDomain measures the domain of a problem.
func NewDomain(p *model.Problem) *Domain {
	d := &Domain{Problem: p, width: p.Box[1], rims: make([]float64, len(p.Signals)+1)}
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
func (d *Domain) wallSpeeds(time float64) (bottom, top float64) {
	low, high := d.Walls()
	at := model.Instant{Time: time}
	return d.Value(low.Signal, low.Slide, at), d.Value(high.Signal, high.Slide, at)
}

// squared returns the square of the drive, as a speed. Between flat walls without solids it is, to a constant factor,
// the dissipation of the plain fluid, (U_top − U_bottom)² + 12 (Q/H − Ū)², with G²H⁴/12 for the last term if G is given.
// So it is in any geometry whose drives all vary alike.
func (d *Domain) squared(time float64) float64 {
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

// ViscosityTerms returns two functions of an instant of the named columns, the ratio of whose means is the mean relative
// viscosity: that of the plain fluid which does as much work, over the whole time, under the same drive. With w the square
// of the drive, the work goes as μw where speeds are given, and as w/μ where forces are. Both stay finite as the drive
// passes through zero, while μ does not.
func (d *Domain) ViscosityTerms(names []string, stressIsGiven bool) func(Instant) (numerator, denominator float64) {
	number := func(name string) func(Instant) float64 {
		i := slices.Index(names, name)
		if i < 0 {
			return func(Instant) float64 { return math.NaN() }
		}
		return func(at Instant) float64 { return at.Numbers[i] }
	}
	viscosity, rate, stress := number(RelativeViscosity), number("shear_rate"), number("shear_stress")
	solidsMove := slices.ContainsFunc(d.Solids, func(s model.Solid) bool { return s.Signal != 0 || s.Spin != 0 || s.Slide != 0 })
	switch {
	case d.IsSheared() && stressIsGiven:
		return func(at Instant) (float64, float64) { return square(stress(at)), stress(at) * rate(at) }
	case d.IsSheared():
		return func(at Instant) (float64, float64) { return stress(at) * rate(at), square(rate(at)) }
	case d.Drive.Kind == model.PressureGradient && !solidsMove:
		return func(at Instant) (float64, float64) {
			weight := d.squared(at.Time)
			return weight, RatioOrZero(weight, viscosity(at))
		}
	}
	return func(at Instant) (float64, float64) {
		weight := d.squared(at.Time)
		return viscosity(at) * weight, weight
	}
}

// Shear returns the columns from which a sheared box's or a shear cell's rate and stress follow, and how. The stress on a
// cell is half the difference of the forces on its walls, in which a pressure gradient cancels.
func (d *Domain) Shear() (columns []string, of func(Instant) (rate, stress float64), err error) {
	if d.IsSheared() {
		return []string{"shear_rate", "shear_stress"}, func(at Instant) (float64, float64) { return at.Numbers[0], at.Numbers[1] }, nil
	}
	if !d.flat {
		return nil, nil, errors.New("--harmonic needs a sheared box, or a channel between flat walls that slide")
	}
	bottom, top := d.WallIndices()
	for _, wall := range []int{bottom, top} {
		columns = append(columns, fmt.Sprintf("force_%d_x", wall), fmt.Sprintf("contact_force_%d_x", wall))
	}
	return columns, func(at Instant) (float64, float64) {
		bottom, top := d.wallSpeeds(at.Time)
		return (top - bottom) / d.width, (at.Numbers[0] + at.Numbers[1] - at.Numbers[2] - at.Numbers[3]) / (2 * d.Box[0])
	}, nil
}

// Layers divides a channel or a box into so many layers.
func (d *Domain) Layers(count int) (*Layers, error) {
	p := d.Problem
	if p.Unbounded {
		return nil, errors.New("the unbounded plane has no profile, since a mean over all x is that of the fluid without drops")
	}
	l := &Layers{free: make([]float64, count), corner: p.Corner, length: p.Box[0], height: p.Box[1] / float64(count), periodic: !p.IsChannel()}
	if p.IsChannel() {
		bottom, top := p.Walls()
		lowest := bottom.Extent(&l.workspace).Lowest
		l.corner, l.height = complex(real(p.Corner), lowest), (top.Extent(&l.workspace).Highest-lowest)/float64(count)
		l.addPolygon(l.free, append(l.wallPolygon(top), l.wallPolygon(bottom)...), -1) // it runs clockwise round the fluid
	} else {
		for k := range l.free {
			l.free[k] = l.length * l.height
		}
	}
	for _, solid := range p.ClosedSolids() {
		measures := l.workspace.Frame(solid.Curve).Measure(solid.Curve)
		l.addPolygon(l.free, l.polygon(solid.Positions(), measures.Centroid, measures.Area), -1)
		l.solidRadii = append(l.solidRadii, measures.Radius())
	}
	return l, nil
}

// RatioOrZero returns a ratio, or 0 if its denominator is.
func RatioOrZero(numerator, denominator float64) float64 {
	if denominator == 0 {
		return 0
	}
	return numerator / denominator
}
