package stokes

import (
	"dropflow/internal/model"
	"dropflow/internal/numerics/quadrature"
	"dropflow/internal/stokes/domain"
	"dropflow/internal/stokes/layers"
	"dropflow/internal/stokes/solids"
)

// Size is how large a solve is.
type Size struct {
	Points, Unknowns int
	Xi, Cutoff       float64
	Grid             [2]int
	Support          int
	Bytes            float64 // of memory, on all ranks together
}

// Estimate returns the size of a solve for drops with so many points and such a length in all.
// Solids may get more points where gaps are thin.
func Estimate(problem *model.Problem, dropPoints int, dropLength float64) (Size, error) {
	const bytesPerPoint, bytesPerGridNode = 2800, 70
	d := domain.New(problem)
	mesh := solids.NewMesh(problem, d, quadrature.NewRule())
	points := dropPoints + order*len(mesh.Bases)
	p, err := d.SumParameters(layers.SumConfig(problem, points, dropLength+mesh.Length))
	size := Size{Points: points, Unknowns: 2*points + d.DriveUnknowns(), Xi: p.Xi, Cutoff: p.Cutoff, Grid: p.Grid, Support: p.Support,
		Bytes: bytesPerPoint*float64(points) + bytesPerGridNode*float64(p.Grid[0])*float64(p.Grid[1])}
	return size, err
}
