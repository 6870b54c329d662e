package coarse

import (
	"math"
	"math/cmplx"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/numerics/quadrature"
	"dropflow/internal/stokes/boundary"
)

const (
	eulerGamma = 0.57721566490153286
	// cutoffSquared is the ξ²r² at which the near kernels end, and tableSteps the steps of their table up to there.
	cutoffSquared = 10
	tableSteps    = 2048
	// firstSmoothStep is where the table starts to give the logarithm to 1e-4.
	firstSmoothStep = 36
	// quadratureTolerance is that of the integrals between elements.
	quadratureTolerance = 1e-5
)

// nearKernel is the Stokeslet and the stresslet less what the grid carries. That is the real-space part of the
// Ewald sum (method.md, "The Ewald sum"), with the ξ at which Hasimoto's screening is most like that of the grid's
// splines. The sources μ·n are screened by a plain Gaussian, exp(−r²/h²), for the same reason. A sealed
// grain's are not, and leave here the screened field m (see [grid]).
type nearKernel struct {
	rule       *quadrature.Rule
	reach      quadrature.Reach
	xi, cutoff float64
	// table has, at equal steps of x = ξ²r², exp(−x), the smooth E₁(x) + log x, what the sources' screening adds over x, and log x.
	table [tableSteps + 2][4]float64
}

func newNearKernel(rule *quadrature.Rule, spacing float64) *nearKernel {
	const xiTimesSpacing = 0.8
	k := &nearKernel{rule: rule, reach: quadrature.NewReach(quadratureTolerance), xi: xiTimesSpacing / spacing}
	k.cutoff = math.Sqrt(cutoffSquared) / k.xi
	for i := range k.table {
		x := max(float64(i)*cutoffSquared/tableSteps, 1e-8)
		smooth := -eulerGamma
		for n, term := 1.0, x; math.Abs(term) > 1e-12; n++ {
			smooth, term = smooth+term/n, -term*x/(n+1)
		}
		e := math.Exp(-x)
		k.table[i] = [4]float64{e, smooth, (math.Exp(-x/(xiTimesSpacing*xiTimesSpacing)) - e*(1-x)) / x, math.Log(x)}
	}
	return k
}

// response is the velocity Σ direct[k]·c_k + conjugate[k]·c̄_k at a point, for the coefficients c of an element.
type response struct{ direct, conjugate values }

// add adds the velocity a·q + b·q̄ of the density q at a node.
func (u *response) add(a, b complex128, n *node) {
	for k, psi := range &n.values {
		u.direct[k] += a * psi
		u.conjugate[k] += b * cmplx.Conj(psi)
	}
}

// addPlain adds the plain rule for φ = single·q and μ = double·q at the target z. It leaves out a node at z.
func (k *nearKernel) addPlain(u *response, z complex128, on *quadratures, sources []node) {
	xi2, single, double := k.xi*k.xi, on.panels[0].SingleCoeff, on.panels[0].DoubleCoeff
	for j := range sources {
		s := &sources[j]
		r := z - s.at
		r2 := curve.Dot(r, r)
		x := xi2 * r2
		if x >= cutoffSquared || r2 == 0 {
			continue
		}
		place := x * (tableSteps / float64(cutoffSquared))
		lo, hi, t := &k.table[int(place)], &k.table[int(place)+1], place-float64(int(place))
		e, smooth, source := lo[0]+t*(hi[0]-lo[0]), lo[1]+t*(hi[1]-lo[1]), -xi2*(lo[2]+t*(hi[2]-lo[2]))
		weight, logarithm := s.weight/(4*math.Pi), lo[3]+t*(hi[3]-lo[3])
		if place < firstSmoothStep {
			logarithm = math.Log(x)
		}
		if on.isSealed { // m, screened: Hasimoto's function is ξ² (2 − x) exp(−x)/π
			source = 0
			along := curve.Scale(-2*double*weight*xi2*(2-x)*e, 1i*s.normal)
			for f, stream := range &s.stream {
				u.direct[f] += along * stream
				u.conjugate[f] += along * cmplx.Conj(stream)
			}
		}
		// As complex numbers, r (r·q)/r² = (q + r² q̄/|r|²)/2 and r (n·q) = (r n̄ q + r n q̄)/2.
		across, inverse := curve.Dot(r, s.normal), 1/r2
		radial := e * (single - 4*double*(1+x)*across*inverse) / 2
		a := complex(single*((smooth-logarithm)/2-e)+radial+4*double*xi2*e*across, 0) + curve.Scale(double*source, r*cmplx.Conj(s.normal))
		b := curve.Scale(radial*inverse, r*r) + curve.Scale(double*(2*xi2*e+source), r*s.normal)
		u.add(curve.Scale(weight, a), curve.Scale(weight, b), s)
	}
}

// addCorrections adds what the plain rule lacks at node i of a target panel, which is moved back by the shift, for
// one source panel and its nodes (method.md, "Quadrature").
func (k *nearKernel) addCorrections(u *response, target *boundary.Panel, i int, shift complex128, source *boundary.Panel, nodes []node) {
	row, near := source.CorrectionRow(k.rule, k.reach, target, i, shift)
	if !near {
		return
	}
	if target.Points[i]-shift == nodes[i].at { // the constant that the near kernel adds to the logarithm
		row.Direct[i] -= nodes[i].weight / (4 * math.Pi) * source.SingleCoeff * (eulerGamma/2 + math.Log(k.xi) + 1)
	}
	for j := range order {
		u.add(complex(row.Direct[j], 0), row.Conjugate[j], &nodes[j])
	}
}

// block is a real matrix between the coefficients of two elements, by rows.
type block [size * size]float64

func (b *block) transpose() {
	for i := range size {
		for j := range i {
			b[i*size+j], b[j*size+i] = b[j*size+i], b[i*size+j]
		}
	}
}

// subtract takes Zᵀw R[Z] from a block, for the near kernels of a source element that is moved by the shift.
func (k *nearKernel) subtract(b *block, target, source *quadratures, shift complex128) {
	gap := target.gap(source.element, shift)
	if gap > k.cutoff {
		return
	}
	isClose := gap < max(target.roughFrom, source.roughFrom)
	targets, sources := target.rough, source.rough
	if isClose {
		targets, sources = target.fine, source.fine
	}
	var tested [functions]response
	for i := range targets {
		var u response
		n := &targets[i]
		k.addPlain(&u, n.at-shift, source, sources)
		for s := 0; isClose && s < len(source.panels); s++ {
			p, t := &source.panels[s], i/order
			if p.Bounds.Widened(p.Length / 2).Holds(n.at - shift) {
				k.addCorrections(&u, &target.panels[t], i%order, shift, p, sources[s*order:])
			}
		}
		for m, psi := range &n.values {
			test, sum := curve.Scale(n.weight, cmplx.Conj(psi)), &tested[m]
			for f := range functions {
				sum.direct[f] += test * u.direct[f]
				sum.conjugate[f] += test * u.conjugate[f]
			}
		}
	}
	for m := range tested {
		for f := range functions {
			direct, conjugate, at := tested[m].direct[f], tested[m].conjugate[f], 2*m*size+2*f
			b[at] -= real(direct + conjugate)
			b[at+1] -= imag(conjugate - direct)
			b[at+size] -= imag(direct + conjugate)
			b[at+size+1] -= real(direct - conjugate)
		}
	}
}
