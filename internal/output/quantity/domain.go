package quantity

import (
	"fmt"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/geometry/spatial"
	"dropflow/internal/model"
)

// drive returns the quantities of [System] that depend on the kind of domain, or nil for an unknown kind.
func drive(domain model.DomainKind) Table {
	box := Table{
		{Path: "/mean_velocity", kind: vector, inState: func(s *model.State) any { return &s.Flow.MeanVelocity }},
		{Path: "/pressure_gradient", kind: vector, inState: func(s *model.State) any { return &s.Flow.PressureGradient }},
	}
	switch domain {
	case model.Box:
		return box
	case model.Channel:
		return Table{
			{Path: "/flow_rate", inState: func(s *model.State) any { return &s.Flow.FlowRate }},
			{Path: "/pressure_gradient", inState: func(s *model.State) any { return &s.Flow.PressureGradient }},
		}
	case model.Plane:
		return Table{{Path: "/velocity_gradient", kind: tensor, inState: func(s *model.State) any { return &s.Flow.Gradient }}}
	case model.Sheared:
		return append(shear(), box...)
	}
	return nil
}

// shear returns the quantities that only a sheared box has.
func shear() Table {
	table := Table{
		{Path: "/shear_rate", inState: func(s *model.State) any { return &s.Flow.Gradient[0][1] }},
		{Path: "/shear_stress", inState: func(s *model.State) any { return &s.Flow.ShearStress }},
		{Path: "/strain", inState: func(s *model.State) any { return &s.Strain }},
		{Path: "/restart/strain_past_count", kind: count, unreported: true, inState: func(s *model.State) any { return &s.StrainPast.Count }},
		{Path: "/restart/strain_order", kind: count, unreported: true, inState: func(s *model.State) any { return &s.StrainPast.Order }},
	}
	for j := range model.MaxOrder {
		table = append(table, Quantity{Path: fmt.Sprint("/restart/strain_past_", j), kind: vector, unreported: true,
			inState: func(s *model.State) any { return &s.StrainPast.Rows[j] }})
	}
	return table
}

// DomainOf returns the kind of domain of a snapshot that does not name it. The first attribute of the drive tells.
func DomainOf(has func(path string) bool) model.DomainKind {
	for _, domain := range []model.DomainKind{model.Channel, model.Sheared, model.Plane} {
		if has(drive(domain)[0].Path) {
			return domain
		}
	}
	return model.Box
}

// IsKnown reports whether there is such a kind of domain.
func IsKnown(domain model.DomainKind) bool { return drive(domain) != nil }

// Lattice returns the lattice at the summary's time.
func (s *Summary) Lattice() spatial.Lattice {
	return spatial.Lattice{Box: s.Box, Corner: complex(s.BoxCorner[0], s.BoxCorner[1]), Unbounded: s.Unbounded}.Strained(s.Strain)
}

// Ambient returns the imposed linear flow as it is at the summary's time, or nil if the domain has none.
func (s *Summary) Ambient() *model.Ambient {
	if !s.Sheared && !s.Unbounded {
		return nil
	}
	return &model.Ambient{Gradient: s.State().Flow.Gradient}
}

// FreeArea returns the area that solids and walls leave to the bulk and the drops.
func FreeArea(p *model.Problem) float64 {
	var w curve.Workspace
	free := p.Area()
	if p.IsChannel() {
		bottom, top := p.Walls()
		free = p.Box[0] * (top.Extent(&w).Mean - bottom.Extent(&w).Mean)
	}
	for _, s := range p.ClosedSolids() {
		free -= w.Frame(s.Curve).Measure(s.Curve).Area
	}
	return free
}
