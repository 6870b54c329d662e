package jobfile

import (
	"fmt"
	"math"

	"dropflow/internal/model"
	"dropflow/jobs/internal/document"
)

const (
	maxStrain = 1e6 // of a box at the start
	paradox   = "a net force on an unbounded plane drives a flow that grows without limit"
)

// readAmbient reads the linear flow of a sheared box or of the unbounded plane.
func (r *reader) readAmbient(flow, domain document.Table) {
	ambient := &model.Ambient{}
	key := flow.OneOf("shear_rate", "shear_stress", "velocity_gradient")
	switch {
	case r.root.Has("channel") && key != "":
		flow.Fault(key, "is for a flow without walls; a [channel] is sheared by bottom_velocity and top_velocity")
		return
	case r.Problem.Unbounded:
		r.refuseInPlane(flow)
	case key == "velocity_gradient":
		flow.Fault(key, "is for the [unbounded] plane; a [domain] repeats only under shear_rate or shear_stress")
		return
	case key == "" && !domain.Has("strain"):
		return
	default:
		r.refuseSolids("a sheared box", "its images would slide through each other")
		ambient.Strain = domain.Real("strain", 0, document.Range{Least: -maxStrain, Most: maxStrain, Words: "from -1e6 to 1e6"})
		r.StrainIsGiven, r.boxed = domain.Has("strain"), r.boxed && !math.IsNaN(ambient.Strain)
	}
	ambient.IsStress, r.Problem.Ambient = key == "shear_stress", ambient
	if key == "velocity_gradient" {
		r.readGradient(flow, ambient)
		r.checkTrace(flow)
	} else if key != "" {
		ambient.Gradient[0][1], ambient.Signals[0][1] = r.readVarying(flow, key)
	}
}

func (r *reader) refuseSolids(domain, reason string) {
	for _, key := range []string{"solid", "grains"} {
		if r.root.HasAny(key) {
			r.root.Fault(key, "%s cannot hold a fixed solid, since %s; remove it, or use a [channel]", domain, reason)
		}
	}
}

func (r *reader) refuseInPlane(flow document.Table) {
	r.refuseSolids("the unbounded plane", paradox)
	for _, key := range []string{"mean_velocity", "flow_rate", "pressure_gradient", "shear_stress"} {
		flow.Forbid(key, "has no meaning in the unbounded plane, which takes velocity_gradient or shear_rate")
	}
	if !r.root.Has("start") && !r.root.HasAny("drop") && !r.root.HasAny("particle") && !r.root.HasAny("suspension") {
		r.root.Fault("unbounded", "the plane is empty; add a [[drop]], a [[particle]] or a [[suspension]]")
	}
}

func (r *reader) readGradient(flow document.Table, ambient *model.Ambient) {
	rows := flow.Two("velocity_gradient", "two numbers in brackets for each of two rows")
	for i := range 2 {
		row, signals := r.readVaryingPair(rows, fmt.Sprint(i))
		ambient.Gradient[i], ambient.Signals[i] = [2]float64{real(row), imag(row)}, signals
	}
}

// checkTrace samples the trace at scattered times, and on both sides of each jump or corner of the diagonal.
func (r *reader) checkTrace(flow document.Table) {
	const samples, allowed = 4096, 1e-12
	p, end := r.Problem, r.Schedule.End
	instants := []model.Instant{{}, {Time: end}}
	for i := range 2 {
		id := p.Ambient.Signals[i][i]
		if id == 0 {
			continue
		}
		for _, t := range p.Signals[id-1].Times {
			if t > 0 && t <= end {
				instants = append(instants, model.Instant{Time: t}, model.Instant{Time: t, Before: true})
			}
		}
		for k := range samples {
			instants = append(instants, model.Instant{Time: end * math.Mod(float64(k)*math.Phi, 1)})
		}
	}
	largest := 0.0
	for _, at := range instants {
		largest = max(largest, p.AmbientAt(at).Norm())
	}
	for _, at := range instants {
		if a := p.AmbientAt(at); math.Abs(a[0][0]+a[1][1]) > allowed*largest {
			flow.Fault("velocity_gradient", "the fluid is incompressible, so the diagonal must add up to 0; at t = %.6g it is %g and %g", at.Time, a[0][0], a[1][1])
			return
		}
	}
}
