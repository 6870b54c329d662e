package evolve

import (
	"errors"
	"slices"

	"dropflow/internal/evolve/integrator"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/geometry/spatial"
	"dropflow/internal/model"
	"dropflow/internal/ranks"
	"dropflow/internal/ranks/collectives"
)

// A channel screens distant bodies from each other, so no estimate of a step's error sees them coming. The step is
// therefore bounded by the geometry: two bodies may move, relative to each other, by half the distance between them plus
// the thickness of the thinner one (time-stepping.md, "Approach"). The approach rate is the inverse of that step.

var errPassing = errors.New("one body may pass through another")

// A mover is a drop or a particle, or a stretch of a slender one, as seen from afar.
type mover struct {
	id               int        // the body's
	centre, velocity complex128 // with any ambient flow's velocity
	reach            float64    // the radius of a circle round it
	thickness        float64    // the body's 2 area/perimeter: the radius of a circle, or the width of a strip
}

// moversOf describes a solved body with frame f. The circle round a slender one would hold many bodies that only slide
// past it, so each stretch of its surface is a mover of its own.
func moversOf(d *model.Drop, f curve.Frame, ambient model.Matrix) []mover {
	const slender = 3 // the most reach of a body that is one mover, in thicknesses
	measures := f.Measure(d.Curve)
	describe := func(points []complex128, centre, velocity complex128) mover {
		m := mover{id: d.ID, centre: centre, velocity: velocity + ambient.Apply(centre), thickness: 2 * measures.Area / measures.Perimeter}
		for _, z := range points {
			m.reach = max(m.reach, curve.Abs(z+d.Origin-centre))
		}
		return m
	}
	if whole := describe(d.Points, measures.Centroid, f.CentroidVelocity(d.Curve, measures, d.Velocity)); whole.reach <= slender*whole.thickness {
		return []mover{whole}
	}
	var movers []mover
	for j := 0; j < len(d.Points); j += model.PanelNodes {
		middle := j + model.PanelNodes/2
		movers = append(movers, describe(d.Points[j:j+model.PanelNodes], d.Origin+d.Points[middle], d.Velocity[middle]))
	}
	return movers
}

func (m *mover) code(c *ranks.Codec) {
	ranks.Whole(c, &m.id)
	c.Complex(&m.centre, &m.velocity)
	c.Float(&m.reach, &m.thickness)
}

// around returns the rectangle that holds all within a distance of the mover.
func (m *mover) around(distance float64) spatial.Rect {
	return spatial.Around(m.centre).Widened(m.reach + distance)
}

// rateTowards returns the approach rate for something of a given thickness, at a distance from the mover's centre.
func (m *mover) rateTowards(distance, speed, thickness float64) float64 {
	return speed / (max(distance-m.reach, 0)/2 + min(m.thickness, thickness))
}

// boundApproach cuts the next step of a solved state to what the approach rate allows. The step that led to the state was
// bounded at its own start. It is rejected if the bodies have since sped up so much that one may have passed through another.
func (s *Stepper) boundApproach(state *model.State) error {
	const mostOverrun = 2
	dt := state.LastStep
	rate := s.approachRate(state, max(state.StepSize, dt/mostOverrun))
	if dt*rate > mostOverrun {
		return &integrator.Rejection{Unsolved: errPassing, Retry: 1 / rate}
	}
	state.StepSize = min(state.StepSize, 1/rate)
	return nil
}

