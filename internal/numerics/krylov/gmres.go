// Package krylov solves second-kind linear systems whose unknowns are spread
// over the ranks of a communicator.
package krylov

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dropflow/internal/numerics/buffer"
	"dropflow/parallel"
)

// ErrNotFinite reports that the operator returned a NaN or an infinity.
var ErrNotFinite = errors.New("the linear system holds a value that is not finite")

// System is a linear system A·x = b. Vectors hold the calling rank's part.
type System interface {
	// Apply sets dst to A·x, as cheaply as it can with the relative error that is allowed. It returns the
	// error that it has made, or 0 if the product is as good as it gets.
	Apply(dst, x []float64, allowed float64) float64
	// Precondition sets dst to M·x, where M approximates the inverse of A.
	Precondition(dst, x []float64)
	// Weigh returns how much an error in the solution matters, as the size of a residual that matters as much. It is collective.
	Weigh(e Error) float64
}

// An Error is the largest that the iterations have seen whose residual has the size 1.
type Error struct {
	Vector []float64
	// Product returns A times it, and Solution the solution so far. The two share their storage.
	Product, Solution func() []float64
}

const (
	// restartLength bounds the memory of the basis.
	restartLength = 200
	// spareVectors is how many more than the last solve needed are kept for the next.
	spareVectors = 4
	// maxIterations ends a solve that creeps on.
	maxIterations = 3000
	// inexactShare is the part of the allowed residual that one inexact product may spend.
	inexactShare = 0.3
	// stallFactor is the least reduction that a whole cycle must achieve.
	stallFactor = 0.9
	// roundingFloor is the relative residual below which rounding, not the
	// iteration, decides the true residual.
	roundingFloor = 2e-16
)

// Goal says when a solve is done: when ‖b − A·x‖ ≤ Tolerance·‖b‖, and the error that this leaves in x weighs no more.
type Goal struct {
	Tolerance float64
	// ErrorOf, if it is set, returns the relative error that a change e makes in the solution x, and is collective. The solve
	// is then an iterative refinement, which is also done when a correction is within Error. That suits a preconditioner which
	// magnifies rounding so much that the recurrence loses track of the residual.
	ErrorOf func(e, x []float64) float64
	Error   float64
}

// Result says how a solve went.
type Result struct {
	Iterations int
	Residual   float64 // relative
	// Amplification is the weight of the error that the worst residual of size 1 leaves, as far as the iterations
	// have seen. It is at least 1.
	Amplification float64
	Stalled       bool // short of the goal, and no longer falling
	// Noise is the error at which a refinement has stalled because its products are not exactly linear; otherwise 0.
	Noise float64
}

// GMRES is the right-preconditioned generalised minimal residual method. It
// keeps its storage between solves.
//
// A product's error reaches the solution in proportion to the residual at the
// time, so low-accuracy products do once the residual is small (Simoncini and Szyld's
// inexact Krylov method). From a good starting guess that is all of them.
type GMRES struct {
	comm                     *parallel.Comm
	team                     *parallel.Team
	basis                    [][]float64
	work, combined, solution []float64
	products                 [restartLength + 2]float64
	leftover                 []float64 // the residual, in terms of the basis
	productErrors            []float64 // relative, by step of the cycle
	// distrust is how much larger the inexact products' errors have lately been than the system says.
	distrust float64
	partial  [][]float64
	least    hessenberg
	square   [1]float64
	squares  []float64 // by thread, of the last combination
	// The threads' work is bound once, and its arguments kept here, so that an iteration does not allocate.
	projectShare, combineShare func(share int)
	vectors                    int
	lessLast                   bool
	combination                struct {
		dst, coefficients []float64
		own, sign         float64
	}
}

// NewGMRES returns a solver for systems spread over comm.
func NewGMRES(comm *parallel.Comm, team *parallel.Team) *GMRES {
	g := &GMRES{comm: comm, team: team, partial: make([][]float64, team.Size()), squares: make([]float64, team.Size())}
	g.projectShare, g.combineShare = g.projectPart, g.combinePart
	return g
}

// Solve improves x until it meets the goal. A starting x that is worse
// than zero is dropped. All ranks return the same result.
func (g *GMRES) Solve(ctx context.Context, system System, x, b []float64, goal Goal) (Result, error) {
	g.work, g.leftover = buffer.Resized(g.work, len(x)), g.leftover[:0]
	norms := [2]float64{floats.Dot(b, b), floats.Dot(x, x)}
	g.comm.Sum(norms[:])
	if !finite(norms[0]) {
		return Result{}, ErrNotFinite
	}
	scale := math.Sqrt(norms[0])
	if scale == 0 {
		clear(x)
		return Result{Amplification: 1}, nil
	}
	residual := math.Inf(1)
	if norms[1] > 0 && finite(norms[1]) {
		residual = g.residual(system, x, b)
	}
	if !(residual < scale) {
		clear(x)
		copy(g.vector(0, len(x)), b)
		residual, g.leftover = scale, append(g.leftover[:0], 1)
	}
	g.distrust = max(0.9*g.distrust, 1)
	result := Result{Amplification: 1}
	if goal.ErrorOf != nil {
		return g.refine(ctx, system, x, b, goal, residual, scale)
	}
	target := func() float64 {
		return max(goal.Tolerance/result.Amplification, roundingFloor) * scale
	}
	for residual > target() {
		before := residual
		estimate, err := g.cycle(ctx, system, x, residual, target, &result)
		if err != nil {
			return result, err
		}
		residual = estimate
		if residual <= target() {
			break
		}
		residual = g.residual(system, x, b)
		if !finite(residual) {
			return result, ErrNotFinite
		}
		// If the recurrence was wrong, or the cycle has gained nothing, a soft mode has magnified the products' errors.
		misled := residual > 2*target() && g.least.residual() <= target() || residual > stallFactor*before
		if misled && slices.Max(g.productErrors) > 0 {
			g.distrust, before = g.distrust*3*residual/target(), math.Inf(1)
		}
		if residual > stallFactor*before || result.Iterations >= maxIterations {
			result.Stalled = residual > target()
			break
		}
	}
	// A cold solve's long basis would otherwise stay for the whole run.
	if keep := result.Iterations + spareVectors; keep < len(g.basis) {
		g.basis = slices.Delete(g.basis, keep, len(g.basis))
	}
	result.Residual = residual / scale
	return result, nil
}

