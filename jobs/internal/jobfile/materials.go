package jobfile

import (
	"math/cmplx"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"dropflow/internal/model"
	"dropflow/internal/model/formula"
	"dropflow/internal/model/surface"
	"dropflow/jobs/internal/document"
)

const (
	maxGroups      = 1000
	maxGroupLength = 64
	// maxBoussinesq is the most surface viscosity over a drop's radius. Beyond it, rounding shows in the tension.
	maxBoussinesq = 1e8
)

// fluid is what the drops or the particles of one section are made of, and what acts on them.
type fluid struct {
	viscosityRatio float64
	bodyForce      complex128
	material       int
	surfactant     *surface.Surfactant // nil for a clean drop
	concentration  *formula.Formula    // nil for a clean drop
	// A particle has only these, the body force and the material.
	rigid  bool
	torque float64
}

// readFluid reads the keys of drops and of particles alike. Those of the other kind have been refused.
func (r *reader) readFluid(t document.Table, rigid bool) *fluid {
	f := &fluid{viscosityRatio: t.Real("viscosity_ratio", 1, document.NotNegative()), rigid: rigid}
	m := model.Material{
		Tension:          t.Real("tension", 1, document.NotNegative()),
		SurfaceViscosity: t.Real("surface_viscosity", 0, document.NotNegative()),
		Group:            r.readGroup(t),
	}
	if m.SurfaceViscosity > 0 && m.SurfaceViscosity < document.Smallest {
		t.Fault("surface_viscosity", "must be 0, or at least 1e-30; found %g", m.SurfaceViscosity)
	}
	f.bodyForce, m.BodyForce = r.readVaryingPair(t, "body_force")
	f.torque, m.Torque = r.readVarying(t, "torque")
	if r.Problem.Unbounded && (cmplx.Abs(f.bodyForce) > 0 || m.BodyForce != [2]model.SignalID{}) {
		t.Fault("body_force", "%s; remove it, or use a [domain]", paradox)
	}
	if !rigid {
		m.Surfactant, m.Clean = r.readOwnSurfactant(t)
	}
	// A key that has its default counts too, so that all the cases of a sweep over it have the same columns.
	if m != (model.Material{Tension: 1}) || t.Has("tension") || t.Has("surface_viscosity") {
		r.Problem.Materials = append(r.Problem.Materials, m)
		f.material = len(r.Problem.Materials)
	}
	if !rigid {
		r.readConcentration(t, f)
	}
	return f
}

// readGroup returns the number of the group that a section names, or 0.
func (r *reader) readGroup(t document.Table) int {
	name, groups := t.String("group"), &r.Problem.Groups
	switch {
	case name == "" || slices.Contains(*groups, name):
	case utf8.RuneCountInString(name) > maxGroupLength || strings.ContainsFunc(name, unicode.IsControl):
		t.Fault("group", "a name has at most %d characters, on one line and without tabs", maxGroupLength)
	case len(*groups) == maxGroups:
		t.Fault("group", "the job has more groups than the limit of %d", maxGroups)
	default:
		*groups = append(*groups, name)
	}
	return 1 + slices.Index(*groups, name)
}
