package quantity

import "dropflow/internal/model"

// The datasets of [PerMaterial] that are read by themselves.
const (
	GroupPath   = "/drops/group"
	CoveredPath = "/drops/covered"
)

// PerMaterial returns the quantities that follow those of [PerDrop] if the problem has materials. For reading,
// the problem needs only its Groups.
func PerMaterial(p *model.Problem) Table {
	return Table{
		{Path: "/drops/tension", ofDrop: func(d *Drop) any { return p.Material(&d.Drop).Tension }},
		{Path: "/drops/surface_viscosity", ofDrop: func(d *Drop) any { return p.Material(&d.Drop).SurfaceViscosity }},
		groupAt(GroupPath, p),
		{Path: CoveredPath, kind: count, unreported: true, ofDrop: func(d *Drop) any { return min(len(d.Concentration), 1) }},
	}
}

// groupAt returns the quantity that is a body's group, or −1.
func groupAt(path string, p *model.Problem) Quantity {
	return Quantity{Path: path, kind: count, ofDrop: func(d *Drop) any { return p.Material(&d.Drop).Group - 1 },
		name: func(group int) string {
			if group < 0 || group >= len(p.Groups) {
				return ""
			}
			return p.Groups[group]
		}}
}
