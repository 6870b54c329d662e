package stokes

import (
	"math"

	"dropflow/internal/geometry/spatial"
	"dropflow/internal/model"
	"dropflow/internal/stokes/boundary"
)

// slidPast returns the past solutions on the solids' nodes as a sliding wall has carried them by the given time, or no rows if no wall
// slides. The drops beside such a wall move with it, so its density changes far more slowly in its own frame. It is collective.
func (s *Solver) slidPast(parts []part, time float64) (slid model.Field) {
	times, fixed := s.drive[model.PastSolutions].Times, s.system.Panels[:s.system.FixedCount]
	var farthest float64
	for k := len(s.Problem.ClosedSolids()); k < len(s.Problem.Solids) && len(times) > 1; k++ {
		farthest = max(farthest, math.Abs(s.Problem.Solids[k].Slide)*(time-times[len(times)-1]))
	}
	if farthest == 0 {
		return slid
	}
	s.nearby.Gather(&s.Env, fixed, boundary.NoMargin, s.ExtentOf(fixed, boundary.NoMargin).Widened(farthest))
	slid = model.Field{Times: times, Rows: make([][]complex128, len(times))}
	halos := make([]boundary.Halo, len(times))
	for age := range times {
		row := make([]complex128, order*len(fixed))
		for _, p := range parts[:len(s.owned)] {
			if p.has(model.PastSolutions, age+1) {
				copy(row[p.lo:], p.fields[model.PastSolutions].Rows[age])
			}
		}
		halos[age].Begin(&s.Env, &s.nearby, row)
		slid.Rows[age] = make([]complex128, len(row))
	}
	s.Comm.Wait()
	s.Team.Each(len(fixed), func(_, k int) {
		solid, isSolid := fixed[k].Body.Solid()
		for age := 0; age < len(times) && isSolid && s.Problem.Solids[solid].Slide != 0; age++ {
			s.sampleWall(boundary.On(slid.Rows[age], k)[:], &fixed[k], -s.Problem.Solids[solid].Slide*(time-times[age]), &halos[age])
		}
	})
	return slid
}

// sampleWall sets dst to the values so far in x from the nodes of a flat wall's panel.
func (s *Solver) sampleWall(dst []complex128, p *boundary.Panel, distance float64, values *boundary.Halo) {
	s.nearby.Tree.Each(spatial.Around(p.Points[0], p.Points[order-1]).Moved(complex(distance, 0)), func(k int, shift complex128) {
		source := s.nearby.Panel(k)
		from, to := real(source.Ends[0]+shift), real(source.Ends[1]+shift)
		for j := 0; j < order && source.Body == p.Body; j++ {
			if t := (2*(real(p.Points[j])+distance) - from - to) / (to - from); math.Abs(t) <= 1+1e-9 {
				dst[j] = s.Rule.Interpolate(values.Values(k), t)
			}
		}
	})
}
