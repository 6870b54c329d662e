package jobfile

import (
	"cmp"
	"math"

	"dropflow/internal/model"
	"dropflow/internal/model/formula"
	"dropflow/internal/model/surface"
	"dropflow/jobs/internal/document"
)

func (r *reader) readSurfactant() {
	r.inherited = surface.Surfactant{Peclet: math.Inf(1), Equilibrium: 1}
	t := r.section("surfactant")
	if t.Given() {
		t.Require("elasticity")
		r.inherited = readSurfactantKeys(t, r.inherited)
		r.Problem.Surfactant = finishSurfactant(t, r.inherited)
	}
}

// readOwnSurfactant reads a drop's key surfactant: a table of what differs from the job's, or false.
func (r *reader) readOwnSurfactant(of document.Table) (own *surface.Surfactant, clean bool) {
	switch {
	case !of.Has("surfactant"):
		return nil, false
	case of.IsTable("surfactant"):
		t := of.Table("surfactant", "surfactant")
		if r.Problem.Surfactant == nil {
			t.Require("elasticity")
		}
		return finishSurfactant(t, readSurfactantKeys(t, r.inherited)), false
	case of.Source("surfactant") != "false":
		of.Fault("surfactant", "expected false, or a table like { elasticity = 0.3 }; leave the key out for the job's [surfactant]")
		return &surface.Surfactant{}, false
	}
	return nil, !of.Bool("surfactant", false)
}

// readConcentration gives a section's drops the surfactant of their material, and its concentration at the start.
func (r *reader) readConcentration(t document.Table, f *fluid) {
	switch f.surfactant = r.Problem.SurfactantOn(&model.Drop{Material: f.material}); {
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
}

// readSurfactantKeys returns s with the keys that are given in place of its own.
func readSurfactantKeys(t document.Table, s surface.Surfactant) surface.Surfactant {
	s.Elasticity = t.Real("elasticity", s.Elasticity, document.NotNegative())
	s.Peclet = t.Real("peclet", s.Peclet, document.Range{Least: document.Smallest, Most: math.Inf(1), Words: "positive, or inf"})
	s.ExchangeRate = t.Real("exchange_rate", s.ExchangeRate, document.NotNegative())
	s.Equilibrium = t.Real("equilibrium", s.Equilibrium, document.NotNegative())
	law := t.Choice("law", "linear", "langmuir")
	if !t.Has("law") && s.Saturation != 0 {
		law = "langmuir"
	}
	switch law {
	case "linear":
		t.Forbid("saturation", `the linear law has no saturation; remove it, or set law = "langmuir"`)
		s.Saturation = 0
	case "langmuir":
		if s.Saturation == 0 {
			t.Require("saturation")
		}
		s.Saturation = t.Real("saturation", cmp.Or(s.Saturation, math.NaN()), document.Positive())
	default:
		s.Saturation = math.NaN()
	}
	return s
}

// finishSurfactant checks the equilibrium, which matters only with exchange.
func finishSurfactant(t document.Table, s surface.Surfactant) *surface.Surfactant {
	if !(s.ExchangeRate > 0) {
		s.Equilibrium = 0
	} else if err := checkConcentration(&s, s.Equilibrium, 0); err != nil {
		t.Fault("equilibrium", "%v", err)
	}
	return &s
}
