package dissection

import (
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"

	"dropflow/parallel"
)

// Solver applies the inverse of a factored matrix to a sum of the ranks' sparse vectors.
//
// Forward substitution is linear, so each rank does it for its own part, along its own paths. The ranks then
// add up the tiles that they share, and substitute back along the same paths.
type Solver struct {
	*Matrix
	comm     *parallel.Comm
	unknowns []int // this rank's
	path     []int // the tiles that those reach
	touched  []int // those, and any others that it shares
	x, spare []float64

	common []int // the tiles that many ranks reach, which one reduction adds up
	total  []float64
	scan   *scan // adds up the other tiles that several ranks reach
}

// A tile is common if the run of ranks that reach it is longer than all over fewestRuns.
const fewestRuns = 4

// Solver prepares solves with the factored matrix, in which this rank gives and wants the given
// unknowns. It is cheapest if ranks of nearby numbers have nearby unknowns. It is collective.
func (m *Matrix) Solver(comm *parallel.Comm, unknowns []int) *Solver {
	ranks, me := comm.Size(), comm.Rank()
	s := &Solver{Matrix: m, comm: comm, unknowns: unknowns, path: m.reach(unknowns), x: make([]float64, len(m.tileOf)),
		spare: make([]float64, tileSize)}
	m.fetch(comm, s.path)
	// For each tile, this holds the last rank that reaches it and the negative of the first, so that one maximum finds both.
	users := slices.Repeat([]float64{-float64(ranks)}, 2*len(m.tiles))
	for _, k := range s.path {
		users[2*k], users[2*k+1] = float64(me), -float64(me)
	}
	comm.Max(users)
	var shared []sharedTile
	for k := range m.tiles {
		switch first, last := int(-users[2*k+1]), int(users[2*k]); {
		case last-first > ranks/fewestRuns:
			s.common, s.total = append(s.common, k), append(s.total, s.on(k)...)
		case me < first || me > last:
			continue
		case first < last:
			shared = append(shared, sharedTile{s.on(k), first, last})
		}
		s.touched = append(s.touched, k)
	}
	s.scan = newScan(comm, shared)
	return s
}

// reach returns the tiles of the unknowns and all that they lead to, in order.
func (m *Matrix) reach(unknowns []int) (path []int) {
	reached := make([]bool, len(m.tiles))
	for _, i := range unknowns {
		reached[m.tileOf[i]] = true
	}
	for k, t := range m.tiles {
		if reached[k] {
			path = append(path, k)
			for _, l := range t.links {
				reached[l.to] = true
			}
		}
	}
	return path
}

// Solve replaces values, this rank's part of the right-hand side at its unknowns, by the solution there.
// It does not allocate, and is collective.
func (s *Solver) Solve(values []float64) {
	for _, k := range s.touched {
		clear(s.on(k))
	}
	for k, i := range s.unknowns {
		s.x[s.place[i]] += values[k]
	}
	for _, k := range s.path {
		for _, l := range s.tiles[k].links {
			addProduct(s.on(l.to), -1, l.lower, s.on(k))
		}
	}
	s.addUp()
	for _, k := range slices.Backward(s.path) {
		x := s.on(k)
		y := s.spare[:copy(s.spare, x)]
		clear(x)
		addProduct(x, 1, s.tiles[k].inverse, y)
		for _, l := range s.tiles[k].links {
			addProduct(x, -1, l.upper, s.on(l.to))
		}
	}
	for k, i := range s.unknowns {
		values[k] = s.x[s.place[i]]
	}
}

// addUp sums the tiles that several ranks reach.
func (s *Solver) addUp() {
	s.scan.addUp()
	total := s.total[:0]
	for _, k := range s.common {
		total = append(total, s.on(k)...)
	}
	s.comm.Sum(total)
	for _, k := range s.common {
		total = total[copy(s.on(k), total):]
	}
}

func (s *Solver) on(k int) []float64 { return s.x[s.tiles[k].lo:s.tiles[k].hi] }

func addProduct(dst []float64, sign float64, a block, x []float64) {
	blas64.Gemv(blas.NoTrans, sign, a, blas64.Vector{N: len(x), Inc: 1, Data: x}, 1, blas64.Vector{N: len(dst), Inc: 1, Data: dst})
}
