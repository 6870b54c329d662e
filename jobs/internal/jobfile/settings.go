package jobfile

import (
	"cmp"
	"slices"

	"dropflow/internal/model"
	"dropflow/jobs/internal/document"
)

func (r *reader) readSchedule() {
	time, output, stop := r.section("time"), r.section("output"), r.section("stop")
	methods := map[string]model.Method{"auto": model.Auto, "bdf": model.BDF, "ark4": model.ARK4}
	r.Schedule = model.Schedule{
		End:       time.Required("end", document.NotNegative()),
		Tolerance: r.readTolerance(time, 1e-8),
		Method:    methods[time.Choice("method", "auto", "bdf", "ark4")],
		MaxStep:   time.Real("max_step", 0, document.Positive()),
		Every:     int(output.Whole("every", 1, 1e15)),
		Interval:  output.Real("interval", 0, document.Positive()),
		Stop: model.StopConditions{
			Steady:      stop.Real("steady", 0, document.Positive()),
			Deformation: stop.Real("deformation", 0, document.Fraction()),
			Gap:         stop.Real("gap", 0, document.Positive()),
			Neck:        stop.Real("neck", 0, document.Positive()),
		},
	}
	r.checkSteps("time.max_step", r.Schedule.MaxStep, "steps")
	r.checkSteps("output.interval", r.Schedule.Interval, "snapshots")
}

// checkStop refuses the conditions of [stop] that mean nothing among particles alone.
func (r *reader) checkStop() {
	switch stop := r.Schedule.Stop; {
	case len(r.drops) == 0 || slices.ContainsFunc(r.drops, func(d drop) bool { return d.id < model.ParticleID(0) }):
	case stop.Neck > 0:
		r.doc.Fault("stop.neck", "would never be met, since particles have no necks and the job has no drops")
	case stop.Deformation > 0:
		r.doc.Fault("stop.deformation", "would never be met, since particles do not deform and the job has no drops")
	}
}

// readTolerance raises a tolerance that is below rounding, at which steps would shrink without end.
func (r *reader) readTolerance(t document.Table, fallback float64) float64 {
	const finest = 1e-15
	tolerance := t.Real("tolerance", fallback, document.Fraction())
	if t.Has("tolerance") && tolerance < finest {
		r.warn(t.PathOf("tolerance"), "rounding does not allow %g; using %g", tolerance, finest)
	}
	return max(tolerance, finest)
}

func (r *reader) readNumerics() {
	t := r.section("numerics")
	r.Problem.Numerics = model.Numerics{
		Spacing:       t.Real("spacing", 0, document.Positive()),
		Refine:        t.Bool("refine", true),
		Tolerance:     r.readTolerance(t, r.Schedule.Tolerance/100),
		TimeTolerance: r.Schedule.Tolerance,
		KaiserBessel:  t.Choice("window", "kaiser-bessel", "gaussian") == "kaiser-bessel",
	}
}

// readFlow returns the section [flow].
func (r *reader) readFlow() document.Table {
	t, drive := r.section("flow"), &r.Problem.Drive
	r.Problem.Capillary = t.Real("capillary", 1, document.Positive())
	key := t.OneOf("mean_velocity", "flow_rate", "pressure_gradient")
	kinds := map[string]model.DriveKind{"mean_velocity": model.MeanVelocity, "flow_rate": model.FlowRate, "pressure_gradient": model.PressureGradient}
	switch channel := r.root.Has("channel"); {
	case channel == r.root.Has("domain"):
	case channel && key == "mean_velocity":
		t.Fault(key, "is for a [domain]; a [channel] takes flow_rate or pressure_gradient")
	case channel:
		value, signal := r.readVarying(t, key)
		*drive = model.Drive{Kind: kinds[cmp.Or(key, "pressure_gradient")], Value: complex(value, 0), Signals: [2]model.SignalID{signal}}
	case key == "flow_rate":
		t.Fault(key, "is for a [channel]; a [domain] takes mean_velocity or pressure_gradient")
	case key == "pressure_gradient" && !r.root.HasAny("solid") && !r.root.HasAny("grains"):
		t.Fault(key, "needs a [[solid]] to hold the fluid back; without one, give mean_velocity")
	default:
		drive.Kind = kinds[cmp.Or(key, "mean_velocity")]
		drive.Value, drive.Signals = r.readVaryingPair(t, key)
	}
	return t
}

// readContact leaves a default range to [reader.setLengths].
func (r *reader) readContact() {
	t := r.section("contact")
	if !t.Given() {
		return
	}
	contact := model.Contact{
		Range:    t.Real("range", 0, document.Positive()),
		Strength: t.Real("strength", 1, document.NotNegative()),
	}
	if side := min(r.Problem.Box[0], r.Problem.Box[1]); r.boxed && !r.Problem.Unbounded && t.Has("range") && contact.Range > side/2 {
		t.Fault("range", "must be less than %.6g, which is half the way across the domain; found %g", side/2, contact.Range)
	}
	if contact.Strength > 0 && (len(r.drops) > 0 || r.Start != "") {
		r.Problem.Contact = &contact
	}
}
