package motion

import (
	"math"

	"dropflow/internal/evolve/integrator"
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

// filmLeeway returns the leeway that the films beside a body's panels give. The body may move so far into the range of contact.
func (p *prediction) filmLeeway(w *curve.Workspace, films []model.PanelFilm, pressed float64) leeway {
	n := len(p.frame.Speed)
	l := leeway{w.Reals(n), w.Reals(n)}
	for j := range n {
		film := films[j*len(films)/n].Width
		farthest := gapShare * film
		if c := p.problem.Contact; c != nil {
			farthest = min(farthest, max(film-c.Range, 0)+pressed)
		}
		l.normal[j], l.whole[j] = p.Tolerance/farthest, 0
	}
	return l
}

// leeway returns that of a drop of some speed, whose mesh limits it too. An error δ in its gap drives a speed of about δ/(Ca R).
func (p *predictedDrop) leeway(w *curve.Workspace, films []model.PanelFilm, speed float64) leeway {
	share := pressedShare * min(max(p.problem.Area()/(wideBox*wideBox*p.radius*p.radius), narrowShare), 1)
	l := p.filmLeeway(w, films, p.Tolerance*p.radius*max(share*p.problem.Surface(p.start).Capillary*speed, leastPressed))
	for j, stretch := range p.frame.Speed {
		l.whole[j] = p.Tolerance * float64(len(l.whole)) / (meshShare * 2 * math.Pi * stretch)
	}
	return l
}

// contactError returns the error that counts against a solved body for the force of contact that the step has missed. That force
// goes as the square of the correction, so this is its root. The speed is the body's own scale.
func (p *prediction) contactError(films []model.PanelFilm, speed float64) float64 {
	var force float64
	for _, film := range films {
		force += film.Remainder
	}
	if force == 0 {
		return 0
	}
	return math.Sqrt(p.Tolerance * force / (allowedRemainder * speed))
}

// used returns the error that some moves of the points count as. Using up the leeway is one tolerance.
func (l leeway) used(f curve.Frame, moves []complex128) (size integrator.Size) {
	for j, move := range moves {
		normal, whole := l.normal[j]*curve.Dot(move, curve.Normal(f.Tangent[j])), l.whole[j]
		if square := max(normal*normal, whole*whole*curve.Dot(move, move)); square > size.Value {
			size = integrator.Size{Value: square, Where: j}
		}
	}
	size.Value = math.Sqrt(size.Value)
	return size
}
