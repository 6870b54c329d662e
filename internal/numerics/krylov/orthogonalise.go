package krylov

import (
	"cmp"
	"context"

	"gonum.org/v1/gonum/floats"

	"dropflow/internal/numerics/buffer"
	"dropflow/internal/ranks/collectives"
)

const (
	// block is the run of a vector that stays in the first-level cache while
	// the basis streams past it.
	block = 2048
	// keptSquare is the least share of its squared norm that a vector may keep
	// after one pass of Gram–Schmidt without needing a second.
	keptSquare = 1e-2
)

// orthonormalise makes basis vector k, less the one before, a unit vector orthogonal to all before it, by classical Gram–Schmidt, and returns its
// k+1 coefficients. A·M is near the identity, so taking that one out first spares the cancellation that would cost the method its orthogonality.
// A pass takes one reduction, which also carries the wish to stop, and the final norm takes another.
func (g *GMRES) orthonormalise(ctx context.Context, k int) ([]float64, error) {
	next := g.basis[k]
	column := g.least.column(k + 1)
	for pass := 0; ; pass++ {
		products := g.project(k, pass == 0)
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
		g.combine(next, 1, products[:k], -1)
		left := square - floats.Dot(products[:k], products[:k])
		if left > keptSquare*square {
			column[k] = g.norm(floats.Sum(g.squares))
			g.combine(next, 1/column[k], nil, 0)
			return column, nil
		}
		if pass == 2 || square == 0 {
			return column, nil // the vector lies in the span: the solve is exact
		}
	}
}

// project returns this rank's part of the products of basis vector k with
// vectors 0 to k, followed by a zero. It first takes out vector k − 1, if it is told to.
func (g *GMRES) project(k int, lessLast bool) []float64 {
	g.vectors, g.lessLast = k+1, lessLast
	g.spread(g.projectShare)
	clear(g.products[:k+2])
	for _, sums := range g.partial {
		floats.Add(g.products[:k+1], sums)
	}
	return g.products[:k+2]
}

func (g *GMRES) projectPart(share int) {
	next, sums := g.basis[g.vectors-1], buffer.Resized(g.partial[share], restartLength+1)[:g.vectors]
	clear(sums)
	for lo, hi := collectives.Share(len(next), g.team.Size(), share); lo < hi; lo += block {
		end := min(lo+block, hi)
		if g.lessLast {
			floats.Sub(next[lo:end], g.basis[g.vectors-2][lo:end])
		}
		for j, v := range g.basis[:g.vectors] {
			sums[j] += floats.Dot(v[lo:end], next[lo:end])
		}
	}
	g.partial[share] = sums
}

// combine sets dst to own·dst + sign·Σ coefficients[j]·basis[j]. With own = 0 it need not hold numbers.
func (g *GMRES) combine(dst []float64, own float64, coefficients []float64, sign float64) {
	g.combination.dst, g.combination.own, g.combination.coefficients, g.combination.sign = dst, own, coefficients, sign
	g.spread(g.combineShare)
}

func (g *GMRES) combinePart(share int) {
	c, square := &g.combination, 0.0
	for lo, hi := collectives.Share(len(c.dst), g.team.Size(), share); lo < hi; lo += block {
		dst := c.dst[lo:min(lo+block, hi)]
		switch c.own {
		case 0:
			clear(dst)
		case 1:
		default:
			floats.Scale(c.own, dst)
		}
		for j, coefficient := range c.coefficients {
			floats.AddScaled(dst, c.sign*coefficient, g.basis[j][lo:][:len(dst)])
		}
		square += floats.Dot(dst, dst)
	}
	g.squares[share] = square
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
