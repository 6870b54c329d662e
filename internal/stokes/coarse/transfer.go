package coarse

import (
	"math/cmplx"
	"slices"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/ranks/collectives"
	"dropflow/internal/stokes/boundary"
	"dropflow/internal/stokes/layers"
)

// transfer takes vectors between the nodes of some layers and the coefficients of a rank's share.
type transfer struct {
	*layers.Potentials
	version int             // of the solids' panels
	starts  []int           // by element of the share, its first panel; and the end
	values  [][order]values // by panel

	share                *share
	vector               []complex128
	restrict, prolongate func(thread int) // bound once, so that a transfer does not allocate
}

// Apply applies the preconditioner to v. It is collective.
func (c *Space) Apply(l *layers.Potentials, v []complex128) {
	if c.transfer == nil {
		t := &transfer{}
		t.restrict, t.prolongate, c.transfer = t.restrictPart, t.prolongatePart, t
	}
	t := c.transfer
	if t.Potentials != l || t.version != l.FixedVersion {
		c.follow(l)
	}
	t.vector = v
	l.Team.Run(t.restrict)
	c.share.solve()
	l.Team.Run(t.prolongate)
}

// follow prepares for the solids' present panels. Halving them changes only the values of the basis at
// the nodes. It is collective.
func (c *Space) follow(l *layers.Potentials) {
	t := c.transfer
	t.Potentials, t.version, t.starts = l, l.FixedVersion, t.starts[:0]
	var owned []int
	for k := range l.FixedCount {
		if l.Panels[k].Body.IsFluxPath() {
			continue
		}
		base, _, _ := c.mesh.BaseOf(&l.Panels[k])
		if len(owned) == 0 || c.elementOf[base] != c.elementOf[owned[len(owned)-1]] {
			t.starts = append(t.starts, k)
		}
		owned = append(owned, base)
	}
	t.starts = append(t.starts, l.FixedCount)
	touched, leading := c.elementsOf(owned)
	if collectives.Any(l.Comm, c.share == nil || !slices.Equal(touched, c.share.touched) || !slices.Equal(leading, c.share.leading)) {
		c.share = c.newShare(touched, leading)
	}
	t.share, t.values = c.share, buffer.Resized(t.values, l.FixedCount)
	l.Team.Each(len(touched), func(_, i int) {
		for k := t.starts[i]; k < t.starts[i+1]; k++ {
			index, lo, hi := c.mesh.BaseOf(&l.Panels[k])
			base := &c.mesh.Bases[index]
			for j, node := range &l.Rule.Nodes {
				t.values[k][j] = c.bases[touched[i]].at(base.From + (lo+(hi-lo)*(1+node)/2)*(base.To-base.From))
			}
		}
	})
}

// restrictPart sets the share's right-hand sides to this rank's part of Zᵀw v.
func (t *transfer) restrictPart(thread int) {
	for i, hi := collectives.Share(len(t.starts)-1, t.Team.Size(), thread); i < hi; i++ {
		var sum values
		for k := t.starts[i]; k < t.starts[i+1]; k++ {
			for j, v := range boundary.On(t.vector, k) {
				weighted := curve.Scale(t.Weights[k*order+j], v)
				for f, psi := range &t.values[k][j] {
					sum[f] += cmplx.Conj(psi) * weighted
				}
			}
		}
		copy(of(t.share.given, i), buffer.Floats(sum[:]))
	}
}

// prolongatePart adds Z times the share's corrections to v.
func (t *transfer) prolongatePart(thread int) {
	for i, hi := collectives.Share(len(t.starts)-1, t.Team.Size(), thread); i < hi; i++ {
		coefficients := (*values)(buffer.Complexes(of(t.share.corrections, i)))
		for k := t.starts[i]; k < t.starts[i+1]; k++ {
			for j, v := range boundary.On(t.vector, k) {
				for f, psi := range &t.values[k][j] {
					v += coefficients[f] * psi
				}
				t.vector[k*order+j] = v
			}
		}
	}
}
