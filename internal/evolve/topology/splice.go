package topology

import (
	"math"
	"slices"
	"sort"

	"dropflow/internal/evolve/mesh"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/geometry/spatial"
	"dropflow/internal/model"
)

const (
	// blendWidth is the σ of a cap, over the width of its chord. It makes the radius at the tip a third of that width.
	blendWidth = 0.4
	// blendReach is the number of σ beyond which a blend is below rounding.
	blendReach = 6
)

// An arc is the part of an outline that a new drop keeps. A cap leads from its end to the start of the next arc.
type arc struct {
	*outline
	from, length float64   // in arclength, from α = 0
	lengths      []float64 // of the outline, up to each of its points, and the whole
	cap          chord     // from its end to the next one's start
}

// newArc returns the arc from a place to the first end of a cap.
func newArc(w *curve.Workspace, o *outline, start place, end chord) arc {
	periodic := w.Antiderivative(curve.Complex(o.frame.Speed))
	between, perimeter := w.Interpolate(periodic), o.frame.Integral(nil)
	upTo := func(alpha float64, part complex128) float64 {
		return perimeter*alpha/(2*math.Pi) + real(part-periodic[0])
	}
	a := arc{outline: o, cap: end}
	for j, part := range periodic {
		a.lengths = append(a.lengths, upTo(o.alphaOf(j), part))
	}
	a.lengths = append(a.lengths, perimeter)
	parts := between.Sample([]float64{start.alpha, end.a.alpha})
	a.from = upTo(start.alpha, parts[0])
	a.length = spatial.Wrapped(upTo(end.a.alpha, parts[1])-a.from, perimeter)
	return a
}

func (a *arc) perimeter() float64 { return a.lengths[len(a.lengths)-1] }
func (a *arc) sigma() float64     { return blendWidth * a.cap.width() }

// spacing returns that of the old mesh, so far along the arc.
func (a *arc) spacing(along float64) float64 {
	j := max(sort.SearchFloat64s(a.lengths, spatial.Wrapped(a.from+along, a.perimeter())), 1)
	return a.lengths[j] - a.lengths[j-1]
}

// A spliced curve is made of arcs. Each blends into the next by an error function of the arclength, with both continued
// past the cap. Since the two run opposite ways, the blend is a U-turn that lies between them, and it is as smooth as they are.
type spliced struct {
	arcs            []arc
	points, normals []complex128 // the normals are the old curves', blended
	pressures       []float64    // of the surfactant; nil on a clean drop
}

// splice returns the curve of some arcs, or nil if one is too short for its caps.
func splice(w *curve.Workspace, problem *model.Problem, arcs ...arc) *spliced {
	s := &spliced{arcs: arcs}
	for k := range arcs {
		if !(arcs[k].length > (blendReach+1)*max(arcs[k].sigma(), s.before(k).sigma())) {
			return nil
		}
	}
	places, total := s.layPoints(w)
	s.points, s.normals = make([]complex128, len(places)), make([]complex128, len(places))
	if arcs[0].Concentration != nil {
		s.pressures = make([]float64, len(places))
	}
	start := 0.0
	for k := range arcs {
		s.addArc(w, problem, k, places, start, total)
		start += arcs[k].length
	}
	return s
}

func (s *spliced) before(k int) *arc { return &s.arcs[(k+len(s.arcs)-1)%len(s.arcs)] }

// layPoints returns the arclengths of the new points, and the whole length. The spacing is the old one, but finer in the caps.
func (s *spliced) layPoints(w *curve.Workspace) (places []float64, total float64) {
	const pointsPerSigma, growth = 5, 0.05
	var steps, needs []float64
	for k := range s.arcs {
		a := &s.arcs[k]
		inCap := func(sigma, distance float64) float64 { return sigma/pointsPerSigma + growth*max(distance-2*sigma, 0) }
		for along := 0.0; along < a.length; {
			need := min(a.spacing(along), inCap(s.before(k).sigma(), along), inCap(a.sigma(), a.length-along))
			steps, needs = append(steps, min(need/2, a.length-along)), append(needs, need)
			along += need / 2
		}
		total += a.length
	}
	return curve.Scaled(total, mesh.Graded(w, steps, needs)), total
}

// addArc adds arc k, with its weight, to the points at the given arclengths, among which it has a start. The weights of all arcs add up to 1.
func (s *spliced) addArc(w *curve.Workspace, problem *model.Problem, k int, places []float64, start, total float64) {
	a, before := &s.arcs[k], s.before(k)
	var indices []int
	var weights, fractions []float64
	for j, p := range places {
		for _, along := range [...]float64{p - start - total, p - start, p - start + total} {
			rise, fall := along/before.sigma(), (along-a.length)/a.sigma()
			if rise > -blendReach && fall < blendReach {
				indices, weights = append(indices, j), append(weights, (math.Erf(rise)-math.Erf(fall))/2)
				fractions = append(fractions, (a.from+along)/a.perimeter())
			}
		}
	}
	alphas := w.Divide(a.frame.Speed, fractions)
	for i, j := range indices {
		p := a.at(alphas[i])
		s.points[j] += curve.Scale(weights[i], p.point)
		s.normals[j] += curve.Scale(weights[i], curve.Normal(p.tangent))
	}
	if s.pressures != nil {
		old := problem.SurfactantOn(a.Drop).Pressures(a.Concentration)
		for i, pressure := range w.Interpolate(curve.Complex(old)).Sample(alphas) {
			s.pressures[indices[i]] += weights[i] * real(pressure)
		}
	}
}

func (s *spliced) area(w *curve.Workspace) float64 { return areaOf(w, s.points) }

func areaOf(w *curve.Workspace, points []complex128) float64 {
	c := curve.Curve{Points: points}
	return w.Frame(c).Measure(c).Area
}

// A swelling is how far, up to a factor, the point z of an old curve moves along its normal to restore the area.
type swelling func(z, normal complex128) float64

// swollen returns the points with the given area, and the factor of the swelling that gives it. The area is a quadratic in that factor.
func (s *spliced) swollen(w *curve.Workspace, by swelling, area float64) (points []complex128, factor float64) {
	moves := make([]complex128, len(s.points))
	for j, z := range s.points {
		moves[j] = curve.Scale(by(z, s.normals[j]), s.normals[j])
	}
	moved := func(factor float64) []complex128 {
		points := slices.Clone(s.points)
		for j, move := range moves {
			points[j] += curve.Scale(factor, move)
		}
		return points
	}
	unit := s.arcs[0].cap.width()
	less, now, more := areaOf(w, moved(-unit)), s.area(w), areaOf(w, moved(unit))
	slope, bend := (more-less)/2, (more+less)/2-now
	factor = unit * 2 * (area - now) / (slope + math.Sqrt(slope*slope+4*bend*(area-now)))
	return moved(factor), factor
}

// gaussian returns exp(−|z − centre|²/width²).
func gaussian(z, centre complex128, width float64) float64 {
	return math.Exp(-curve.Dot(z-centre, z-centre) / (width * width))
}
