package jobfile

import (
	"maps"
	"slices"
	"strings"

	"dropflow/internal/output/naming"
	"dropflow/jobs/internal/document"
)

// Physics is the keys that a resumed run must keep, each with its value in a standard spelling.
// Those that have their defaults are left out.
type Physics map[string]string

// ReadPhysics reads the Text of a File. It needs none of the files that this names.
func ReadPhysics(text []byte) (Physics, error) {
	doc, err := document.Parse(naming.Job, text, schema())
	if err != nil {
		return nil, err
	}
	defaults := map[string]string{
		"bottom_velocity": "0", "top_velocity": "0", "capillary": "1", "mean_velocity": "[0 0]", "pressure_gradient": "0",
		"peclet": "+Inf", "law": "linear", "center": "[0 0]", "angle": "0", "spin": "0", "seed": "0", "strength": "1",
		"tension": "1", "surface_viscosity": "0", "exchange_rate": "0", "equilibrium": "1",
		"delay": "0", "torque": "0", "rigid": "false", "viscosity_ratio": "1", "concentration": "1", "body_force": "[0 0]", "flow": document.TableMark,
	}
	doc.ReadConstants("constants") // they count where they are used, so that one of time.end may change
	physics := doc.Values("domain", "channel", "unbounded", "flow", "surfactant", "drop", "particle", "solid", "grains", "suspension", "contact", "breakup", "coalescence", "start")
	maps.DeleteFunc(physics, func(path, value string) bool {
		if strings.Contains(path, ".surfactant.") {
			return false // a drop's own key overrides the job's, even with the default
		}
		return defaults[path[strings.LastIndexByte(path, '.')+1:]] == value
	})
	return physics, nil
}

// Physics returns that of the job. The Text was a document's, so it always parses.
func (f *File) Physics() Physics {
	physics, _ := ReadPhysics(f.Text)
	return physics
}

// Difference returns the first key in which two jobs differ, or "".
func (p Physics) Difference(other Physics) string {
	keys := slices.AppendSeq(slices.Collect(maps.Keys(p)), maps.Keys(other))
	slices.Sort(keys)
	for _, key := range keys {
		if p[key] != other[key] {
			return key
		}
	}
	return ""
}