// approachRate returns the largest approach rate of all ranks' bodies, or less if that is below 1/horizon. It is collective.
func (s *Stepper) approachRate(state *model.State, horizon float64) float64 {
	lattice, ambient := s.Problem.Strained(state.Strain), state.Flow.Gradient
	byDrop, rates := make([][]mover, len(state.Drops)), make([]float64, len(state.Drops)+1)
	s.Team.EachTemporarily(len(byDrop), func(w *curve.Workspace, k int) {
		byDrop[k] = moversOf(&state.Drops[k], w.Frame(state.Drops[k].Curve), ambient)
		for i := range byDrop[k] {
			m := &byDrop[k][i]
			shift := lattice.ShiftIntoBox(m.centre)
			m.centre, m.velocity = m.centre+shift, m.velocity+ambient.Apply(shift)
			rates[k] = max(rates[k], s.obstacles.approachRate(m, horizon))
		}
	})
	movers := slices.Concat(byDrop...)
	velocities := spatial.Empty()
	for _, m := range movers {
		velocities = velocities.With(m.velocity)
	}
	fastestPassing := velocities.OverRanks(s.Comm).Diagonal() + curve.Abs(ambient.Apply(lattice.Vector(0, 1))) // in the box or the next one
	// A body with near neighbours on all sides is reached only through them, so only the others look far. That keeps the work linear.
	sight := min(2*horizon*fastestPassing, lattice.Reach())
	near := func(m *mover) float64 { return min(sight, 4*m.thickness) }
	rate, exposed := s.approachAmong(movers, movers, lattice, ambient, near)
	exposed = slices.DeleteFunc(exposed, func(m mover) bool { return near(&m) == sight })
	largest := []float64{max(rate, slices.Max(rates)), float64(len(exposed))}
	if s.Comm.Max(largest); largest[1] > 0 {
		rate, _ = s.approachAmong(exposed, movers, lattice, ambient, func(*mover) float64 { return sight })
		return collectives.Largest(s.Comm, max(largest[0], rate))
	}
	return largest[0]
}

// approachAmong returns the largest approach rate between some of this rank's movers and those of any rank that are within their
// sight. It also returns the watchers that see nothing to the left, to the right, above or below. It is collective.
func (s *Stepper) approachAmong(watchers, own []mover, lattice spatial.Lattice, ambient model.Matrix, sight func(*mover) float64) (rate float64, exposed []mover) {
	extent := spatial.Empty()
	for k := range watchers {
		extent = extent.Joined(watchers[k].around(sight(&watchers[k])), lattice)
	}
	all := slices.Concat(own, s.moversWithin(extent, own, lattice))
	bounds := make([]spatial.Rect, len(all))
	for k := range all {
		bounds[k] = all[k].around(0)
	}
	var tree spatial.Tree
	tree.Build(bounds, lattice)
	rates, sides := make([]float64, len(watchers)+1), make([][4]bool, len(watchers))
	s.Team.Each(len(watchers), func(_ *curve.Workspace, i int) {
		m := &watchers[i]
		tree.Each(m.around(sight(m)), func(k int, shift complex128) {
			other := &all[k]
			way := other.centre + shift - m.centre
			if other.id == m.id || s.Problem.IsBehindWalls(shift) {
				return
			}
			speed := curve.Abs(other.velocity + ambient.Apply(shift) - m.velocity)
			rates[i] = max(rates[i], m.rateTowards(curve.Abs(way)-other.reach, speed, other.thickness))
			sides[i][sideOf(way)] = true
		})
	})
	for i, seen := range sides {
		if slices.Contains(seen[:], false) {
			exposed = append(exposed, watchers[i])
		}
	}
	return slices.Max(rates), exposed
}

// sideOf numbers the four quarters of the plane that lie between its diagonals.
func sideOf(way complex128) (side int) {
	if real(way) > imag(way) {
		side++
	}
	if real(way) > -imag(way) {
		side += 2
	}
	return side
}

// moversWithin returns the other ranks' movers that meet this rank's extent. It is collective.
func (s *Stepper) moversWithin(extent spatial.Rect, own []mover, lattice spatial.Lattice) (ghosts []mover) {
	if s.Comm.Size() == 1 {
		return nil
	}
	held, messages := spatial.Empty(), make([][]float64, s.Comm.Size())
	for k := range own {
		held = held.Joined(own[k].around(0), lattice)
	}
	for r, theirs := range spatial.Gather(s.Comm, extent) {
		if r == s.Comm.Rank() || !theirs.Meets(held, lattice) {
			continue
		}
		for k := range own {
			if theirs.Meets(own[k].around(0), lattice) {
				messages[r] = ranks.Encode(messages[r], &own[k], (*mover).code)
			}
		}
	}
	for _, message := range s.Comm.Exchange(messages) {
		ghosts = ranks.Decode(ghosts, message, (*mover).code)
	}
	return ghosts
}
