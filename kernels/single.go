package kernels

import "math"

const (
	// singleLanes is the widest vector in float32s, which holds the pairs of two clusters.
	singleLanes = ClusterSize * ClusterSize
	// singleTerms is the most coefficients of a polynomial in single precision, and logTerms those of the logarithm's.
	singleTerms, logTerms = 16, 6

	// With cutoffs and strengths within these factors of 1, and distances of at least nearestSingle cutoffs,
	// no term leaves the range of a float32.
	cutoffRange, strengthRange, nearestSingle = 1e6, 1e15, 1e-12

	singleRootHalf     = 0x3f3504f3
	singleMantissaBits = 23
)

type singleLane [ClusterSize]float32

// singleCluster is a cluster in single precision. A coordinate is the sum of two numbers, so that
// the distance between close points keeps its digits.
type singleCluster struct {
	x, y                singleLane
	a, b, trace, fx, fy singleLane
	xRest, yRest        singleLane
}

func (s *singleCluster) place(c *cluster) {
	*s = singleCluster{}
	for i := range ClusterSize {
		s.x[i], s.y[i] = float32(c.x[i]), float32(c.y[i])
		s.xRest[i], s.yRest[i] = float32(c.x[i]-float64(s.x[i])), float32(c.y[i]-float64(s.y[i]))
	}
}

// load rounds a cluster's strengths of the given kinds, and reports whether they are in range.
func (s *singleCluster) load(c *cluster, present kind) bool {
	const least, most = 1 / (strengthRange * strengthRange), strengthRange * strengthRange
	squares := s.fx.round(&c.fx) + s.fy.round(&c.fy)
	if present&stresslets != 0 {
		squares += s.a.round(&c.a) + s.b.round(&c.b) + s.trace.round(&c.trace)
	} else {
		s.a, s.b, s.trace = singleLane{}, singleLane{}, singleLane{}
	}
	return present == 0 || (squares > least && squares < most)
}

// round sets s to the values, and returns the sum of their squares.
func (s *singleLane) round(v *lane) float64 {
	s[0], s[1], s[2], s[3] = float32(v[0]), float32(v[1]), float32(v[2]), float32(v[3])
	return (v[0]*v[0] + v[1]*v[1]) + (v[2]*v[2] + v[3]*v[3])
}

type singleBroadcast [singleLanes]float32

func repeatSingle(x float64) (b singleBroadcast) {
	for i := range b {
		b[i] = float32(x)
	}
	return b
}

// singleBatch is one thread's constants and scratch space for the prolate kernels in single precision.
// Lane 4i + j is the pair of target i and source j.
type singleBatch struct {
	target [4 + fields]singleBroadcast
	totals [2]singleBroadcast

	polynomials                            [singleTerms][3]singleBroadcast // of e, f and d, highest power first
	logarithm                              [logTerms]singleBroadcast       // −log(m)/8π
	nearest2, cutoff2, toUnit, perExponent singleBroadcast
	one, two, four, rootHalf, mantissaMask singleBroadcast
	targetOfLane, inOrder                  [singleLanes]int32
	terms                                  int
}

// newSingleBatch returns nil if the kernels do not suit single precision, as those of Hasimoto's split never do.
func (p *Pairs) newSingleBatch(cutoff float64) *singleBatch {
	terms := max(len(p.gaussian), len(p.smooth), len(p.decline))
	if p.decline == nil || terms > singleTerms || cutoff > cutoffRange || cutoff < 1/cutoffRange {
		return nil
	}
	b := aligned[singleBatch]()
	b.terms = terms
	for which, polynomial := range [3][]float64{p.gaussian, p.smooth, p.decline} {
		for i, c := range polynomial {
			b.polynomials[terms-len(polynomial)+i][which] = repeatSingle(c)
		}
	}
	// This tolerance leaves logTerms coefficients, in t = (m − centre)/radius. Horner's rule turns them into those in m.
	var inM [logTerms + 1]float64
	for _, c := range fit(mantissaLog, 1e-6) {
		for i := range logTerms {
			inM[i] = (inM[i+1] - mantissaCentre*inM[i]) / mantissaRadius
		}
		inM[logTerms-1] += c
	}
	for i := range b.logarithm {
		b.logarithm[i] = repeatSingle(inM[i])
	}
	nearest := nearestSingle * cutoff
	b.nearest2, b.cutoff2, b.toUnit = repeatSingle(nearest*nearest), repeatSingle(cutoff*cutoff), repeatSingle(2/(cutoff*cutoff))
	b.one, b.two, b.four, b.perExponent = repeatSingle(1), repeatSingle(2), repeatSingle(4), repeatSingle(-math.Ln2/(8*math.Pi))
	b.inOrder = [singleLanes]int32{0, 4, 1, 5, 2, 6, 3, 7}
	for i := range singleLanes {
		b.rootHalf[i], b.mantissaMask[i] = math.Float32frombits(singleRootHalf), math.Float32frombits(1<<singleMantissaBits-1)
		b.targetOfLane[i] = int32(i / ClusterSize)
	}
	return b
}
