package drawing

import (
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

// SaveStart draws the beginning of a job, whose curves may have too few points to be joined by lines.
func SaveStart(path string, problem *model.Problem, drops []model.Drop) error {
	const pointsOnEach, pointsOnAllDrops = 256, 1 << 20
	s := &Scene{Corner: problem.Corner, Box: problem.Box}
	var w curve.Workspace
	for _, drop := range drops {
		n := max(len(drop.Points), min(pointsOnEach, pointsOnAllDrops/len(drops)))
		s.Drops = append(s.Drops, Surface{drop.Positions(), drop.Concentration}.resampled(&w, n))
	}
	for _, solid := range problem.Solids {
		solid.Points = w.Resample(solid.Points, max(4*len(solid.Points), pointsOnEach))
		if solid.IsWall() {
			s.Walls = append(s.Walls, solid.Positions())
		} else {
			s.Solids = append(s.Solids, solid.Positions())
		}
	}
	return SavePicture(path, []*Scene{s}, Look{})
}
