package jobfile

import (
	"fmt"
	"math"
	"slices"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/internal/model/formula"
	"dropflow/internal/model/surface"
	"dropflow/jobs/internal/document"
	"dropflow/jobs/internal/shape"
)

// drop is a drop or a particle before it has points.
type drop struct {
	body
	*fluid
	id int
}

// fluid is what a [[drop]] or all the drops of a [[suspension]] are made of.
type fluid struct {
	viscosityRatio float64
	bodyForce      complex128
	material       int
	surfactant     *surface.Surfactant // nil for a clean drop
	concentration  *formula.Formula    // nil for a clean drop
	// A particle has only these, and the body force.
	rigid  bool
	torque float64
}

func (r *reader) readSolids() {
	for _, t := range r.root.Tables("solid") {
		if r.doc.Full() {
			break
		}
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
func (r *reader) readDrops(section, kinds string, readFluid func(document.Table) *fluid) {
	for _, t := range r.root.Tables(section) {
		if r.doc.Full() {
			return
		}
		r.addDrops(r.readBodies(t, kinds, len(r.drops), maxDrops), readFluid(t))
	}
}

func (r *reader) addDrops(bodies []body, f *fluid) {
	const checkedNow = 1000 // File.Drops checks the concentration on the rest, each on its own rank
	sound := r.checkSurfaceViscosity(bodies, f)
	for i, b := range bodies {
		d := drop{b, f, r.nextID(f)}
		r.drops = append(r.drops, d)
		sound = sound && (i >= checkedNow || r.checkCover(d))
	}
}

func (r *reader) readFluid(t document.Table) *fluid {
	f := &fluid{viscosityRatio: t.Real("viscosity_ratio", 1, document.NotNegative())}
	f.bodyForce, f.material = r.readMaterial(t)
	f.surfactant = r.Problem.SurfactantOn(&model.Drop{Material: f.material})
	switch {
	case f.surfactant == nil && t.Has("surfactant"):
		t.Forbid("concentration", "cannot be given with surfactant = false")
	case f.surfactant == nil:
		t.Forbid("concentration", "needs a [surfactant] section, or a surfactant of the drop's own")
	case t.Has("concentration"):
		f.concentration = t.Formula("concentration", "x", "y")
	default:
		f.concentration = formula.Number(1)
	}
	if f.concentration != nil && f.concentration.Constant {
		if err := checkConcentration(f.surfactant, f.concentration.At(0, 0), 0); err != nil {
			t.Fault("concentration", "%v", err)
		}
	}
	return f
}

// checkCover reports whether a concentration that varies is sound all round a drop.
func (r *reader) checkCover(d drop) bool {
	if d.Shape == nil || d.concentration == nil || d.concentration.Constant || r.doc.Full() {
		return true
	}
	_, err := d.sample(&r.workspace)
	if err != nil {
		r.doc.Fault(d.key+".concentration", "%v", err)
	}
	return err == nil
}

// sample returns the drop on points that resolve its shape and its concentration. An error is about the latter.
func (d drop) sample(w *curve.Workspace) (sampled model.Drop, err error) {
	if d.rigid {
		return d.particle(w), nil
	}
	sampled = model.Drop{Curve: d.Shape.Place(d.Center), ViscosityRatio: d.viscosityRatio, BodyForce: d.bodyForce, Material: d.material}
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
	first, end := len(f.drops)*share/shares, len(f.drops)*(share+1)/shares
	drops := make([]model.Drop, 0, end-first)
	for k := first; k < end; k++ {
		d, err := f.drops[k].sample(&w)
		if err != nil {
			return nil, fmt.Errorf("%s.concentration: %w", f.drops[k].key, err)
		}
		d.ID = f.drops[k].id
		drops = append(drops, d)
	}
	return drops, nil
}
