package solids

import (
	"math"

	"dropflow/internal/model"
	"dropflow/internal/stokes/boundary"
)

// Saved returns the solids' panels among the fixed ones, in the user's plane. A wall's cover the period that
// the user gave, not the one that the solver starts at its outermost point.
func (m *Mesh) Saved(fixed []boundary.Panel) []model.SolidPanel {
	var panels []model.SolidPanel
	for k := range fixed {
		p := &fixed[k]
		if p.Body.IsFluxPath() {
			continue
		}
		index, _, _ := m.BaseOf(p)
		base := &m.Bases[index]
		solid, along := &m.problem.Solids[base.Solid], p.From+float64(m.Solids[base.Solid].Count)
		origin := solid.Origin
		if base.From+base.To > 4*math.Pi {
			origin, along = origin-complex(solid.Advance, 0), p.From
		}
		saved := model.SolidPanel{Solid: base.Solid, Index: int(along / shortestFraction)}
		for j := range saved.Nodes {
			saved.Nodes[j] = origin + m.Offset(p, j)
		}
		panels = append(panels, saved)
	}
	return panels
}
