package packing

import (
	"math"
	"math/cmplx"
	"slices"

	"dropflow/internal/geometry/curve"
	"dropflow/jobs/internal/geometry"
	"dropflow/jobs/internal/shape"
)

const (
	// bending is the stiffness against bending, over the tension and the square of the vertices' spacing.
	// It spreads the jump in curvature at the end of a film over a few vertices.
	bending = 0.5
	// mobility is a vertex's move for a unit force. Steps are stable if mobility·(4 + 16·bending) < 2 + 2·inertia.
	mobility = 0.25
	// pressureGain is the share of each correction of the area that is kept as pressure.
	pressureGain = 0.04
	// mostPressure is where corners become too sharp for the vertices.
	mostPressure = 1.5
	// An outline stops growing while its pressure is above waitingPressure.
	waitingPressure = 0.55
	// An outline gets half as many vertices again if its pressure is above refiningPressure.
	refiningPressure, mostRefinements = 0.5, 2

	fewestVertices, mostVertices = 32, 512 // before refinement
)

// outline is a drop of a foam: a ring of vertices under tension, which holds a given area.
type outline struct {
	group, rank int32
	radius, gap float64
	rigid       bool
	scale       float64 // of its present radius
	// unit is the length to which the outline is accurate: its radius, or that of the foam's typical body if that is less.
	unit float64
	// margin is kept beyond the gap, for what the smooth curve does between the vertices.
	margin float64

	vertices []complex128 // anticlockwise
	previous []complex128 // a step ago
	fences   []fence      // by vertex
	center   complex128   // the centroid
	reach    float64      // of the vertices from the centroid, when films were last listed
	// pressure is in units of the tension over the spacing, and so is about the angle by which a free arc turns at a vertex.
	pressure float64
	shove    complex128 // how far this step's pushes move a rigid outline
	// compliance is how far a unit push moves a vertex. It goes as the spacing among outlines of equal tension.
	compliance  float64
	refinements int

	frozen bool          // it keeps its gaps, and is held still while others find theirs
	smooth geometry.Body // its curve, when that was last measured
}

// newOutline returns a disc's outline, at rest, which is to grow to the radius that it has in its group.
func newOutline(d disc, g *Group, typical float64) outline {
	radius := g.Radii[d.rank]
	o := outline{group: d.group, rank: d.rank, radius: radius, gap: d.gap, rigid: g.Rigid, unit: min(radius, typical), center: d.center}
	// A side of length h strays h²/8r from its arc, and this keeps that in proportion to the unit.
	vertices := int(min(8*math.Round(fewestVertices*math.Sqrt(radius/o.unit)/8), mostVertices))
	o.scale, o.margin, o.pressure = d.radius/radius, firstMargin*o.unit, 2*math.Pi/float64(vertices)
	// Every outline has a mass of 1. A rigid one moves as a whole, under the pushes at about three vertices.
	o.compliance = float64(vertices)
	if o.rigid {
		o.compliance = 3
	}
	o.vertices, o.fences = make([]complex128, vertices), make([]fence, vertices)
	for j := range o.vertices {
		o.vertices[j] = d.center + cmplx.Rect(d.radius, 2*math.Pi*float64(j)/float64(vertices))
	}
	o.previous = slices.Clone(o.vertices)
	return o
}

// ring returns the vertices measured from the centroid, with two more at each end, in the given storage.
func (o *outline) ring(storage []complex128) []complex128 {
	n := len(o.vertices)
	ring := storage[:n+4]
	for j, z := range o.vertices {
		ring[j+2] = z - o.center
	}
	ring[0], ring[1], ring[n+2], ring[n+3] = ring[n], ring[n+1], ring[2], ring[3]
	return ring
}

// areaGradient returns the outward normal times the spacing at the middle one of five vertices, to fourth order.
func areaGradient(z *[5]complex128) complex128 {
	return curve.Normal(curve.Scale(2./3, z[3]-z[1]) - curve.Scale(1./12, z[4]-z[0]))
}

// advance moves the vertices by a share of their last move, the inertia, and by tension, bending and pressure.
func (o *outline) advance(inertia float64, storage []complex128) {
	if o.rigid {
		o.shove = curve.Scale(inertia, curve.Mean(o.vertices)-curve.Mean(o.previous))
		copy(o.previous, o.vertices)
		o.move(o.shove)
		o.shove = 0
		return
	}
	ring := o.ring(storage)
	for j, vertex := range o.vertices {
		z := (*[5]complex128)(ring[j:])
		second := z[1] + z[3] - z[2] - z[2]
		fourth := z[0] + z[4] - z[2] - z[2] - curve.Scale(4, second)
		force := second - curve.Scale(bending, fourth) + curve.Scale(o.pressure, areaGradient(z))
		o.vertices[j] += curve.Scale(inertia, vertex-o.previous[j]) + curve.Scale(mobility, force)
		o.previous[j] = vertex
	}
}

