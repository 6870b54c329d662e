// Package kernels holds the hot loops of the Ewald sum, in portable Go, AVX2 and AVX-512.
//
// Points are handled in clusters of four neighbours. [Pairs] sums the real-space kernels between
// clusters, and [Window] spreads clusters onto a grid and gathers them from it. Each vector routine
// has a portable twin that is always compiled and is its specification. The package has no cgo.
//
// Programs need only [Level], to say which kernels package ewald should use. The rest serves that package, and changes with it.
package kernels

//go:generate go run -C generate . .. ../../internal/numerics/nodal

import (
	"fmt"
	"slices"
)

// Level is an instruction set. The zero value picks the best one that the CPU has.
type Level int

// The levels.
const (
	Auto Level = iota
	Portable
	AVX2
	AVX512
)

func (l Level) String() string { return [...]string{"auto", "portable", "avx2", "avx512"}[l] }

// Available returns the levels that this CPU can run, slowest first.
func Available() []Level { return []Level{Portable, AVX2, AVX512}[:len(runnable())] }

// Choose returns the level with the given name, the best available one for "auto", and an error
// for a level that this CPU lacks.
func Choose(name string) (Level, error) {
	available := Available()
	for level := Auto; level <= AVX512; level++ {
		switch {
		case name != level.String():
		case level == Auto:
			return available[len(available)-1], nil
		case slices.Contains(available, level):
			return level, nil
		default:
			return Auto, fmt.Errorf("this CPU cannot run the %s kernels; it can run %v", name, available)
		}
	}
	return Auto, fmt.Errorf("unknown kernel %q: choose auto, avx512, avx2 or portable", name)
}

// maxLanes is the widest vector, in float64s.
const maxLanes = 8

// routines is one level's inner loops. The portable functions of the same names document them.
type routines struct {
	lanes             int
	collect           func(b *batch, clusters []cluster, count int)
	distances         [2]func(b *batch, target *cluster, n int) // without and with the logarithm
	polynomial        func(dst, src []float64, coefficients []float64, squarings int)
	hasimoto, prolate interactions
	single            singleInteractions
	deposit           func(b *batch, sums []clusterSum, first, count int)
	weigh             func(w *weights, f *footprint, coefficients []float64, taps int)
	spread            [2]func(grid []float64, w *weights, strengths *lane) // two planes, three
	gather            func(grid []float64, w *weights)
}

// interactions is the pair kernels of one split, by the kinds of source.
type interactions [bothKinds + 1]func(b *batch, target *cluster, sum *clusterSum, n int)

// singleInteractions is those of the prolate split in single precision.
type singleInteractions [bothKinds + 1]func(b *singleBatch, clusters []singleCluster, neighbours []int32, sums []clusterSum, first, k int)

func (l Level) routines() *routines {
	level, err := Choose(l.String())
	if err != nil {
		panic("kernels: " + err.Error())
	}
	return runnable()[level-Portable]
}

func portableRoutines() *routines {
	eitherSplit := interactions{stokeslets: interactStokeslets, stresslets: interactStresslets, bothKinds: interactBoth}
	return &routines{
		lanes: 1, collect: collect, polynomial: polynomial, deposit: deposit, weigh: weigh, gather: gather,
		hasimoto: eitherSplit, prolate: eitherSplit,
		distances: [...]func(*batch, *cluster, int){distances, distancesAndLogs},
		single:    singleInteractions{stokeslets: stokeslets.addSingle, stresslets: stresslets.addSingle, bothKinds: bothKinds.addSingle},
		spread:    [...]func([]float64, *weights, *lane){planes(2).spread, planes(3).spread},
	}
}
