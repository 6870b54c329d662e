// Package films preconditions the lubricated gaps. In a thin film the two surfaces' layers all but cancel, which gives
// the integral equation many small eigenvalues. Their modes do not leave the film, so the inverse of the dense matrix on the
// film's panels removes them (method.md, "Thin gaps").
package films

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"

	"dropflow/internal/model"
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/numerics/quadrature"
	"dropflow/internal/ranks/collectives"
	"dropflow/internal/stokes/boundary"
)

const order = quadrature.Order

const (
	// A film is inverted if its amplification reaches worthInverting, and as far out as that is above atEdge.
	worthInverting, atEdge = 1000, 10
	// mostPanels bounds the cost of one film, which grows as their cube.
	mostPanels = 64
)

// Inverse is the identity, except on the panels of thin films.
type Inverse struct {
	env     *boundary.Env
	any     bool  // rank has a film
	own     []int // the rank's panels that are in films
	nearby  boundary.Neighbourhood
	halo    boundary.Halo
	values  []complex128 // on those panels
	patches []patch
}

// A patch is the panels on both sides of one film, and the LU factors of their matrix. Each rank that owns one of the panels has it whole.
type patch struct {
	members []boundary.Face
	factors blas64.General
	pivots  []int
	vector  []complex128
}

// New returns the identity.
func New(env *boundary.Env) *Inverse { return &Inverse{env: env} }

// IsIdentity reports whether no rank has a film.
func (f *Inverse) IsIdentity() bool { return !f.any }

// Build inverts the films, which are given by panel. It is collective.
func (f *Inverse) Build(panels []boundary.Panel, films []boundary.Film) {
	f.own, f.patches = f.own[:0], nil
	largest := []float64{0, 0} // of the amplification, and of a panel's length
	for k, film := range films {
		if film.Amplification > atEdge {
			f.own = append(f.own, k)
			largest[0], largest[1] = max(largest[0], film.Amplification), max(largest[1], panels[k].Length)
		}
	}
	f.env.Comm.Max(largest)
	if f.any = largest[0] > worthInverting; !f.any {
		return
	}
	own := make([]boundary.Panel, len(f.own))
	f.values = buffer.Resized(f.values, order*len(own))
	for i, k := range f.own {
		own[i], f.values[order*i] = panels[k], complex(films[k].Amplification, float64(films[k].Across))
	}
	f.nearby.Gather(f.env, own, boundary.NoMargin, f.env.ExtentOf(own, boundary.NoMargin).Widened(mostPanels/4*largest[1]))
	f.halo.Begin(f.env, &f.nearby, f.values)
	f.env.Comm.Wait()
	f.cutPatches()
	f.env.Team.Each(len(f.patches), func(_, k int) { f.patches[k].factor(f.env.Rule) })
}

// film returns that of panel k of the neighbourhood, while the halo holds the films.
func (f *Inverse) film(k int) boundary.Film {
	coded := f.halo.Values(k)[0]
	return boundary.Film{Amplification: real(coded), Across: model.Body(imag(coded))}
}

// narrower orders panels by their films, in the same way on every rank.
func (f *Inverse) narrower(a, b int) int {
	p, q := f.nearby.Panel(a), f.nearby.Panel(b)
	return cmp.Or(cmp.Compare(f.film(b).Amplification, f.film(a).Amplification), cmp.Compare(p.Length, q.Length), cmp.Compare(p.Body, q.Body), cmp.Compare(p.From, q.From))
}

// cutPatches grows a patch from the narrowest place that none has yet, and keeps those that this rank has a part in.
func (f *Inverse) cutPatches() {
	seeds, taken := make([]int, len(f.nearby.Reaches)), make([]bool, len(f.nearby.Reaches))
	for k := range seeds {
		seeds[k] = k
	}
	slices.SortFunc(seeds, f.narrower)
	for _, k := range seeds {
		if taken[k] || f.film(k).Amplification <= worthInverting {
			continue
		}
		members := f.grow(k, taken)
		if slices.ContainsFunc(members, func(m boundary.Face) bool { return m.Index < len(f.own) }) {
			f.patches = append(f.patches, patch{members: members})
		}
	}
}

// grow returns the panels that adjoin a seed in the film between the same two bodies. Of too many it takes the narrowest, and leaves the rest to other patches.
func (f *Inverse) grow(seed int, taken []bool) (members []boundary.Face) {
	body, across := f.nearby.Panel(seed).Body, f.film(seed).Across
	front := []boundary.Face{{Panel: f.nearby.Panel(seed), Index: seed}}
	for taken[seed] = true; len(front) > 0; {
		slices.SortFunc(front, func(a, b boundary.Face) int { return f.narrower(a.Index, b.Index) })
		next := front[0]
		members, front = append(members, next), front[1:]
		f.nearby.Tree.Each(next.Bounds.Moved(next.Shift).Widened(next.Length/2), func(k int, shift complex128) {
			p, other := f.nearby.Panel(k), f.film(k).Across
			if !taken[k] && (p.Body == body && other == across || p.Body == across && other == body) {
				taken[k], front = true, append(front, boundary.Face{Panel: p, Shift: shift, Index: k})
			}
		})
	}
	kept := min(len(members), mostPanels)
	for _, m := range members[kept:] {
		taken[m.Index] = false
	}
	return members[:kept]
}

// Apply replaces the values on the films' panels by the solution of each film's own equations. It is collective.
func (f *Inverse) Apply(x []complex128) {
	if !f.any {
		return
	}
	clock := collectives.NewStopwatch(f.env.Comm)
	for i, k := range f.own {
		*boundary.On(f.values, i) = *boundary.On(x, k)
	}
	f.halo.Begin(f.env, &f.nearby, f.values)
	f.env.Comm.Wait()
	f.env.Team.Each(len(f.patches), func(_, k int) {
		p := &f.patches[k]
		if p.pivots == nil {
			return
		}
		for i, m := range p.members {
			*boundary.On(p.vector, i) = *f.halo.Values(m.Index)
		}
		p.solve()
		for i, m := range p.members {
			if m.Index < len(f.own) {
				*boundary.On(x, f.own[m.Index]) = *boundary.On(p.vector, i)
			}
		}
	})
	f.env.Times.Preconditioner += clock.Lap()
}

// factor forms and factors the patch's matrix. A singular one is left without pivots.
func (p *patch) factor(rule *quadrature.Rule) {
	p.factors, p.vector = matrix(rule, p.members), make([]complex128, order*len(p.members))
	if pivots := make([]int, p.factors.Rows); lapack64.Getrf(p.factors, pivots) {
		p.pivots = pivots
	}
}

// solve replaces the patch's vector by the inverse's product with it. For one vector, these substitutions are several times faster than Getrs or Trsv.
func (p *patch) solve() {
	v, n := buffer.Floats(p.vector), p.factors.Rows
	for i, pivot := range p.pivots {
		v[i], v[pivot] = v[pivot], v[i]
	}
	row := func(i int) []float64 { return p.factors.Data[i*n:][:n] }
	for i := range v {
		v[i] -= floats.Dot(row(i)[:i], v[:i])
	}
	for i := n - 1; i >= 0; i-- {
		v[i] = (v[i] - floats.Dot(row(i)[i+1:], v[i+1:])) / row(i)[i]
	}
}
