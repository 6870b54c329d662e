package quadrature

import (
	"math"

	"dropflow/internal/geometry/curve"
)

// LogReach is the |t₀| on the curve beyond which the plain rule integrates the logarithm to rounding.
const LogReach = 1.7

// Row is a correction at one target: Σ Direct[j]·q_j + Conjugate[j]·q̄_j for a density q on a panel.
type Row struct {
	Direct    Reals
	Conjugate Vectors
}

// Apply returns the correction for a density.
func (row *Row) Apply(density *Vectors) complex128 {
	var x, y float64
	for j := range density {
		a, b, q := row.Direct[j], row.Conjugate[j], density[j]
		x += (a+real(b))*real(q) + imag(b)*imag(q)
		y += (a-real(b))*imag(q) + imag(b)*real(q)
	}
	return complex(x, y)
}

// Pole is the plain rule's error for the singularities that one target puts near one panel.
type Pole struct {
	t              complex128
	residue        complex128 // K, of (γ̄ − z̄)/(γ − z) at t₀
	simple, double Vectors    // the errors for L_j(t)/(t − t₀) and L_j(t)/(t − t₀)², L_j being Lagrange's
}

// SetPole prepares the corrections for a target z that is off the panel and has the preimage t.
// With E(t₀) = ∫dt/(t − t₀) − Σ W_j/(t_j − t₀), the two errors are L_j E and its derivative in t₀.
// See method.md, "Quadrature".
func (r *Rule) SetPole(pole *Pole, p *Panel, z, t complex128) {
	var inverse Vectors
	var total complex128
	e, slope, product := cauchyIntegral(t), -2*reciprocal(1-t*t), complex(1, 0)
	for j, node := range r.Nodes {
		difference := complex(node-real(t), -imag(t))
		d := reciprocal(difference)
		weighted := curve.Scale(r.Weights[j], d)
		inverse[j], total, product = d, total+d, product*difference
		e -= weighted
		slope -= weighted * d
	}
	for j, d := range inverse {
		lagrange := curve.Scale(-r.barycentric[j], product*d)
		pole.simple[j] = lagrange * e
		pole.double[j] = lagrange * ((d-total)*e + slope)
	}
	mirrored, _ := p.continued(conj(t))
	_, tangent := p.continued(t)
	pole.t, pole.residue = t, conj(mirrored-(z-p.middle))*reciprocal(tangent)
}

// cauchyIntegral returns ∫ ds/(s − t) over [−1, 1].
func cauchyIntegral(t complex128) complex128 {
	ratio := (t - 1) * reciprocal(t+1)
	return complex(math.Log(square(ratio))/2, math.Atan2(imag(ratio), real(ratio)))
}

// AddDoubleLayer adds to a row factor times the correction to
// D[μ] = (1/2π) ∫ μ Im(dγ/Δ) + μ̄ d(Δ/Δ̄)/2i, where Δ = γ − z.
// It is the line "to D" of method.md, "Quadrature".
func (pole *Pole) AddDoubleLayer(row *Row, factor float64) {
	factor /= 2 * math.Pi
	k := complex(0, factor/2) * conj(pole.residue)
	for j := range row.Direct {
		row.Direct[j] += factor * imag(pole.simple[j])
		row.Conjugate[j] += k * conj(pole.double[j])
	}
}

// AddSingleLayer adds to a row factor times the correction to
// S[φ] = (1/4π) ∫ (½ − log|Δ|) φ + ½ (Δ/Δ̄) φ̄ ds.
// It is the line "to S" of method.md, "Quadrature".
func (r *Rule) AddSingleLayer(row *Row, pole *Pole, p *Panel, factor float64) {
	for j, logarithm := range r.logError(pole.t) {
		weight := factor * p.Speed[j] / (4 * math.Pi)
		row.Direct[j] -= weight * logarithm
		row.Conjugate[j] += curve.Scale(weight/2, conj(pole.residue*pole.simple[j]))
	}
}

// Cauchy returns the correction to ∫ h dγ/(γ − z).
// It serves the pressure and vorticity of method.md, "The field off the curves".
func (pole *Pole) Cauchy(h *Vectors) (sum complex128) {
	for j, e := range pole.simple {
		sum += e * h[j]
	}
	return sum
}

// logError returns the plain rule's error for each L_j(t) log|t − t₀|. If t₀ is a node, the plain rule
// leaves that node out.
// These are the Λ_j of method.md, "Quadrature".
func (r *Rule) logError(t complex128) (errors Reals) {
	// q_k = ∫ P_k/(s − t) ds obeys Legendre's recurrence. Its rounding errors grow with k, but meet
	// coefficients of the density that fall faster.
	before := cauchyIntegral(t)
	q := t*before + 2
	moment := math.Log(square(1-t*t))/2 - real(q)
	for k := range Order {
		for j, c := range &r.legendre[k] {
			errors[j] += moment * c
		}
		n := float64(k + 1)
		next := curve.Scale((2*n+1)/(n+1), t*q) - curve.Scale(n/(n+1), before)
		moment = (real(before) - real(next)) / (2*n + 1)
		before, q = q, next
	}
	for j, node := range r.Nodes {
		if squared := square(t - complex(node, 0)); squared > 0 {
			errors[j] -= r.Weights[j] * math.Log(squared) / 2
		}
	}
	return errors
}

// OwnRow returns factor times the correction to S at node i of the panel itself.
func (r *Rule) OwnRow(p *Panel, i int, factor float64) Row {
	errors := r.ownLog[i]
	errors[i] += r.Weights[i] * math.Log(p.Speed[i])
	return logRow(p, &errors, factor)
}

// NeighbourRow returns factor times the correction to S at the point t of the curve beyond the panel's ends.
func (r *Rule) NeighbourRow(p *Panel, t, factor float64) Row {
	errors := r.logError(complex(t, 0))
	return logRow(p, &errors, factor)
}

func logRow(p *Panel, errors *Reals, factor float64) (row Row) {
	for j, e := range errors {
		row.Direct[j] = -factor * p.Speed[j] * e / (4 * math.Pi)
	}
	return row
}

// AddOnCurve adds the correction to S[force] of a panel at its own nodes and at those of the panels
// before and after it, which have the same length in the parameter.
// This is the product integration of method.md, "Quadrature".
func (r *Rule) AddOnCurve(before, own, after *Vectors, p *Panel, force *Vectors) {
	var forward, backward Vectors
	for j, phi := range force {
		forward[j] = curve.Scale(-p.Speed[j]/(4*math.Pi), phi)
		backward[Order-1-j] = forward[j]
	}
	for i := range own {
		own[i] += Combine(&r.ownLog[i], &forward) + curve.Scale(r.Weights[i]*math.Log(p.Speed[i]), forward[i])
	}
	for i := range r.nextLog {
		after[i] += Combine(&r.nextLog[i], &forward)
		before[Order-1-i] += Combine(&r.nextLog[i], &backward)
	}
}