// refine solves by cycles that each gain a few digits on the true residual, which is in the first basis vector.
func (g *GMRES) refine(ctx context.Context, system System, x, b []float64, goal Goal, residual, scale float64) (Result, error) {
	const firstGain, laterGain, enough = 1e-7, 1e-3, 0.3
	result, target := Result{Amplification: 1}, goal.Tolerance*scale
	lastChange := math.Inf(1)
	for gain, done := firstGain, false; !done && residual > target; gain = laterGain {
		before, aim := residual, max(gain*residual, target/2)
		if _, err := g.cycle(ctx, system, x, residual, func() float64 { return aim }, &result); err != nil {
			return result, err
		}
		change, converged := goal.ErrorOf(g.work, x), g.least.residual() <= aim
		residual = g.residual(system, x, b)
		switch {
		case !finite(residual):
			return result, ErrNotFinite
		case residual <= target || converged && change <= goal.Error:
			done = true
		case converged && change > enough*lastChange:
			done, result.Stalled, result.Noise = true, true, change
		case !converged && residual > stallFactor*before || result.Iterations >= maxIterations:
			done, result.Stalled = true, true
		}
		lastChange = change
	}
	result.Residual = residual / scale
	return result, nil
}

// residual stores b − A·x as the first basis vector and returns its norm.
func (g *GMRES) residual(system System, x, b []float64) float64 {
	r := g.vector(0, len(x))
	system.Apply(r, x, 0)
	floats.SubTo(r, b, r)
	g.leftover = append(g.leftover[:0], 1)
	return g.norm(floats.Dot(r, r))
}

// norm returns that of a vector, given this rank's part of its square. It is collective.
func (g *GMRES) norm(square float64) float64 {
	g.square[0] = square
	g.comm.Sum(g.square[:])
	return math.Sqrt(g.square[0])
}

// cycle runs Arnoldi's process from the residual in the first basis vector and
// adds the best correction to x. It adds to the result, which may lower the target, and returns the new residual.
func (g *GMRES) cycle(ctx context.Context, system System, x []float64, residual float64, target func() float64, result *Result) (float64, error) {
	g.combine(g.basis[0], 1/residual, nil, 0)
	g.least.reset(residual)
	steps := 0
	g.productErrors = g.productErrors[:0]
	for done := false; !done; {
		v, next := g.basis[steps], g.vector(steps+1, len(x))
		system.Precondition(g.work, v)
		g.productErrors = append(g.productErrors, system.Apply(next, g.work, inexactShare*target()/residual/g.distrust))
		steps++
		result.Iterations++
		column, err := g.orthonormalise(ctx, steps)
		if err != nil {
			return residual, err
		}
		column[steps-1]++
		residual = g.least.add(column)
		exhausted := column[steps] == 0 || steps == restartLength
		if exhausted || residual <= target() {
			result.Amplification = max(result.Amplification, g.amplification(system, x))
		}
		done = exhausted || residual <= target()
	}
	g.leftover = append(g.leftover[:0], g.least.leftover()...)
	weights := g.least.solve()
	g.correction(system, g.work, weights)
	floats.Add(x, g.work)
	// The recurrence sees neither rounding nor the errors of inexact products, which grow with the size of the correction.
	unseen := 10 * roundingFloor * floats.Norm(weights, 2)
	if slices.Max(g.productErrors) > 0 {
		gain := max(g.norm(floats.Dot(g.work, g.work))/floats.Norm(weights, 2), 1) // of the preconditioner
		floats.Mul(g.productErrors, weights)
		unseen += gain * floats.Norm(g.productErrors, 2)
	}
	return max(residual, unseen), nil
}

// correction sets dst to M·V·weights, where V is the basis.
func (g *GMRES) correction(system System, dst, weights []float64) {
	g.combined = buffer.Resized(g.combined, len(dst))
	g.combine(g.combined, 0, weights, 1)
	system.Precondition(dst, g.combined)
}

// amplification returns the weight of the largest error, in the space so far, that has a residual of 1.
func (g *GMRES) amplification(system System, x []float64) float64 {
	g.solution = buffer.Resized(g.solution, len(x))
	softest := slices.Clone(g.least.softest())
	g.correction(system, g.work, softest)
	return system.Weigh(Error{
		Vector: g.work,
		Product: func() []float64 {
			g.combine(g.solution, 0, g.least.product(softest), 1)
			return g.solution
		},
		Solution: func() []float64 {
			g.correction(system, g.solution, g.least.solve())
			floats.Add(g.solution, x)
			return g.solution
		},
	})
}

// Residual sets dst to b − A·x of the last solve, as far as its products have told.
func (g *GMRES) Residual(dst []float64) { g.combine(dst, 0, g.leftover, 1) }

// vector returns basis vector k with length n. The basis grows on demand, so
// a solve that converges quickly needs little memory.
func (g *GMRES) vector(k, n int) []float64 {
	if k == len(g.basis) {
		g.basis = append(g.basis, nil)
	}
	g.basis[k] = buffer.Resized(g.basis[k], n)
	return g.basis[k]
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
