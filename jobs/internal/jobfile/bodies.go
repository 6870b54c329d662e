package jobfile

import (
	"fmt"
	"math"
	"slices"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/model/surface"
	"dropflow/internal/ranks/collectives"
	"dropflow/jobs/internal/shape"
)

// drop is a drop or a particle before it has points.
type drop struct {
	body
	*fluid
	id int
}

// title returns what messages call a drop or a particle.
func (d drop) title() string {
	if number, rigid := model.DropBody(d.id).Particle(); rigid {
		return d.name("particle", number)
	}
	return d.name("drop", d.id)
}

func (r *reader) readSolids() {
	for _, t := range r.root.Tables("solid") {
		bodies := r.readBodies(t, "solids", len(r.solids), maxSolids)
		spin, signal := r.readVarying(t, "spin")
		if s := bodies[0].Shape; s != nil && (math.Abs(spin) > 0 || signal != 0) && !s.Round {
			t.Fault("spin", "only a circle, given by its radius, can spin")
		}
		r.addSolids(bodies, spin, signal)
	}
}

// addSolids puts solids after the others, and before the walls.
func (r *reader) addSolids(bodies []body, spin float64, signal model.SignalID) {
	var solids []model.Solid
	for _, b := range bodies {
		if b.Shape != nil {
			solids = append(solids, model.Solid{Curve: b.Shape.Place(b.Center), Spin: spin, Signal: signal})
			r.FreeArea -= b.Shape.Area
		}
	}
	r.solids, r.Problem.Solids = append(r.solids, bodies...), slices.Insert(r.Problem.Solids, len(r.Problem.ClosedSolids()), solids...)
}

// readDrops reads each [[drop]] or [[particle]], of which the kinds count towards one limit. Particles are kept among
// the drops, but are numbered by themselves.
func (r *reader) readDrops(section, kinds string) {
	for _, t := range r.root.Tables(section) {
		r.addDrops(r.readBodies(t, kinds, len(r.drops), maxDrops), r.readFluid(t, section == "particle"))
	}
}

// addDrops numbers the bodies of a section, and checks what they are made of against each until one is at fault.
func (r *reader) addDrops(bodies []body, f *fluid) {
	const checkedNow = 1000 // File.Drops checks the concentration on the rest
	viscosity, sound := r.Problem.Material(&model.Drop{Material: f.material}).SurfaceViscosity, !r.doc.Full()
	for i, b := range bodies {
		d := drop{b, f, len(r.drops) - r.particles}
		if f.rigid {
			d.id, r.particles = model.ParticleID(r.particles), r.particles+1
		}
		r.drops = append(r.drops, d)
		switch {
		case !sound || b.Shape == nil:
		case viscosity > maxBoussinesq*b.Shape.Radius():
			r.doc.Fault(b.key+".surface_viscosity", "is %.3g times a drop's radius; the limit is %g", viscosity/b.Shape.Radius(), maxBoussinesq)
			sound = false
		case i < checkedNow && f.concentration != nil && !f.concentration.Constant:
			if _, err := d.sample(&r.workspace); err != nil {
				r.doc.Fault(b.key+".concentration", "%v", err)
				sound = false
			}
		}
	}
}

// sample returns the drop on points that resolve its shape and its concentration. An error is about the latter.
func (d drop) sample(w *curve.Workspace) (sampled model.Drop, err error) {
	sampled = model.Drop{ID: d.id, Curve: d.Shape.Place(d.Center), ViscosityRatio: d.viscosityRatio}
	if number, rigid := model.DropBody(d.id).Particle(); rigid {
		sampled = model.NewParticle(w, number, sampled.Curve)
		sampled.Particle.Torque = d.torque
	}
	sampled.BodyForce, sampled.Material = d.bodyForce, d.material
	if d.concentration == nil {
		return sampled, nil
	}
	sampled.Curve, sampled.Concentration, err = shape.Cover(w, sampled.Curve, d.concentration)
	if err != nil || d.concentration.Constant {
		return sampled, err
	}
	return sampled, checkProfile(w, d.surfactant, &sampled)
}

// checkProfile checks the least and the greatest concentration on a drop, between its points too.
func checkProfile(w *curve.Workspace, surfactant *surface.Surfactant, d *model.Drop) error {
	n := max(4*len(d.Points), 256)
	rho := curve.Real(w.Resample(curve.Complex(d.Concentration), n))
	least, most := slices.Min(rho), slices.Max(rho)
	for _, extreme := range [2]float64{least, most} {
		if err := checkConcentration(surfactant, extreme, max(1e-9*most, 1e-3*surfactant.Level(0))); err != nil {
			return fmt.Errorf("at %s, %w", place(d.Origin+w.Resample(d.Points, n)[slices.Index(rho, extreme)]), err)
		}
	}
	return nil
}

// checkConcentration lets a concentration be negative by no more than the slack.
func checkConcentration(s *surface.Surfactant, rho, slack float64) error {
	switch {
	case rho < -slack:
		return fmt.Errorf("a concentration of %.6g is negative", rho)
	case s.Check(rho) != nil:
		return s.Check(rho)
	case s.Tension(rho) <= 0:
		return fmt.Errorf("a concentration of %.6g makes the surface tension %.6g, which must be positive; "+
			"lower it or surfactant.elasticity", rho, s.Tension(rho))
	}
	return nil
}

// Drops returns one of some equal shares of the drops and particles.
func (f *File) Drops(share, shares int) ([]model.Drop, error) {
	var w curve.Workspace
	first, end := collectives.Share(len(f.drops), shares, share)
	drops := make([]model.Drop, 0, end-first)
	for _, d := range f.drops[first:end] {
		sampled, err := d.sample(&w)
		if err != nil {
			return nil, fmt.Errorf("%s.concentration: %w", d.key, err)
		}
		drops = append(drops, sampled)
	}
	return drops, nil
}
