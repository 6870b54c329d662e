package jobfile

import (
	"bytes"
	"math"
	"math/cmplx"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/geometry/spatial"
	"dropflow/internal/model"
	"dropflow/internal/model/surface"
)

func TestDefaults(t *testing.T) {
	f := mustParse(t, box+soap+disc+"[contact]; "+timed)
	want := model.Problem{
		Lattice: spatial.Lattice{Box: [2]float64{6, 4}, Corner: -3 - 2i}, Capillary: 1, Drive: model.Drive{Kind: model.MeanVelocity},
		Surfactant: &surface.Surfactant{Elasticity: 0.5, Peclet: math.Inf(1)}, Contact: &model.Contact{Range: 0.05, Strength: 1},
		Numerics: model.Numerics{Refine: true, Tolerance: 1e-10, TimeTolerance: 1e-8, KaiserBessel: true},
	}
	if !reflect.DeepEqual(*f.Problem, want) || f.Schedule != (model.Schedule{End: 1, Tolerance: 1e-8, Every: 1}) {
		t.Errorf("got %+v and %+v", f.Problem, f.Schedule)
	}
	if d := allDrops(t, f)[0]; d.Origin != 0 || d.ViscosityRatio != 1 || d.BodyForce != 0 || d.Concentration[3] != 1 {
		t.Errorf("got %+v", d)
	}
	if drive := mustParse(t, channel+timed).Problem.Drive; drive != (model.Drive{Kind: model.PressureGradient}) {
		t.Errorf("a channel's drive is %+v", drive)
	}
}

const everyKey = `# λ is the viscosity ratio
[channel]; length = "2*pi"; bottom = { x = "-s - 0.7*sin(2*s)", y = "-2 + 0.5*cos(s)" }; top = 2; top_velocity = "-1/2"
[flow]; capillary = 0.5; flow_rate = 3
[surfactant]; elasticity = 0.2; peclet = 10; law = "langmuir"; saturation = 4
[[drop]]; center = [101, 1]; x = "0.2 + 0.5*cos(s)"; y = "-0.4*sin(s)"
viscosity_ratio = 0; concentration = "1 + 0.5*sin(9*x)*y"; body_force = [1, -2]
[[solid]]; center = [3, 0]; radius = 0.5; spin = 2
[[solid]]; center = [5, 0.5]; axes = [0.5, 0.25]; angle = 0.3
[time]; end = 5; tolerance = 1e-6; max_step = 0.1; method = "ark4"
[contact]; range = 0.01; strength = 2
[stop]; steady = 1e-7; deformation = 0.9; gap = 1e-4
[numerics]; spacing = 0.02; refine = false; tolerance = 1e-9; window = "kaiser-bessel"
[output]; every = 0; interval = 0.5
`

func measure(c curve.Curve) curve.Measures {
	var w curve.Workspace
	c.Points = w.Resample(c.Points, max(512, 2*len(c.Points)))
	return w.Frame(c).Measure(c)
}

func TestEveryKeyReachesTheProblem(t *testing.T) {
	f := mustParse(t, everyKey)
	p, d := f.Problem, allDrops(t, f)[0]
	bottom, top := p.Walls()
	for _, c := range [][2]any{
		{f.Schedule, model.Schedule{End: 5, Tolerance: 1e-6, Method: model.ARK4, MaxStep: 0.1, Interval: 0.5, Stop: model.StopConditions{Steady: 1e-7, Deformation: 0.9, Gap: 1e-4}}},
		{p.Numerics, model.Numerics{Spacing: 0.02, Tolerance: 1e-9, TimeTolerance: 1e-6, KaiserBessel: true}},
		{*p.Surfactant, surface.Surfactant{Elasticity: 0.2, Peclet: 10, Saturation: 4}},
		{*p.Contact, model.Contact{Range: 0.01, Strength: 2}},
		{p.Drive, model.Drive{Kind: model.FlowRate, Value: 3}},
		{[]float64{p.Capillary, p.Solids[0].Spin, top.Slide, top.Advance, bottom.Advance, d.ViscosityRatio}, []float64{0.5, 2, -0.5, 2 * math.Pi, -2 * math.Pi, 0}},
		{d.BodyForce, 1 - 2i},
	} {
		if !reflect.DeepEqual(c[0], c[1]) {
			t.Errorf("got %+v, want %+v", c[0], c[1])
		}
	}
	if m := measure(d.Curve); math.Abs(m.Area-0.2*math.Pi) > 1e-14 || cmplx.Abs(m.Centroid-101.2-1i) > 1e-13 {
		t.Errorf("the clockwise drop has %+v", m)
	}
	if m := measure(p.Solids[1].Curve); math.Abs(m.Inclination-0.3) > 1e-14 || math.Abs(m.Deformation-1./3) > 1e-14 {
		t.Errorf("the ellipse has %+v", m)
	}
	var w curve.Workspace
	rho := w.Resample(curve.Complex(d.Concentration), 333)
	for j, z := range w.Resample(d.Points, len(rho)) {
		if z += d.Origin; math.Abs(real(rho[j])-1-0.5*math.Sin(9*real(z))*imag(z)) > 1e-11 {
			t.Fatalf("the concentration at %v is %v", z, rho[j])
		}
	}
	for j, z := range bottom.Positions() {
		s := 2 * math.Pi * float64(j) / float64(len(bottom.Points))
		if want := complex(-s-0.7*math.Sin(2*s), -2+0.5*math.Cos(s)); cmplx.Abs(z-want) > 1e-14 {
			t.Fatalf("the bottom wall is at %v, want %v", z, want)
		}
	}
}

