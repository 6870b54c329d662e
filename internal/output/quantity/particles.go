package quantity

import "dropflow/internal/model"

// ParticleGroupPath is a dataset of [PerParticle] that is read by itself.
const ParticleGroupPath = "/particles/group"

// PerParticle returns the quantities that have a row for each rigid particle, in the order of the report's columns.
// Each is a dataset. For reading, the problem needs only its Groups.
func PerParticle(p *model.Problem) Table {
	return Table{
		{Path: "/particles/centroid", kind: vector, inDrop: func(d *Drop) any { return &d.Origin }},
		{Path: "/particles/velocity", kind: vector, inDrop: func(d *Drop) any { return &d.Particle.Translation }},
		{Path: "/particles/angle", inDrop: func(d *Drop) any { return &d.Particle.Angle }},
		{Path: "/particles/spin", inDrop: func(d *Drop) any { return &d.Particle.Spin }},
		{Path: "/particles/area", inDrop: func(d *Drop) any { return &d.Area }},
		{Path: "/particles/perimeter", inDrop: func(d *Drop) any { return &d.Perimeter }},
		{Path: "/particles/body_force", kind: vector, inDrop: func(d *Drop) any { return &d.BodyForce }},
		{Path: "/particles/torque", inDrop: func(d *Drop) any { return &d.Particle.Torque }},
		groupAt(ParticleGroupPath, p),
		{Path: "/restart/particle_first", unreported: true, inDrop: func(d *Drop) any { return &d.Particle.First }},
		{Path: "/restart/particle_initial_area", unreported: true, inDrop: func(d *Drop) any { return &d.InitialArea }},
		{Path: "/restart/particle_spacing", unreported: true, inDrop: func(d *Drop) any { return &d.Spacing }},
		{Path: "/restart/particle_mesh_age", kind: count, unreported: true, inDrop: func(d *Drop) any { return &d.MeshAge }},
		{Path: "/restart/particle_material", kind: count, unreported: true, inDrop: func(d *Drop) any { return &d.Material }},
		{Path: "/restart/particle_order", kind: count, unreported: true, inDrop: func(d *Drop) any { return &d.Order }},
	}
}

// ParticleNumbers returns the numbers of so many particles, which a snapshot holds only as the order of its rows.
func ParticleNumbers(particles int) Quantity {
	q := Quantity{Path: "particle", kind: count}
	for k := range particles {
		q.Numbers = append(q.Numbers, float64(k))
	}
	return q
}

// OutlinePointsPath is the attribute that counts the points of all particles' outlines.
const OutlinePointsPath = "/restart/outline_points"

// particleCounts returns the system's quantities that count its particles.
func particleCounts() Table {
	counted := func(path string, of func(*Drop) float64) Quantity {
		return Quantity{Path: path, kind: count, unreported: true, IfAbsent: Zero, of: func(s *system) any { return s.ofParticles(of) }}
	}
	return Table{
		counted("/particle_count", one),
		counted("/particle_points", func(d *Drop) float64 { return float64(len(d.Points)) }),
		counted(OutlinePointsPath, func(d *Drop) float64 { return float64(len(d.Particle.Outline)) }),
	}
}

// separateParticles moves the particles out of the system's drops.
func (s *system) separateParticles() {
	all := s.drops
	s.drops = make([]Drop, 0, len(all))
	for k := range all {
		if all[k].IsParticle() {
			s.particles = append(s.particles, all[k])
		} else {
			s.drops = append(s.drops, all[k])
		}
	}
	s.hasParticles = s.total(len(s.particles)) > 0
}

// ofParticles returns a sum over the particles of all ranks.
func (s *system) ofParticles(of func(*Drop) float64) float64 {
	if !s.hasParticles {
		return 0
	}
	return (&system{Meter: s.Meter, drops: s.particles}).sum(of)
}
