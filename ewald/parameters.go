package ewald

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"dropflow/internal/numerics/fft"
	"dropflow/kernels"
	"dropflow/parallel"
)

// Config describes the sums that a plan is for. Only Box, Tolerance and Points are required.
type Config struct {
	Box [2]float64 // the periods in x and y
	// Tolerance is the error allowed, relative to the velocity that densities of the given size
	// cause. Below 1e-15 it is taken as 1e-15; rounding limits the sum to about 1e-14.
	Tolerance float64
	// Points is about how many there are on all ranks, and Spacing how far apart neighbours are along
	// their curves, 0 for scattered points. They affect only the speed.
	Points  int
	Spacing float64
	Window  Window
	Xi      float64 // the parameter of Hasimoto's split; 0 chooses the fastest, and with KaiserBessel the prolate split
	Kernel  kernels.Level
	Comm    *parallel.Comm // nil for one rank
	Team    *parallel.Team // nil for one thread
	// Sheared allows [Plan.SetSkew]. The ranks' points should then lie together along y, whichever side is longer.
	Sheared bool
}

// Parameters is how a sum is split between real space and the grid.
type Parameters struct {
	// For the prolate split of bandwidth c, Xi is √(c/2)/Cutoff: the ξ of the Gaussian that is like it at small k.
	Xi, Cutoff float64
	Grid       [2]int // nodes in x and y
	Support    int    // P, the window's width in nodes
}

// maxGridNodes is beyond any machine, and keeps the arithmetic on sizes exact.
const maxGridNodes = 1e12

// design is the parameters with the longer side of the box as x, or else the side across which it is sheared.
type design struct {
	Parameters
	box       [2]float64
	swapped   bool
	sheared   bool
	skew      float64 // the second period is (box[0], skew)
	tolerance float64
	window    Window
	bandwidth float64 // c of the prolate split, or 0 for Hasimoto's
	largestK  float64 // the screening makes modes beyond it negligible
	shape     fft.Shape
}

// Parameters returns what a plan for c would use, without making one.
func (c Config) Parameters() (Parameters, error) {
	d, err := c.design()
	return d.inUsersAxes(), err
}

func (d design) inUsersAxes() Parameters {
	p := d.Parameters
	if d.swapped {
		p.Grid[0], p.Grid[1] = p.Grid[1], p.Grid[0]
	}
	return p
}

func (c Config) validate() error {
	positive := func(x float64) bool { return x > 0 && !math.IsInf(x, 0) }
	switch {
	case !positive(c.Box[0]) || !positive(c.Box[1]):
		return fmt.Errorf("ewald: the box %v must have positive, finite sides", c.Box)
	case !positive(c.Tolerance):
		return fmt.Errorf("ewald: the tolerance %g must be positive", c.Tolerance)
	case c.Xi != 0 && !positive(c.Xi), c.Spacing != 0 && !positive(c.Spacing), c.Points < 0:
		return errors.New("ewald: Xi, Spacing and Points must be finite and not negative")
	case c.Window != Gaussian && c.Window != KaiserBessel:
		return fmt.Errorf("ewald: unknown window %d", c.Window)
	case c.Kernel < kernels.Auto || c.Kernel > kernels.AVX512:
		return fmt.Errorf("ewald: unknown kernel level %d", c.Kernel)
	}
	_, err := kernels.Choose(c.Kernel.String())
	return err
}

// design tries each grid that FFTW is quick on, and takes the one that the cost model likes best.
func (c Config) design() (design, error) {
	if err := c.validate(); err != nil {
		return design{}, err
	}
	base := design{box: c.Box, swapped: c.Box[1] > c.Box[0] || c.Sheared, sheared: c.Sheared,
		tolerance: min(max(c.Tolerance, 1e-15), 1e-2), window: c.Window}
	if base.swapped {
		base.box = [2]float64{c.Box[1], c.Box[0]}
	}
	if c.Window == KaiserBessel && c.Xi == 0 {
		base.bandwidth = prolateBandwidth(base.tolerance)
	}
	ranks := cmp.Or(c.Comm, parallel.Single()).Size()
	best, least := design{}, math.Inf(1)
	if c.Xi > 0 {
		best = base.withXi(c.Xi, ranks)
	}
	for columns := minColumns; c.Xi == 0; columns = quickSize(columns + 1) {
		d := base.withXi(math.Pi*float64(columns)/base.box[1]/base.nyquistOverXi(), ranks)
		if d.Xi == 0 || d.transformCost() > least {
			break
		}
		if cost := d.transformCost() + d.sharingCost(ranks) + d.pairCost(c); cost < least {
			best, least = d, cost
		}
	}
	if best.Xi == 0 {
		return best, fmt.Errorf("ewald: a box of %g by %g needs a grid of more than %g nodes", c.Box[0], c.Box[1], maxGridNodes)
	}
	return best, nil
}

// minColumns keeps the cutoff within a few periods.
const minColumns = 8

// nyquistOverXi is k∞/ξ. Truncating at k∞ errs by about exp(−k∞²/4ξ²), and the window's aliasing
// needs a little more.
// See method.md, "The Ewald sum".
func (d design) nyquistOverXi() float64 {
	if d.bandwidth > 0 {
		return prolateOversampling(d.tolerance) * math.Sqrt(2*d.bandwidth)
	}
	return 2 * d.window.oversampling(d.tolerance) * math.Sqrt(-math.Log(d.tolerance))
}

