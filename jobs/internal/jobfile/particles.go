package jobfile

import (
	"slices"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/jobs/internal/document"
)

// readLoad returns what acts on a [[particle]], or on all the particles of a [[suspension]].
func (r *reader) readLoad(t document.Table) *fluid {
	f := &fluid{rigid: true}
	material := model.Material{Tension: 1, Group: r.readGroup(t)}
	f.bodyForce, material.BodyForce = r.readVaryingPair(t, "body_force")
	r.checkBodyForce(t, f.bodyForce, material.BodyForce)
	f.torque, material.Torque = r.readVarying(t, "torque")
	if material != (model.Material{Tension: 1}) {
		r.Problem.Materials = append(r.Problem.Materials, material)
		f.material = len(r.Problem.Materials)
	}
	return f
}

// readSuspended returns what the bodies of a [[suspension]] are made of, and what they are called.
func (r *reader) readSuspended(t document.Table) (f *fluid, noun string) {
	if !t.Bool("rigid", false) {
		t.Forbid("torque", "acts only on particles, so it needs rigid = true")
		return r.readFluid(t), "drop"
	}
	for _, key := range schema()["drop"] {
		if !slices.Contains(schema()["particle"], key) {
			t.Forbid(key, "is for drops, and rigid = true makes particles")
		}
	}
	return r.readLoad(t), "particle"
}

// nextID returns the ID of the next drop or particle, and counts it.
func (r *reader) nextID(f *fluid) int {
	if !f.rigid {
		return len(r.drops) - r.particles
	}
	r.particles++
	return model.ParticleID(r.particles - 1)
}

// title returns what messages call a drop or a particle.
func (d drop) title() string {
	if number, rigid := model.DropBody(d.id).Particle(); rigid {
		return d.name("particle", number)
	}
	return d.name("drop", d.id)
}

// particle returns a drop that is rigid.
func (d drop) particle(w *curve.Workspace) model.Drop {
	number, _ := model.DropBody(d.id).Particle()
	p := model.NewParticle(w, number, d.Shape.Place(d.Center))
	p.BodyForce, p.Particle.Torque, p.Material = d.bodyForce, d.torque, d.material
	return p
}

// stopFault returns the key of a condition of [stop] that means nothing for these bodies, and why, or "".
func (f *File) stopFault(bodies []drop) (key, why string) {
	isDrop := func(d drop) bool { return d.id < model.ParticleID(0) }
	switch stop := f.Schedule.Stop; {
	case len(bodies) == 0 || slices.ContainsFunc(bodies, isDrop):
	case stop.Neck > 0:
		return "stop.neck", "would never be met, since particles have no necks and the job has no drops"
	case stop.Deformation > 0:
		return "stop.deformation", "would never be met, since particles do not deform and the job has no drops"
	}
	return "", ""
}

func (r *reader) checkStop() {
	if key, why := r.stopFault(r.drops); key != "" {
		r.doc.Fault(key, "%s", why)
	}
}
