package integrator

import (
	"math"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

const (
	// gapShare is the part of a film's width by which a correction may move a point along its normal.
	gapShare = 0.2
	// meshShare is the part of the spacing by which it may move a drop's point in any direction.
	meshShare = 0.5
	// Into the range of contact it may move a drop by pressedShare × Ca × its speed, in tolerances of the radius, though always by leastPressed.
	// A correction is some thirteen times the error that it leaves.
	pressedShare, leastPressed = 1000, 2
	// In a box narrower than wideBox radii one contact makes more of the stress, so the share falls with the area, to narrowShare of itself.
	wideBox, narrowShare = 22, 0.25
	// allowedRemainder is the force of contact that a step may miss, in tolerances of the body's speed. A body's drag is some tens of that speed.
	allowedRemainder = 100
)

// leeway is how far a correction may move each of a body's points before the step's linearisation fails
// (time-stepping.md, "Step and order"). A mean of the error does not see that at a tip, in a film or in a contact.
type leeway struct {
	// By point, the tolerance over the farthest move along the normal, and over that in any direction.
	normal, whole []float64
}

// newLeeway takes the films beside the body's panels.
func (m bdf) newLeeway(w *curve.Workspace, p *prediction, films []model.PanelFilm, speed float64) leeway {
	n, tolerance := len(p.frame.Speed), m.Schedule.Tolerance
	l := leeway{w.Reals(n), w.Reals(n)}
	pressed := m.contactLeeway(p, speed)
	for j, stretch := range p.frame.Speed {
		film := films[j*len(films)/n].Width
		farthest := gapShare * film
		if c := m.Problem.Contact; c != nil {
			farthest = min(farthest, max(film-c.Range, 0)+pressed)
		}
		l.normal[j], l.whole[j] = tolerance/farthest, 0
		if !p.start.IsParticle() {
			l.whole[j] = tolerance * float64(n) / (meshShare * 2 * math.Pi * stretch)
		}
	}
	return l
}

// contactLeeway returns how far a correction may move a body of some speed into the range of contact.
// An error δ in a drop's gap drives a speed of about δ/(Ca R).
func (m bdf) contactLeeway(p *prediction, speed float64) float64 {
	if p.start.IsParticle() {
		return math.Inf(1)
	}
	share := pressedShare * min(max(m.Problem.Area()/(wideBox*wideBox*p.radius*p.radius), narrowShare), 1)
	return m.Schedule.Tolerance * p.radius * max(share*m.Problem.Surface(p.start).Capillary*speed, leastPressed)
}

// contactError returns the error that counts against a solved body for the force of contact that the step has missed. That force
// goes as the square of the correction, so this is its root. The speed is the body's own scale.
func (m bdf) contactError(films []model.PanelFilm, speed float64) float64 {
	var force float64
	for _, film := range films {
		force += film.Remainder
	}
	if force == 0 {
		return 0
	}
	return math.Sqrt(m.Schedule.Tolerance * force / (allowedRemainder * speed))
}

// asError returns the error that some moves of the points count as, and the point that sets it. Using up the leeway is one tolerance.
func (l leeway) asError(f curve.Frame, moves []complex128) (size float64, where int) {
	for j, move := range moves {
		normal, whole := l.normal[j]*curve.Dot(move, curve.Normal(f.Tangent[j])), l.whole[j]
		if square := max(normal*normal, whole*whole*curve.Dot(move, move)); square > size {
			size, where = square, j
		}
	}
	return math.Sqrt(size), where
}