func TestJobsSavedOnWindowsReadAlike(t *testing.T) {
	clean := mustParse(t, everyKey)
	crlf := bytes.ReplaceAll(lines(everyKey), []byte("\n"), []byte("\r\n"))
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes(crlf)
	if err != nil {
		t.Fatal(err)
	}
	for name, text := range map[string][]byte{
		"CRLF": crlf, "BOM": append([]byte("\ufeff"), crlf...), "UTF-16": wide,
		"Windows-1252": append([]byte("# caf\xe9\r\n"), crlf...),
		"smart quotes": bytes.Replace(crlf, []byte(`"-1/2"`), []byte("“−1/2”"), 1),
	} {
		if f, err := parse("job.toml", text, nil); err != nil || !reflect.DeepEqual(f.Problem, clean.Problem) {
			t.Errorf("%s gives another problem, or %v", name, err)
		}
	}
}

func TestTextHoldsTheOverrides(t *testing.T) {
	if f := mustParse(t, everyKey); !bytes.Equal(f.Text, lines(everyKey)) {
		t.Errorf("a job without overrides became\n%s", f.Text)
	}
	f := mustParse(t, everyKey, "time.end=2*pi", "drop.0.body_force.1=5", "solid.2={radius=0.1}", "numerics.window=gaussian")
	if f.Schedule.End != 2*math.Pi || allDrops(t, f)[0].BodyForce != 1+5i || len(f.Problem.Solids) != 5 || f.Problem.Numerics.KaiserBessel {
		t.Errorf("overrides were lost in\n%s", f.Text)
	}
	again := mustParse(t, string(f.Text))
	if !reflect.DeepEqual(again.Problem, f.Problem) || again.Schedule != f.Schedule || !bytes.Equal(again.Text, f.Text) {
		t.Errorf("reading it back changes\n%s", f.Text)
	}
	started := mustParse(t, box+`[start]; snapshot = "../other"; `+timed)
	if started.Start != "../other" || !strings.Contains(string(started.Text), StartCopy) {
		t.Errorf("start is %q in\n%s", started.Start, started.Text)
	}
}

func TestPhysicsDifference(t *testing.T) {
	job := box + soap + disc + timed
	former := mustParse(t, job).Physics()
	for override, want := range map[string]string{
		"time.end=9": "", "numerics.spacing=0.1": "", "output.every=0": "", "stop.gap=0.1": "", "stop.neck=0.1": "", "breakup={}": "breakup", "coalescence={}": "coalescence",
		`drop.0.radius="1/2"`: "", "domain.size=[6.0, '2*2']": "", "drop.0.center=[0, -0.0]": "", "drop.0.viscosity_ratio=1": "",
		"flow={capillary=1, mean_velocity=[0, 0]}": "", "surfactant.peclet=inf": "", "surfactant.law=Linear": "",
		"drop.0.radius=0.5000000001": "drop.0.radius", "flow.capillary=2": "flow.capillary", "contact={}": "contact",
		"drop.1={radius=0.5, center=[2, 0]}": "drop.1", "domain.size.1=5": "domain.size", "drop.0.concentration=1+x": "drop.0.concentration",
	} {
		if got := mustParse(t, job, override).Physics().Difference(former); got != want {
			t.Errorf("%s: the difference is %q, want %q", override, got, want)
		}
	}
}

func TestToleranceBelowRoundingIsRaised(t *testing.T) {
	f := mustParse(t, box+timed+"tolerance = 1e-20")
	if f.Schedule.Tolerance != 1e-15 || f.Problem.Numerics.Tolerance != 1e-15 || len(f.Warnings) != 1 {
		t.Errorf("got %g and %g, with the warnings %q", f.Schedule.Tolerance, f.Problem.Numerics.Tolerance, f.Warnings)
	}
}

func TestMethodIsOneOfThree(t *testing.T) {
	for name, want := range map[string]model.Method{"auto": model.Auto, "bdf": model.BDF, "ark4": model.ARK4} {
		if got := mustParse(t, box+timed, "time.method="+name).Schedule.Method; got != want {
			t.Errorf("%s gives the method %d, want %d", name, got, want)
		}
	}
	_, err := parse("job.toml", lines(box+timed+`method = "euler"`), nil)
	if err == nil || !strings.Contains(err.Error(), ":5: time.method:") || !strings.Contains(err.Error(), "ark4") {
		t.Errorf("an unknown method gives: %v", err)
	}
}
