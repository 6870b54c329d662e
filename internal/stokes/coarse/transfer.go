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
	layers  *layers.Potentials
	version int             // of the solids' panels
	starts  []int           // by element of the share, its first panel; and the end
	values  [][order]values // by panel

	vector               []complex128
	restrict, prolongate func(thread int) // bound once, so that a transfer does not allocate
}

// Apply applies the preconditioner to v. It is collective.
func (c *Space) Apply(l *layers.Potentials, v []complex128) {
	if c.layers != l || c.version != l.FixedVersion {
		c.follow(l)
	}
	c.vector = v
	l.Team.Run(c.restrict)
	c.share.solve()
	l.Team.Run(c.prolongate)
}

// follow prepares for the solids' present panels. Halving them changes only the values of the basis at
// the nodes. It is collective.
func (c *Space) follow(l *layers.Potentials) {
	c.layers, c.version, c.starts = l, l.FixedVersion, c.starts[:0]
	var owned []int
	for k := range l.FixedCount {
		if l.Panels[k].Body.IsFluxPath() {
			continue
		}
		base, _, _ := c.mesh.BaseOf(&l.Panels[k])
		if len(owned) == 0 || c.elementOf[base] != c.elementOf[owned[len(owned)-1]] {
			c.starts = append(c.starts, k)
		}
		owned = append(owned, base)
	}
	c.starts = append(c.starts, l.FixedCount)
	touched, leading := c.elementsOf(owned)
	if collectives.Any(l.Comm, c.share == nil || !slices.Equal(touched, c.share.touched) || !slices.Equal(leading, c.share.leading)) {
		c.share = c.newShare(touched, leading)
	}
	c.values = buffer.Resized(c.values, l.FixedCount)
	l.Team.Each(len(touched), func(_, i int) {
		for k := c.starts[i]; k < c.starts[i+1]; k++ {
			index, lo, hi := c.mesh.BaseOf(&l.Panels[k])
			base := &c.mesh.Bases[index]
			for j, node := range &l.Rule.Nodes {
				c.values[k][j] = c.bases[touched[i]].at(base.From + (lo+(hi-lo)*(1+node)/2)*(base.To-base.From))
			}
		}
	})
}

// restrictPart sets the share's right-hand sides to this rank's part of Zᵀw v.
func (c *Space) restrictPart(thread int) {
	for i, hi := collectives.Share(len(c.starts)-1, c.env.Team.Size(), thread); i < hi; i++ {
		var sum values
		for k := c.starts[i]; k < c.starts[i+1]; k++ {
			for j, v := range boundary.On(c.vector, k) {
				weighted := curve.Scale(c.layers.Weights[k*order+j], v)
				for f, psi := range &c.values[k][j] {
					sum[f] += cmplx.Conj(psi) * weighted
				}
			}
		}
		copy(of(c.share.given, i), buffer.Floats(sum[:]))
	}
}

// prolongatePart adds Z times the share's corrections to v.
func (c *Space) prolongatePart(thread int) {
	for i, hi := collectives.Share(len(c.starts)-1, c.env.Team.Size(), thread); i < hi; i++ {
		coefficients := (*values)(buffer.Complexes(of(c.share.corrections, i)))
		for k := c.starts[i]; k < c.starts[i+1]; k++ {
			for j, v := range boundary.On(c.vector, k) {
				for f, psi := range &c.values[k][j] {
					v += coefficients[f] * psi
				}
				c.vector[k*order+j] = v
			}
		}
	}
}
