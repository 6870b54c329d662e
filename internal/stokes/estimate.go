package stokes

import (
	"cmp"
	"slices"

	"dropflow/internal/model"
	"dropflow/internal/numerics/quadrature"
	"dropflow/internal/stokes/boundary"
	"dropflow/internal/stokes/coarse"
	"dropflow/internal/stokes/domain"
	"dropflow/internal/stokes/layers"
	"dropflow/internal/stokes/solids"
	"dropflow/parallel"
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
// Solids may get more points where gaps are thin, which is allowed for only between those of a bed.
func Estimate(problem *model.Problem, dropPoints int, dropLength float64) (Size, error) {
	const bytesPerPoint, bytesPerGridNode = 2800, 70
	// A bed's first solve has a long Krylov basis, and its panels many neighbours.
	const bytesPerBedPoint = 1000
	d, err := domain.New(parallel.Single(), problem)
	if err != nil {
		return Size{}, err
	}
	mesh := solids.NewMesh(problem, d, quadrature.NewRule())
	solidPoints, inBed := order*len(mesh.Bases), 0.0
	if mesh.IsBed {
		solidPoints = int(float64(solidPoints) * refinement(problem, mesh))
		inBed = bytesPerBedPoint * float64(solidPoints)
	}
	points := dropPoints + solidPoints
	p, err := d.SumParameters(layers.SumConfig(problem, points, dropLength+mesh.Length))
	size := Size{Points: points, Unknowns: 2*points + d.DriveUnknowns(), Xi: p.Xi, Cutoff: p.Cutoff, Grid: p.Grid, Support: p.Support,
		Bytes: bytesPerPoint*float64(points) + bytesPerGridNode*float64(p.Grid[0])*float64(p.Grid[1]) +
			inBed + coarse.Bytes(problem.Lattice, mesh, solidPoints)}
	return size, err
}

// refinement returns the factor by which the gaps between the solids multiply their panels. Of many, it
// refines only a strip at one end of the box.
func refinement(problem *model.Problem, mesh *solids.Mesh) float64 {
	const mostSampled = 5000
	if !problem.Numerics.Adapts() {
		return 1
	}
	sample := make([]solids.Refinement, len(mesh.Bases))
	for k := range sample {
		sample[k].Base = k
	}
	slices.SortFunc(sample, func(a, b solids.Refinement) int { return cmp.Compare(mesh.Along(a.Base), mesh.Along(b.Base)) })
	sample = sample[:min(len(sample), mostSampled)]
	for k := range sample {
		sample[k] = solids.Unrefined(sample[k].Base)
	}
	env := boundary.NewEnv(problem, Machine{Comm: parallel.Single(), Team: parallel.NewTeam(1)})
	mesh.Refine(&env, &boundary.Neighbourhood{}, sample, nil, solids.Check{})
	nodes := 0
	for k := range sample {
		nodes += sample[k].Nodes()
	}
	return float64(nodes) / float64(order*len(sample))
}
