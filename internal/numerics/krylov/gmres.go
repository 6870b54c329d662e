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
	// Apply sets dst to A·x.
	Apply(dst, x []float64)
	// ApplyRoughly does the same more cheaply, with a relative error of RoughError, which is +Inf if it must not be used.
	ApplyRoughly(dst, x []float64)
	RoughError() float64
	// Precondition sets dst to M·x, where M approximates the inverse of A.
	Precondition(dst, x []float64)
}

const (
	// restartLength bounds the memory of the basis.
	restartLength = 200
	// spareVectors is how many more than the last solve needed are kept for the next.
	spareVectors = 4
	// maxIterations ends a solve that creeps on.
	maxIterations = 3000
	// roughShare is the part of the allowed residual that one rough product may spend.
	roughShare = 0.3
	// stallFactor is the least reduction that a whole cycle must achieve.
	stallFactor = 0.9
	// roundingFloor is the relative residual below which rounding, not the
	// iteration, decides the true residual.
	roundingFloor = 2e-16
)

// Result says how a solve went.
type Result struct {
	Iterations int
	Residual   float64 // relative
	Stalled    bool    // above the tolerance, and no longer falling
}

// GMRES is the right-preconditioned generalised minimal residual method. It
// keeps its storage between solves.
//
// A product's error reaches the solution in proportion to the residual at the
// time, so rough products do once the residual is small (Simoncini and Szyld's
// inexact Krylov method). From a good starting guess that is all of them.
type GMRES struct {
	comm     *parallel.Comm
	team     *parallel.Team
	basis    [][]float64
	work     []float64
	products []float64
	partial  [][]float64
	least    hessenberg
	square   [1]float64
	// The threads' work is bound once, and its arguments kept here, so that an iteration does not allocate.
	projectShare, combineShare func(share int)
	vectors                    int
	combination                struct {
		dst, coefficients []float64
		sign              float64
	}
}

// NewGMRES returns a solver for systems spread over comm.
func NewGMRES(comm *parallel.Comm, team *parallel.Team) *GMRES {
	g := &GMRES{comm: comm, team: team, partial: make([][]float64, team.Size())}
	g.projectShare, g.combineShare = g.projectPart, g.combinePart
	return g
}

// Solve improves x until ‖b − A·x‖ ≤ tolerance·‖b‖. A starting x that is worse
// than zero is dropped. All ranks return the same result.
func (g *GMRES) Solve(ctx context.Context, system System, x, b []float64, tolerance float64) (Result, error) {
	g.work = buffer.Resized(g.work, len(x))
	norms := [2]float64{floats.Dot(b, b), floats.Dot(x, x)}
	g.comm.Sum(norms[:])
	if !finite(norms[0]) {
		return Result{}, ErrNotFinite
	}
	scale := math.Sqrt(norms[0])
	if scale == 0 {
		clear(x)
		return Result{}, nil
	}
	residual := math.Inf(1)
	if norms[1] > 0 && finite(norms[1]) {
		residual = g.residual(system, x, b)
	}
	if !(residual < scale) {
		clear(x)
		copy(g.vector(0, len(x)), b)
		residual = scale
	}
	goal := max(tolerance, roundingFloor) * scale
	var result Result
	for residual > goal {
		before := residual
		steps, estimate, err := g.cycle(ctx, system, x, residual, goal)
		if err != nil {
			return result, err
		}
		result.Iterations += steps
		if residual = estimate; residual <= goal {
			break
		}
		if residual = g.residual(system, x, b); !finite(residual) {
			return result, ErrNotFinite
		}
		if residual > stallFactor*before || result.Iterations >= maxIterations {
			result.Stalled = residual > goal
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

// residual stores b − A·x as the first basis vector and returns its norm.
func (g *GMRES) residual(system System, x, b []float64) float64 {
	r := g.vector(0, len(x))
	system.Apply(r, x)
	floats.SubTo(r, b, r)
	return g.norm(r)
}

func (g *GMRES) norm(v []float64) float64 {
	g.square[0] = floats.Dot(v, v)
	g.comm.Sum(g.square[:])
	return math.Sqrt(g.square[0])
}

// cycle runs Arnoldi's process from the residual in the first basis vector and
// adds the best correction to x. It returns the steps taken and the new residual.
func (g *GMRES) cycle(ctx context.Context, system System, x []float64, residual, goal float64) (int, float64, error) {
	floats.Scale(1/residual, g.basis[0])
	g.least.reset(residual)
	steps, exactSteps, roughError := 0, 0, system.RoughError()
	for steps < restartLength && residual > goal {
		v, next := g.basis[steps], g.vector(steps+1, len(x))
		system.Precondition(g.work, v)
		if residual*roughError < roughShare*goal {
			system.ApplyRoughly(next, g.work)
		} else {
			system.Apply(next, g.work)
			exactSteps++
		}
		// A·M is near the identity. Taking v out first spares the cancellation
		// that would cost Gram–Schmidt its orthogonality.
		floats.Sub(next, v)
		steps++
		column, err := g.orthonormalise(ctx, steps)
		if err != nil {
			return steps, residual, err
		}
		column[steps-1]++
		residual = g.least.add(column)
		if column[steps] == 0 {
			break
		}
	}
	combination := g.vector(steps, len(x))
	clear(combination)
	weights := g.least.solve()
	g.addCombination(combination, weights, 1)
	system.Precondition(g.work, combination)
	floats.Add(x, g.work)
	// The recurrence sees neither rounding nor rough products, which grow with the size of the correction.
	unseen := 10 * roundingFloor * floats.Norm(weights, 2)
	if exactSteps < steps {
		gain := max(g.norm(g.work)/floats.Norm(weights, 2), 1) // of the preconditioner
		unseen += roughError * gain * floats.Norm(weights[exactSteps:], 2)
	}
	return steps, max(residual, unseen), nil
}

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