// give returns how far a unit push moves a vertex just now.
func (o *outline) give() float64 {
	if o.frozen {
		return 0
	}
	return o.compliance
}

func (o *outline) push(vertex int, impulse complex128) {
	switch {
	case o.frozen:
	case o.rigid:
		o.shove += impulse
	default:
		o.vertices[vertex] += curve.Scale(o.compliance, impulse)
	}
}

func (o *outline) move(by complex128) {
	o.center += by
	for j := range o.vertices {
		o.vertices[j] += by
	}
}

// growTowards raises the outline's scale, unless it has to wait for its neighbours to make room.
func (o *outline) growTowards(scale float64) {
	const fastest = 0.003
	if o.pressure < waitingPressure {
		o.scale = min(scale, o.scale+fastest)
	}
}

// swell gives the outline the area of its scale, and finds its centroid.
func (o *outline) swell(storage []complex128) {
	radius := o.scale * o.radius
	if o.rigid {
		o.move(o.shove)
		factor := radius / curve.Abs(o.vertices[0]-o.center)
		for j, z := range o.vertices {
			o.vertices[j] = o.center + curve.Scale(factor, z-o.center)
		}
		return
	}
	ring := o.ring(storage)
	var area, squares float64
	var moment complex128
	for j := range o.vertices {
		z := (*[5]complex128)(ring[j:])
		gradient := areaGradient(z)
		sector := curve.Dot(z[2], gradient) / 2
		area, squares, moment = area+sector, squares+curve.Dot(gradient, gradient), moment+curve.Scale(2./3*sector, z[2])
	}
	step := (math.Pi*radius*radius - area) / squares
	for j := range o.vertices {
		o.vertices[j] += curve.Scale(step, areaGradient((*[5]complex128)(ring[j:])))
	}
	o.center += curve.Scale(1/area, moment)
	o.pressure = min(max(o.pressure+pressureGain*step/mobility, 0), mostPressure)
}

// refine adds vertices if the corners have become sharp.
func (o *outline) refine() {
	if o.rigid || o.pressure < refiningPressure || o.refinements == mostRefinements {
		return
	}
	coarse := len(o.vertices)
	vertices := make([]complex128, coarse*3/2)
	ratio := float64(coarse) / float64(len(vertices))
	for j := range vertices {
		side, fraction := math.Modf(float64(j) * ratio)
		weights := cubicWeights(fraction)
		vertices[j] = o.center
		for k, node := range o.around(int(side)) {
			vertices[j] += curve.Scale(weights[k], o.vertices[node]-o.center)
		}
	}
	o.vertices, o.previous, o.fences = vertices, slices.Clone(vertices), make([]fence, len(vertices))
	o.pressure, o.compliance = ratio*o.pressure, ratio*o.compliance
	o.refinements++
}

func (o *outline) spacing() float64 { return 2 * math.Pi * o.radius / float64(len(o.vertices)) }

func (o *outline) next(j int) int {
	if j == len(o.vertices)-1 {
		return 0
	}
	return j + 1
}

func (o *outline) before(j int) int {
	if j == 0 {
		return len(o.vertices) - 1
	}
	return j - 1
}

// around returns the four vertices nearest to the side that starts at a vertex.
func (o *outline) around(side int) [4]int {
	return [4]int{o.before(side), side, o.next(side), o.next(o.next(side))}
}

// cubicWeights returns Lagrange's weights at u for the nodes −1, 0, 1 and 2.
func cubicWeights(u float64) [4]float64 {
	const sixth = 1. / 6
	return [4]float64{u * (1 - u) * (u - 2) * sixth, (u*u - 1) * (u - 2) / 2, u * (u + 1) * (2 - u) / 2, u * (u*u - 1) * sixth}
}

// body returns the outline as a smooth curve, or without a shape if it encloses no area.
func (o *outline) body(w *curve.Workspace) geometry.Body {
	if o.rigid {
		return geometry.Body{Center: o.center, Shape: shape.Circle(o.radius)}
	}
	rounded, err := shape.Rounded(w, curve.Shifted(o.vertices, -o.center), math.Pi*o.radius*o.radius)
	if err != nil {
		return geometry.Body{}
	}
	return geometry.Body{Center: o.center, Shape: rounded}
}
