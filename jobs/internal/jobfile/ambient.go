package jobfile

import (
	"fmt"
	"math"
	"math/cmplx"

	"dropflow/internal/geometry/spatial"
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
		r.strainIsGiven, r.boxed = domain.Has("strain"), r.boxed && !math.IsNaN(ambient.Strain)
	}
	if key == "velocity_gradient" {
		r.readGradient(flow, ambient)
	} else if key != "" {
		ambient.Gradient[0][1], ambient.Signals[0][1] = r.readVarying(flow, key)
	}
	ambient.IsStress = key == "shear_stress"
	r.Problem.Ambient = ambient
	if key == "velocity_gradient" {
		r.checkTrace(flow)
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

// checkBodyForce refuses one in the unbounded plane.
func (r *reader) checkBodyForce(t document.Table, force complex128, signals [2]model.SignalID) {
	if r.Problem.Unbounded && (cmplx.Abs(force) > 0 || signals != [2]model.SignalID{}) {
		t.Fault("body_force", "%s; remove it, or use a [domain]", paradox)
	}
}

func (r *reader) readGradient(flow document.Table, ambient *model.Ambient) {
	nan := math.NaN()
	ambient.Gradient = model.Matrix{{nan, nan}, {nan, nan}}
	rows := flow.Two("velocity_gradient")
	for i := 0; i < 2 && rows.Given(); i++ {
		row := rows.Two(fmt.Sprint(i))
		for j := 0; j < 2 && row.Given(); j++ {
			ambient.Gradient[i][j], ambient.Signals[i][j] = r.readVarying(row, fmt.Sprint(j))
		}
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

// skew returns that of the lattice at the start.
func (f *File) skew() float64 {
	skew := f.Problem.Strained(f.Problem.FirstStrain()).Skew
	if math.IsNaN(skew) { // the box or its strain is at fault
		return 0
	}
	return skew
}

// InheritStrain gives a sheared box the strain of the snapshot that [start] names, unless the job gives one.
// The file must have a problem of its own.
func (f *File) InheritStrain(strain float64) {
	if f.Problem.IsSheared() && !f.strainIsGiven {
		ambient := *f.Problem.Ambient
		ambient.Strain = strain
		f.Problem.Ambient = &ambient
	}
}

func (r *reader) checkSpread() {
	if err := r.spreadFault(r.drops); err != nil {
		r.doc.Fault("unbounded", "%v", err)
	}
}

// spreadFault says whether drops in the unbounded plane are too far apart.
func (f *File) spreadFault(drops []drop) error {
	cloud, smallest := spatial.Empty(), math.Inf(1)
	for _, d := range drops {
		if d.Shape != nil && f.Problem.Unbounded {
			cloud, smallest = cloud.With(d.Origin()), min(smallest, d.Shape.Radius())
		}
	}
	if size := cloud.Hi - cloud.Lo; max(real(size), imag(size)) > model.MaxSpread*smallest {
		return fmt.Errorf("the drops are spread over %.3g times the smallest radius; the limit is %g", max(real(size), imag(size))/smallest, model.MaxSpread)
	}
	return nil
}
