package dissection

import (
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"dropflow/internal/ranks/collectives"
	"dropflow/parallel"
)

// system is a ring, factored, with a solution and its right-hand side.
type system struct {
	*Matrix
	ring int // the unknowns before the border
	x, b []float64
}

func between(lo, hi int) (numbers []int) {
	for i := lo; i < hi; i++ {
		numbers = append(numbers, i)
	}
	return numbers
}

func factor(comm *parallel.Comm, m *Matrix) bool {
	regular, _ := m.Factor(comm, func(float64) error { return nil })
	return regular
}

// newSystem couples each unknown to those within the band and to the border. Its rows nearly sum to
// zero, so that nothing decays along the ring. Each rank adds some of the terms.
func newSystem(t *testing.T, comm *parallel.Comm, segments, size, band, border int) system {
	t.Helper()
	random, ring := rand.New(rand.NewPCG(1, uint64(segments))), segments*size
	// Every second segment goes first, then every second of the rest, and so on.
	groups := slices.Collect(slices.Chunk(between(0, ring), size))
	slices.SortStableFunc(groups, func(a, b []int) int { return bits.TrailingZeros(uint(a[0]/size)) - bits.TrailingZeros(uint(b[0]/size)) })
	s := system{New(append(groups, between(ring, ring+border))), ring, make([]float64, ring+border), make([]float64, ring+border)}
	for i := range s.x {
		s.x[i] = random.NormFloat64()
	}
	couple := func(i, j int, weight float64) {
		if (i+j)%comm.Size() == comm.Rank() {
			s.Add(i, j, -weight)
			s.Add(i, i, 1.0001*weight)
		}
		s.b[i] += weight * (1.0001*s.x[i] - s.x[j])
	}
	for i := range ring {
		for d := 1; d <= band; d++ {
			couple(i, (i+d)%ring, 1+random.Float64())
			couple((i+d)%ring, i, 1+random.Float64())
		}
		for j := ring; j < ring+border; j++ {
			couple(i, j, 1e-4*random.Float64())
			couple(j, i, random.Float64())
		}
	}
	s.Sum(comm)
	if !factor(comm, s.Matrix) {
		t.Error("no factors")
	}
	return s
}

// part gives each rank but the third a run of the ring, which overlaps the next, and the first rank the border too.
func (s system) part(comm *parallel.Comm, rank int) (unknowns []int) {
	lo, hi := collectives.Share(s.ring, comm.Size(), rank)
	switch {
	case rank == 2:
		return nil
	case rank == 1 && comm.Size() > 2:
		_, hi = collectives.Share(s.ring, comm.Size(), 2)
	}
	for i := lo; i < hi+3; i++ {
		unknowns = append(unknowns, i%s.ring)
	}
	for i := s.ring; i < len(s.x) && rank == 0; i++ {
		unknowns = append(unknowns, i)
	}
	return unknowns
}

func TestSolvesOnAnyRanks(t *testing.T) {
	for _, shape := range [][4]int{{1, 150, 149, 0}, {2, 5, 5, 1}, {37, 6, 6, 3}, {5, 100, 10, 2}, {16, 4, 9, 0}} {
		for _, ranks := range []int{1, 2, 3, 7, 50} {
			err := parallel.InProcess(ranks, func(comm *parallel.Comm) error {
				s := newSystem(t, comm, shape[0], shape[1], shape[2], shape[3])
				holders := make([]float64, len(s.x))
				for rank := range ranks {
					for _, i := range s.part(comm, rank) {
						holders[i]++
					}
				}
				unknowns := s.part(comm, comm.Rank())
				solver, values := s.Solver(comm, unknowns), make([]float64, len(unknowns))
				for range 2 {
					for k, i := range unknowns {
						values[k] = s.b[i] / holders[i]
					}
					solver.Solve(values)
				}
				for k, i := range unknowns {
					if !(math.Abs(values[k]-s.x[i]) < 1e-10) {
						return fmt.Errorf("unknown %d is %v, want %v", i, values[k], s.x[i])
					}
				}
				return nil
			})
			if err != nil {
				t.Errorf("shape %v on %d ranks: %v", shape, ranks, err)
			}
		}
	}
}

func TestPathsGrowAsTheLogarithm(t *testing.T) {
	s := newSystem(t, parallel.Single(), 1000, 2, 2, 1)
	for i := range s.ring {
		if path := s.reach([]int{i}); len(path) > 12 {
			t.Fatalf("unknown %d reaches %d tiles", i, len(path))
		}
	}
}

func TestOtherRanksHoldOnlyTheFactorsOnTheirPaths(t *testing.T) {
	err := parallel.InProcess(3, func(comm *parallel.Comm) error {
		s := newSystem(t, comm, 1000, 2, 2, 1)
		for _, unknown := range []int{7, 1200} { // as when the strips move
			s.Solver(comm, []int{unknown + comm.Rank()})
		}
		held := len(slices.DeleteFunc(slices.Clone(s.tiles), func(t tile) bool { return t.inverse.Data == nil }))
		if comm.Rank() > 0 && (held < 12 || held > 24) {
			return fmt.Errorf("rank %d holds %d of %d tiles", comm.Rank(), held, len(s.tiles))
		}
		return nil
	})
	if err != nil {
		t.Error(err)
	}
}

func TestRefusesSingularPivots(t *testing.T) {
	for _, last := range []float64{1, math.NaN()} {
		m := New([][]int{{0}, {1}})
		for k, value := range []float64{1, 1, 1, last} {
			m.Add(k/2, k%2, value)
		}
		if factor(parallel.Single(), m) {
			t.Errorf("the last entry %v gave factors", last)
		}
	}
}

func TestLinksThatHaveDecayedAreDropped(t *testing.T) {
	const n = 100
	m := New(slices.Collect(slices.Chunk(between(0, n), 1)))
	for i := range n { // a ring, whose every unknown would lead to the last
		m.Add(i, i, 1000)
		m.Add(i, (i+1)%n, 1)
		m.Add((i+1)%n, i, 1)
	}
	if !factor(parallel.Single(), m) || len(m.tiles[n/2].links) != 1 {
		t.Errorf("the middle unknown has %d links", len(m.tiles[n/2].links))
	}
}

func TestOnlyTheTilesOfManyRanksAreReduced(t *testing.T) {
	const ranks = 32
	err := parallel.InProcess(ranks, func(comm *parallel.Comm) error {
		s := newSystem(t, comm, 128, 2, 2, 1)
		if common := s.Solver(comm, s.part(comm, comm.Rank())).common; len(common) == 0 || len(common) > ranks/2 {
			return fmt.Errorf("%d tiles are reduced", len(common))
		}
		return nil
	})
	if err != nil {
		t.Error(err)
	}
}
