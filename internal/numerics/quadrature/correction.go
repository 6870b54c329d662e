package quadrature

import (
	"math"
	"math/cmplx"

	"dropflow/internal/geometry/curve"
)

// LogReach is the |t₀| on the curve beyond which the plain rule integrates the logarithm to rounding.
const LogReach = 1.7

// Single is the correction to the single layer of one panel at one target. For a density q it is
// Σ direct_j q_j + conj(pole Σ s′_j b_j q_j/(t_j − t₀)), with the barycentric weights b_j. Dividing anew each time
// takes about as long as fetching the quotients from memory, and saves more than half of the room.
type Single struct {
	t, pole complex128
	direct  Reals
}

// ApplySingle returns the correction for a density on a panel with the given speeds.
func (r *Rule) ApplySingle(c *Single, speed *Reals, density *Vectors) complex128 {
	sum := r.Routines.Combine(&c.direct, density)
	if c.pole == 0 { // the target is on the curve
		return sum
	}
	return sum + cmplx.Conj(c.pole*r.Routines.SimplePoles(&r.Nodes, &r.barycentric, speed, density, c.t))
}

// Double is the correction to the double layer of one panel at one target. With d_j = 1/(t_j − t₀) it is
// Σ b_j [Im(direct·d_j) q_j + conj((simple·d_j + double·d_j²) q_j)].
type Double struct{ t, direct, simple, double complex128 }

// ApplyDouble returns the correction for a density.
func (r *Rule) ApplyDouble(c *Double, density *Vectors) complex128 {
	simple, mirrored, double := r.Routines.DoublePoles(&r.Nodes, &r.barycentric, density, c.t)
	return curve.Scale(0.5, curve.Normal(c.direct*simple-cmplx.Conj(c.direct)*mirrored)) + cmplx.Conj(c.simple*simple+c.double*double)
}

// Row is a correction written out: Σ Direct[j]·q_j + Conjugate[j]·q̄_j for a density q on a panel.
type Row struct {
	Direct    Reals
	Conjugate Vectors
}

// Expand returns the sum of the two layers' corrections at one target, for a panel with the given speeds.
// The double layer has none, and is nil, if the target is on the curve.
func (r *Rule) Expand(single *Single, double *Double, speed *Reals) Row {
	row := Row{Direct: single.direct}
	for j := 0; j < Order && double != nil; j++ {
		d := reciprocal(complex(r.Nodes[j], 0) - double.t)
		weighted := curve.Scale(r.barycentric[j], d)
		row.Direct[j] += imag(double.direct * weighted)
		row.Conjugate[j] = cmplx.Conj((curve.Scale(speed[j], single.pole) + double.simple + double.double*d) * weighted)
	}
	return row
}

// Pole is the plain rule's error for the singularities that one target puts near one panel.
type Pole struct {
	t       complex128
	residue complex128 // K, of (γ̄ − z̄)/(γ − z) at t₀
	// With L_j being Lagrange's, the error for L_j(t)/(t − t₀) is b_j·remainder/(t_j − t₀).
	remainder, slope complex128 // the slope is the remainder's derivative in t₀
	logErrors        Reals
}

// SetPole prepares the corrections for a target z that is off the panel and has the preimage t.
// With Err(t₀) = ∫dt/(t − t₀) − Σ W_j/(t_j − t₀), the two errors are L_j Err and its derivative in t₀.
// The Gauss rule is exact for (P₁₆(t) − P₁₆(t₀))/(t − t₀), so Err = q₁₆/P₁₆(t₀), and P₁₆ cancels against L_j.
// See method.md, "Quadrature".
func (r *Rule) SetPole(pole *Pole, p *Panel, z, t complex128) {
	mirrored, _ := p.routines.AtComplex(&p.series, cmplx.Conj(t))
	_, tangent := p.routines.AtComplex(&p.series, t)
	pole.t, pole.residue = t, cmplx.Conj(mirrored-(z-p.middle))*reciprocal(tangent)
	before, last := r.setLogErrors(&pole.logErrors, t)
	pole.remainder = curve.Scale(-1/r.leading, last)
	pole.slope = curve.Scale(-Order/r.leading, t*last-before) * reciprocal((t-1)*(t+1))
}

// Double returns factor times the correction to
// D[μ] = (1/2π) ∫ μ Im(dγ/Δ) + μ̄ d(Δ/Δ̄)/2i, where Δ = γ − z.
// It is the line "to D" of method.md, "Quadrature".
func (pole *Pole) Double(factor float64) Double {
	factor /= 2 * math.Pi
	k := complex(0, -factor/2) * pole.residue
	return Double{pole.t, curve.Scale(factor, pole.remainder), k * pole.slope, k * pole.remainder}
}

