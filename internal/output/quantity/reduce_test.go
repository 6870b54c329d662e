package quantity

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"dropflow/parallel"
)

func TestSumIsAccurateAndTheSameOnAnyRanks(t *testing.T) {
	random, exact := rand.New(rand.NewPCG(1, 2)), new(big.Float).SetPrec(500)
	drops := make([]Drop, 1000)
	for k := range drops {
		drops[k].Area = random.NormFloat64() * math.Pow(10, -8*random.Float64()-20)
		exact.Add(exact, big.NewFloat(drops[k].Area))
	}
	sums := make([]float64, 4)
	for i := range sums {
		err := parallel.InProcess(i+1, func(comm *parallel.Comm) error {
			s := system{Meter: &Meter{comm: comm}}
			for k := comm.Rank(); k < len(drops); k += comm.Size() {
				s.drops = append(s.drops, drops[k])
			}
			if sum := s.sum(area); comm.Rank() == i {
				sums[i] = sum
			}
			return nil
		})
		if want, _ := exact.Float64(); err != nil || sums[i] != sums[0] || !(math.Abs(sums[i]/want-1) < 3e-16) {
			t.Errorf("%d ranks give %v and one gives %v, want %v (%v)", i+1, sums[i], sums[0], want, err)
		}
	}
}