// withXi completes the design, or returns the zero one if its grid is too large. For densities of size 1
// on curves, truncating real space at r_c errs by about exp(−ξ²r_c²).
// See method.md, "The Ewald sum".
func (d design) withXi(xi float64, ranks int) design {
	nodes := func(axis int) float64 { return max(xi*d.nyquistOverXi()*d.box[axis]/math.Pi*(1-1e-12), minColumns) }
	if nodes(0)*nodes(1) > maxGridNodes {
		return design{}
	}
	d.Xi, d.Cutoff, d.Support = xi, math.Sqrt(math.Log(8/d.tolerance))/xi, d.window.support(d.tolerance)
	d.largestK = 2 * xi * math.Sqrt(math.Log(15/d.tolerance))
	if d.bandwidth > 0 {
		d.Cutoff = math.Sqrt(d.bandwidth/2) / xi
		d.largestK = d.bandwidth / d.Cutoff
	}
	s := &d.shape
	s.Columns = quickSize(int(math.Ceil(nodes(1))))
	s.Modes = min(int(d.largestK*d.box[1]/(2*math.Pi))+1, s.Columns/2)
	s.Split = fft.SplitFor(s.Modes, ranks)
	s.Rows = s.Split * quickSize(int(math.Ceil(nodes(0)/float64(s.Split))))
	d.Grid = [2]int{s.Rows, s.Columns}
	return d
}

// prolateBandwidth returns c. This rule and the next are those of method.md, "The prolate split".
func prolateBandwidth(tolerance float64) float64 {
	return 3.3 - math.Log10(tolerance)/4 - math.Log(tolerance)
}

// prolateOversampling returns the Nyquist wavenumber over the largest that the screening passes.
func prolateOversampling(tolerance float64) float64 {
	digits := -math.Log10(tolerance)
	return min(1.04+digits/40, 1.16+digits/250)
}

// inSinglePrecision reports whether the real-space sum needs no more.
func (d *design) inSinglePrecision() bool {
	return d.bandwidth > 0 && d.tolerance >= kernels.SingleTolerance
}

// windowTolerance is that of the window's polynomials.
func (d *design) windowTolerance() float64 {
	if d.bandwidth > 0 {
		return d.tolerance / 8
	}
	return d.tolerance / 100
}

// quickSize returns the least size from n on that is a power of two times 1, 5, 7 or 25, or a small one times 3 or 15.
// FFTW's unmeasured plans take twice as long for larger multiples of 3.
func quickSize(n int) int {
	best := math.MaxInt
	for _, odd := range [...]int{1, 3, 5, 7, 15, 25} {
		size := 4 * odd
		for size < n {
			size *= 2
		}
		if odd%3 != 0 || size <= 32*odd && size <= 240 {
			best = min(best, size)
		}
	}
	return best
}

// The cost model, in nanoseconds on one core. Only the ratios matter, and the optimum is flat.
// They are fixed rather than measured so that a run repeats to the bit.
const (
	costOfPair          = 2.9 // one direction of one pair within the cutoff, with vector kernels
	costOfSinglePair    = 1.0 // the same in single precision
	costOfPortablePair  = 16
	costOfNodeDoubling  = 2.6 // a node's transforms, per doubling of the number of nodes
	costOfNodeExchanged = 40  // sending a node's seven values through one transposition
	ranksOnOneMachine   = 16
	overlapAllowance    = 0.2 // the part of the grid that slabs are expected to share
)

func (d design) nodes() float64 { return float64(d.Grid[0]) * float64(d.Grid[1]) }

func (d design) transformCost() float64 { return d.nodes() * costOfNodeDoubling * math.Log2(d.nodes()) }

// sharingCost is that of the slabs' padding or, if there would be too much of it, of the exchanges. A few ranks
// keep the grid of one, so that their answers differ from its by less than the tolerance.
func (d design) sharingCost(ranks int) float64 {
	switch padding := float64(ranks*d.slabPadding()) / float64(d.Grid[0]); {
	case ranks <= ranksOnOneMachine:
		return 0
	case 1+overlapAllowance+padding <= mostSlabRows:
		return padding * d.transformCost()
	default:
		return d.nodes() * costOfNodeExchanged * float64(min(d.shape.Split, 2))
	}
}

// pairCost counts a point's neighbours along its own curve, and on other curves at the mean density.
// Clusters widen the cutoff by about their own size.
func (d design) pairCost(c Config) float64 {
	points := float64(max(c.Points, 1))
	reach := d.Cutoff + 1.5*c.Spacing
	neighbours := math.Pi * reach * reach * points / (d.box[0] * d.box[1])
	if c.Spacing > 0 {
		neighbours += 2 * reach / c.Spacing
	}
	switch {
	case c.Kernel == kernels.Portable || len(kernels.Available()) == 1:
		return points * neighbours * costOfPortablePair
	case d.inSinglePrecision():
		return points * neighbours * costOfSinglePair
	}
	return points * neighbours * costOfPair
}
