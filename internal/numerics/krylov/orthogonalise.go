package krylov

import (
	"cmp"
	"context"

	"dropflow/internal/numerics/buffer"
	"dropflow/internal/ranks/collectives"

	"gonum.org/v1/gonum/floats"
)

const (
	// block is the run of a vector that stays in the first-level cache while
	// the basis streams past it.
	block = 2048
	// keptSquare is the least share of its squared norm that a vector may keep
	// after one pass of Gram–Schmidt without needing a second.
	keptSquare = 1e-2
)

// orthonormalise makes basis vector k a unit vector orthogonal to those before
// it, by classical Gram–Schmidt, and returns its k+1 coefficients. A pass takes
// one reduction, which also carries the wish to stop, and the final norm takes another.
func (g *GMRES) orthonormalise(ctx context.Context, k int) ([]float64, error) {
	next := g.basis[k]
	column := g.least.column(k + 1)
	for pass := 0; ; pass++ {
		products := g.project(k)
		if ctx.Err() != nil {
			products[k+1] = 1
		}
		g.comm.Sum(products)
		square := products[k]
		switch {
		case products[k+1] > 0:
			return nil, cmp.Or(ctx.Err(), context.Canceled) // perhaps on another rank
		case !finite(square):
			return nil, ErrNotFinite
		}
		floats.Add(column[:k], products[:k])
		g.addCombination(next, products[:k], -1)
		left := square - floats.Dot(products[:k], products[:k])
		if left > keptSquare*square {
			column[k] = g.norm(next)
			floats.Scale(1/column[k], next)
			return column, nil
		}
		if pass == 2 || square == 0 {
			return column, nil // the vector lies in the span: the solve is exact
		}
	}
}

// project returns this rank's part of the products of basis vector k with
// vectors 0 to k, followed by a zero.
func (g *GMRES) project(k int) []float64 {
	g.vectors = k + 1
	g.spread(g.projectShare)
	g.products = buffer.Resized(g.products, restartLength+2)[:k+2]
	clear(g.products)
	for _, sums := range g.partial {
		floats.Add(g.products[:k+1], sums)
	}
	return g.products
}

func (g *GMRES) projectPart(share int) {
	next, sums := g.basis[g.vectors-1], buffer.Resized(g.partial[share], restartLength+1)[:g.vectors]
	clear(sums)
	for lo, hi := collectives.Share(len(next), g.team.Size(), share); lo < hi; lo += block {
		end := min(lo+block, hi)
		for j, v := range g.basis[:g.vectors] {
			sums[j] += floats.Dot(v[lo:end], next[lo:end])
		}
	}
	g.partial[share] = sums
}

// addCombination adds sign·Σ coefficients[j]·basis[j] to dst.
func (g *GMRES) addCombination(dst, coefficients []float64, sign float64) {
	g.combination.dst, g.combination.coefficients, g.combination.sign = dst, coefficients, sign
	g.spread(g.combineShare)
}

func (g *GMRES) combinePart(share int) {
	c := &g.combination
	for lo, hi := collectives.Share(len(c.dst), g.team.Size(), share); lo < hi; lo += block {
		end := min(lo+block, hi)
		for j, coefficient := range c.coefficients {
			floats.AddScaled(c.dst[lo:end], c.sign*coefficient, g.basis[j][lo:end])
		}
	}
}

// spread does each share of some work, on the team unless the vectors are too short to repay waking it.
func (g *GMRES) spread(work func(share int)) {
	if len(g.work) > 4*block {
		g.team.Run(work)
		return
	}
	for share := range g.team.Size() {
		work(share)
	}
}
