package jobfile

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"dropflow/internal/model"
	"dropflow/jobs/internal/document"
)

const (
	maxGroups      = 1000
	maxGroupLength = 64
	// maxBoussinesq is the most surface viscosity over a drop's radius. Beyond it, rounding shows in the tension.
	maxBoussinesq = 1e8
)

// readMaterial returns a section's body force at t = 0, and the number of its material.
func (r *reader) readMaterial(t document.Table) (bodyForce complex128, number int) {
	m := model.Material{
		Tension:          t.Real("tension", 1, document.NotNegative()),
		SurfaceViscosity: t.Real("surface_viscosity", 0, document.NotNegative()),
		Group:            r.readGroup(t),
	}
	if m.SurfaceViscosity > 0 && m.SurfaceViscosity < document.Smallest {
		t.Fault("surface_viscosity", "must be 0, or at least 1e-30; found %g", m.SurfaceViscosity)
	}
	bodyForce, m.BodyForce = r.readVaryingPair(t, "body_force")
	r.checkBodyForce(t, bodyForce, m.BodyForce)
	m.Surfactant, m.Clean = r.readOwnSurfactant(t)
	// A key that has its default counts too, so that all the cases of a sweep over it have the same columns.
	if m == (model.Material{Tension: 1}) && !t.Has("tension") && !t.Has("surface_viscosity") {
		return bodyForce, 0
	}
	r.Problem.Materials = append(r.Problem.Materials, m)
	return bodyForce, len(r.Problem.Materials)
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

// checkSurfaceViscosity reports whether that of a section suits each of its drops.
func (r *reader) checkSurfaceViscosity(bodies []body, f *fluid) bool {
	viscosity := r.Problem.Material(&model.Drop{Material: f.material}).SurfaceViscosity
	for _, b := range bodies {
		if viscosity > 0 && b.Shape != nil && viscosity > maxBoussinesq*b.Shape.Radius() {
			r.doc.Fault(b.key+".surface_viscosity", "is %.3g times a drop's radius; the limit is %g", viscosity/b.Shape.Radius(), maxBoussinesq)
			return false
		}
	}
	return true
}

// WithMaterialsOf returns the job with the materials of the problem whose drops [start] takes. Their body
// forces and torques follow the new run's time.
func (f *File) WithMaterialsOf(source *model.Problem) (*File, error) {
	file, p := *f, *f.Problem
	file.Problem, p.Materials, p.Signals = &p, slices.Clone(source.Materials), slices.Clone(p.Signals)
	p.Groups = source.Groups
	taken := map[model.SignalID]model.SignalID{}
	for k := range p.Materials {
		for _, slot := range p.Materials[k].Signals() {
			id := *slot
			if id != 0 && taken[id] == 0 {
				signal := source.Signals[id-1]
				if err := signal.Survey(f.Schedule.End); err != nil {
					return nil, fmt.Errorf("the bodies' body_force or torque, %s, %w", signal.Expression, err)
				}
				p.Signals = append(p.Signals, signal)
				taken[id] = model.SignalID(len(p.Signals))
			}
			*slot = taken[id]
		}
	}
	return &file, nil
}
