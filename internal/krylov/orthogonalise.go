package krylov

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"dropflow/parallel"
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
// one reduction, which also carries the norm and the wish to stop.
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
			return nil, stopCause(ctx)
		case !finite(square):
			return nil, ErrNotFinite
		}
		floats.Add(column[:k], products[:k])
		g.addCombination(next, products[:k], -1)
		left := square - floats.Dot(products[:k], products[:k])
		if left > keptSquare*square {
			norm := [1]float64{floats.Dot(next, next)}
			g.comm.Sum(norm[:])
			column[k] = math.Sqrt(norm[0])
			floats.Scale(1/column[k], next)
			return column, nil
		}
		if pass == 2 || square == 0 {
			return column, nil // the vector lies in the span: the solve is exact
		}
	}
}

// stopCause is the error of a solve that this rank or another has cancelled.
func stopCause(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	return context.Canceled
}

// project returns this rank's part of the products of basis vector k with
// vectors 0 to k, followed by a zero.
func (g *GMRES) project(k int) []float64 {
	next := g.basis[k]
	g.team.Run(func(share int) {
		sums := resize(g.partial[share], k+2)
		clear(sums)
		lo, hi := parallel.Share(len(next), g.team.Size(), share)
		for ; lo < hi; lo += block {
			end := min(lo+block, hi)
			for j, v := range g.basis[:k+1] {
				sums[j] += floats.Dot(v[lo:end], next[lo:end])
			}
		}
		g.partial[share] = sums
	})
	g.products = resize(g.products, k+2)
	clear(g.products)
	for _, sums := range g.partial {
		floats.Add(g.products, sums)
	}
	return g.products
}

// addCombination adds sign·Σ coefficients[j]·basis[j] to dst.
func (g *GMRES) addCombination(dst, coefficients []float64, sign float64) {
	g.team.Run(func(share int) {
		lo, hi := parallel.Share(len(dst), g.team.Size(), share)
		for ; lo < hi; lo += block {
			end := min(lo+block, hi)
			for j, c := range coefficients {
				floats.AddScaled(dst[lo:end], sign*c, g.basis[j][lo:end])
			}
		}
	})
}
