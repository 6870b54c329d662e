package drawing

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"dropflow/internal/analysis/bodies"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/numerics/quadrature"
	"dropflow/internal/output/snapshotfile"
	"dropflow/parallel"
)

// SaveStart draws the beginning of a job, whose curves may have too few points to be joined by lines.
func SaveStart(path string, problem *model.Problem, drops []model.Drop) error {
	const pointsOnEach, pointsOnAllDrops = 256, 1 << 20
	lattice := problem.LatticeOf(parallel.Single(), drops, problem.FirstStrain())
	s := &Scene{Corner: lattice.Corner, Box: lattice.Box, Skew: lattice.Skew, Unbounded: lattice.Unbounded, Groups: problem.Groups}
	var w curve.Workspace
	for _, drop := range drops {
		body := bodies.Body{ID: bodies.ID{Rigid: drop.IsParticle()}, Group: problem.Material(&drop).Group,
			Area: w.Frame(drop.Curve).Measure(drop.Curve).Area, Outline: drop.Positions()}
		n := max(len(drop.Points), min(pointsOnEach, pointsOnAllDrops/len(drops)))
		s.Bodies = append(s.Bodies, Body{body, drop.Concentration}.resampled(&w, n))
	}
	for _, solid := range problem.Solids {
		solid.Points = w.Resample(solid.Points, max(4*len(solid.Points), pointsOnEach))
		s.addSolid(solid.Positions(), solid.IsWall())
	}
	return SavePicture(path, []*Scene{s}, Look{})
}

// ReadScene returns the scene of a snapshot.
func ReadScene(path string, f *snapshotfile.File) (*Scene, error) {
	all, err1 := bodies.ReadOutlined(f)
	concentrations, err2 := snapshotfile.AtPoints[float64](f, snapshotfile.ConcentrationPath)
	solids, err3 := snapshotfile.SolidNodes[complex128](f)
	groups, err4 := f.Groups()
	if err := cmp.Or(err1, err2, err3, err4); err != nil {
		return nil, err
	}
	s := &Scene{Path: path, Time: f.Time, Corner: complex(f.BoxCorner[0], f.BoxCorner[1]), Box: f.Box,
		Skew: f.Lattice().Skew, Unbounded: f.Unbounded, Groups: groups, Bodies: make([]Body, len(all))}
	if f.Sheared {
		s.ShearRate = f.Summary.State().Flow.Gradient[0][1]
	}
	for k, body := range all {
		s.Bodies[k].Body = body
	}
	for k, concentration := range concentrations { // the drops come first
		s.Bodies[k].Concentration = concentration
	}
	rule := quadrature.NewRule()
	bottom, top := model.WallsAmong(len(solids))
	for k, nodes := range solids {
		s.addSolid(alongPanels(rule, nodes), f.Channel && (k == bottom || k == top))
	}
	return s, nil
}

func (s *Scene) addSolid(polygon []complex128, isWall bool) {
	if isWall {
		s.Walls = append(s.Walls, polygon)
	} else {
		s.Solids = append(s.Solids, polygon)
	}
}

// largestTurn is the angle between the sides of a solid's polygon. They then stay within 5e-5 radii of it.
const largestTurn = 0.02

// alongPanels returns a fine polygon for a solid, from its panels of Gauss–Legendre nodes. Those are
// enough for the solver when they are still far too few to be joined by straight lines.
func alongPanels(rule *quadrature.Rule, nodes []complex128) (polygon []complex128) {
	for panel := range slices.Chunk(nodes, model.PanelNodes) {
		turn := 0.0
		for j := 2; j < len(panel); j++ {
			turn += math.Abs(cmplx.Phase((panel[j] - panel[j-1]) * cmplx.Conj(panel[j-1]-panel[j-2])))
		}
		sides := model.PanelNodes + int(turn/largestTurn)
		for i := range sides {
			var z complex128
			for j, weight := range rule.Lagrange(2*float64(i)/float64(sides) - 1) {
				z += curve.Scale(weight, panel[j]-panel[0])
			}
			polygon = append(polygon, panel[0]+z)
		}
	}
	return polygon
}
