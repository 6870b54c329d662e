// Package bench holds the benchmarks of docs/performance.md.
package bench

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"time"

	"dropflow/ewald"
	"dropflow/internal/geometry/curve"
	"dropflow/kernels"
)

const (
	circlePoints = 128
	areaFraction = 0.3
	side         = 2 * math.Pi
	sumTolerance = 1e-10
	// mostPoints needs some 10 GB.
	mostPoints = 1 << 23
)

// Sum is one periodic Stokeslet and stresslet sum, with sources as targets: circles of 128 points on a
// jittered square lattice at area fraction 0.3, whose strengths are uniform in (−1, 1) times arclength.
type Sum struct {
	points  []complex128
	sources ewald.Sources
	spacing float64
	exact   []complex128
}

// SumResult is how a sum did on one thread.
type SumResult struct {
	Points  int     `json:"points"`
	Window  string  `json:"window"`
	Kernel  string  `json:"kernel"`
	Seconds float64 `json:"seconds"` // the least of several, without the plan and the neighbour lists
	InY     float64 `json:"y"`
	// Error is relative and RMS, against a sum to rounding with the other split and the portable kernels.
	Error float64 `json:"error"`
}

// NewSum lays out a sum of so many points, and finds its answer.
func NewSum(points int) (*Sum, error) {
	if points < circlePoints || points%circlePoints != 0 || points > mostPoints {
		return nil, fmt.Errorf("the sum needs a multiple of %d points, up to %d, not %d", circlePoints, mostPoints, points)
	}
	random, circles := rand.New(rand.NewPCG(1, 2)), points/circlePoints
	uniform := func() complex128 { return complex(2*random.Float64()-1, 2*random.Float64()-1) }
	perRow, radius := int(math.Ceil(math.Sqrt(float64(circles)))), side*math.Sqrt(areaFraction/math.Pi/float64(circles))
	cell, s := side/float64(perRow), &Sum{spacing: 2 * math.Pi * radius / circlePoints}
	for _, site := range random.Perm(perRow * perRow)[:circles] {
		centre := curve.Scale(cell, complex(float64(site/perRow), float64(site%perRow))) + curve.Scale(0.8*(cell/2-radius), uniform())
		for j := range circlePoints {
			normal := cmplx.Rect(1, 2*math.Pi*float64(j)/circlePoints)
			s.points, s.sources.Normal = append(s.points, centre+curve.Scale(radius, normal)), append(s.sources.Normal, normal)
			s.sources.Force = append(s.sources.Force, curve.Scale(s.spacing, uniform()))
			s.sources.Density = append(s.sources.Density, curve.Scale(s.spacing, uniform()))
		}
	}
	plan, err := s.plan(ewald.Config{Tolerance: 1e-14, Kernel: kernels.Portable})
	if err != nil {
		return nil, err
	}
	s.exact = make([]complex128, points)
	plan.Sum(s.exact, s.sources)
	return s, nil
}

func (s *Sum) plan(c ewald.Config) (*ewald.Plan, error) {
	c.Box, c.Points, c.Spacing = [2]float64{side, side}, len(s.points), s.spacing
	plan, err := ewald.NewPlan(c)
	if err == nil {
		plan.SetPoints(s.points, len(s.points))
	}
	return plan, err
}

// Run times the sum, in seconds and in units of the yardstick.
func (s *Sum) Run(window ewald.Window, kernel kernels.Level, yardstick time.Duration) (SumResult, error) {
	plan, err := s.plan(ewald.Config{Tolerance: sumTolerance, Window: window, Kernel: kernel})
	if err != nil {
		return SumResult{}, err
	}
	u, least := make([]complex128, len(s.points)), time.Duration(math.MaxInt64)
	for began, runs := time.Now(), 0; runs < 3 || time.Since(began) < time.Second; runs++ {
		start := time.Now()
		plan.Sum(u, s.sources)
		least = min(least, time.Since(start))
	}
	var wrong, size float64
	for i, exact := range s.exact {
		wrong, size = wrong+curve.Dot(u[i]-exact, u[i]-exact), size+curve.Dot(exact, exact)
	}
	return SumResult{len(u), WindowNames()[window], kernel.String(), least.Seconds(), least.Seconds() / yardstick.Seconds(), math.Sqrt(wrong / size)}, nil
}

// WindowNames returns the names of the windows, in the order of their values.
func WindowNames() []string { return []string{"gaussian", "kaiser-bessel"} }