// Single returns factor times the correction to
// S[φ] = (1/4π) ∫ (½ − log|Δ|) φ + ½ (Δ/Δ̄) φ̄ ds.
// It is the line "to S" of method.md, "Quadrature".
func (pole *Pole) Single(p *Panel, factor float64) Single {
	c := logRow(p, &pole.logErrors, factor)
	c.t, c.pole = pole.t, curve.Scale(factor/(8*math.Pi), pole.residue*pole.remainder)
	return c
}

// Cauchy returns the correction to ∫ h dγ/(γ − z).
// It serves the pressure and vorticity of method.md, "The field off the curves".
func (r *Rule) Cauchy(pole *Pole, h *Vectors) complex128 {
	simple, _, _ := r.Routines.DoublePoles(&r.Nodes, &r.barycentric, h, pole.t)
	return simple * pole.remainder
}

// setLogErrors finds the plain rule's error for each L_j(t) log|t − t₀|. If t₀ is a node, the plain rule
// leaves that node out. It returns q₁₅ and q₁₆, where q_k = ∫ P_k(t)/(t − t₀) dt.
// These are the Λ_j of method.md, "Quadrature".
func (r *Rule) setLogErrors(errors *Reals, t complex128) (before, q complex128) {
	var logs, moments Reals
	for j, node := range &r.Nodes {
		logs[j] = square(t - complex(node, 0))
		if logs[j] < 1e-300 {
			logs[j] = 1
		}
	}
	right, left, ratio := math.Log(square(t-1))/2, math.Log(square(t+1))/2, (t-1)*cmplx.Conj(t+1)
	// The q_k obey Legendre's recurrence. Its rounding errors grow with k, but meet
	// coefficients of the density that fall faster.
	before = complex(right-left, math.Atan2(imag(ratio), real(ratio)))
	q = t*before + 2
	moments[0] = right + left - real(q)
	for k := 1; k < Order; k++ {
		step := &r.recurrence[k]
		next := curve.Scale(step.a, t)*q - curve.Scale(step.b, before)
		moments[k] = step.c * (real(before) - real(next))
		before, q = q, next
	}
	r.Routines.Log(&logs)
	r.Routines.RealProduct(errors, &r.legendre, &moments)
	for j, w := range &r.Weights {
		errors[j] -= w * logs[j] / 2
	}
	return before, q
}

// OwnRow returns factor times the correction to S at node i of the panel itself.
func (r *Rule) OwnRow(p *Panel, i int, factor float64) Single {
	errors := r.ownLog[i]
	errors[i] += r.Weights[i] * math.Log(p.Speed[i])
	return logRow(p, &errors, factor)
}

// NeighbourRow returns factor times the correction to S at the point t of the curve beyond the panel's ends.
func (r *Rule) NeighbourRow(p *Panel, t, factor float64) Single {
	var errors Reals
	r.setLogErrors(&errors, complex(t, 0))
	return logRow(p, &errors, factor)
}

func logRow(p *Panel, errors *Reals, factor float64) (c Single) {
	factor /= -4 * math.Pi
	for j, e := range errors {
		c.direct[j] = factor * p.Speed[j] * e
	}
	return c
}

// AddOnCurve adds the correction to S[force] of a panel at its own nodes and at those of the panels
// before and after it, which have the same length in the parameter.
// This is the product integration of method.md, "Quadrature".
func (r *Rule) AddOnCurve(before, own, after *Vectors, p *Panel, force *Vectors) {
	var weighted, beyond Vectors
	r.Routines.AddScaled(&weighted, &p.Speed, force)
	r.Routines.AddScaled(own, &p.logSpeed, &weighted)
	r.Routines.AddProduct(own, &r.onOwn, &weighted)
	r.Routines.AddProduct(&beyond, &r.onNeighbours, &weighted)
	for i := range Order / 2 {
		after[i] += beyond[i]
		before[Order/2+i] += beyond[Order/2+i]
	}
}

// tabulateOnCurve finds the logarithm's corrections at the nodes of the panel and of equal neighbours. Less
// than half of a neighbour is within LogReach.
func (r *Rule) tabulateOnCurve() {
	for i, t := range r.Nodes {
		var next Reals
		r.setLogErrors(&r.ownLog[i], complex(t, 0))
		r.setLogErrors(&next, complex(2+t, 0))
		for j := range Order {
			r.onOwn[j][i] = -r.ownLog[i][j] / (4 * math.Pi)
			if 2+t < LogReach {
				r.onNeighbours[j][i] = -next[j] / (4 * math.Pi)
				r.onNeighbours[Order-1-j][Order-1-i] = r.onNeighbours[j][i]
			}
		}
	}
}
