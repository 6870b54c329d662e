package endtoend

import (
	"fmt"
	"math"
	"math/cmplx"
	"strings"
	"testing"
)

// A probe is a row of the field command's table.
type probe struct {
	at, velocity        complex128
	pressure, vorticity float64
	drop, solid         string
}

// probeStart solves a job at t = 0 and evaluates its flow at the points.
func probeStart(t *testing.T, job string, points ...complex128) (probes []probe) {
	t.Helper()
	s, table := withProgram(t), "x,y\n"
	for _, z := range points {
		table += fmt.Sprintf("%v,%v\n", real(z), imag(z))
	}
	s.write(t, "points.csv", table)
	s.write(t, "job.toml", job+"\ntime = { end = 0, tolerance = 1e-10 }")
	for _, row := range rows(t, s.run(t, "dropflow run job.toml --quiet; dropflow field job/step_00000000.hdf --at points.csv")) {
		p := probe{drop: row["drop"], solid: row["solid"]}
		p.at, p.velocity = complex(number(t, row["x"]), number(t, row["y"])), complex(number(t, row["u"]), number(t, row["v"]))
		if p.solid == "-1" {
			p.pressure, p.vorticity = number(t, row["pressure"]), number(t, row["vorticity"])
		} else if row["pressure"]+row["vorticity"] != "" {
			t.Errorf("a pressure or vorticity inside a solid: %v", row)
		}
		probes = append(probes, p)
	}
	if len(probes) != len(points) {
		t.Fatalf("%d rows for %d points", len(probes), len(points))
	}
	return probes
}

// worst keeps the largest error of each quantity.
type worst map[string]float64

func (w worst) add(name string, miss float64) { w[name] = max(w[name], math.Abs(miss)) }

func (w worst) expect(t *testing.T, limits worst) {
	t.Helper()
	t.Log("largest errors:", w)
	for name, limit := range limits {
		if miss, found := w[name]; !found || !(miss <= limit) {
			t.Errorf("%s is off by %.2g, more than %.2g", name, miss, limit)
		}
	}
}

// u = 1 − y², p = −2x and ω = 2y. The x include the ends of panels, and other periods.
func TestFieldOfPoiseuilleFlow(t *testing.T) {
	var points []complex128
	for _, x := range []float64{0, 0.3, 1, 2, 2.718, 4, -41.5} {
		points = append(points, complex(x, 0.2), complex(x, 1), complex(x, -1))
		for power := 1.0; power <= 10; power++ {
			points = append(points, complex(x, 1-math.Pow(10, -power)), complex(x, -1+math.Pow(10, -power)))
		}
	}
	probes, errors := probeStart(t, "channel = { length = 4, bottom = -1, top = 1 }\nflow = { pressure_gradient = -2 }", points...), worst{}
	for _, p := range probes {
		x, y := real(p.at), imag(p.at)
		errors.add("velocity", cmplx.Abs(p.velocity-complex(1-y*y, 0)))
		if math.Abs(y) < 1 {
			errors.add("pressure", p.pressure-probes[0].pressure+2*x)
			errors.add("vorticity", p.vorticity-2*y)
		}
	}
	errors.expect(t, worst{"velocity": 8e-12, "pressure": 4e-11, "vorticity": 2e-9})
}

func TestFieldOfACircularDropInShear(t *testing.T) {
	for _, lambda := range []float64{0, 1, 4} {
		t.Run(fmt.Sprint("λ=", lambda), func(t *testing.T) {
			var points []complex128
			for _, r := range []float64{0.01, 0.5, 0.99, 1 - 1e-9, 1 + 1e-9, 1.01, 1.5} {
				for _, angle := range []float64{0, 0.4, 2, math.Pi, 4.4} {
					points = append(points, cmplx.Rect(r, angle))
				}
			}
			probes := probeStart(t, fmt.Sprintf(`channel = { length = 400, bottom = -200, top = 200, bottom_velocity = -200, top_velocity = 200 }
				flow = { capillary = 0.25 }
				drop = [{ radius = 1, viscosity_ratio = %g }]`, lambda), points...)
			errors, level := worst{}, math.NaN()
			for _, p := range probes {
				exact := circleInShear(lambda, 0.25, p.at)
				if math.IsNaN(level) {
					level = p.pressure - exact.pressure
				}
				errors.add("velocity", cmplx.Abs(p.velocity-exact.velocity))
				errors.add("pressure", p.pressure-level-exact.pressure)
				errors.add("vorticity", p.vorticity-exact.vorticity)
				if p.drop != exact.drop {
					t.Errorf("%v is in drop %s, want %s", p.at, p.drop, exact.drop)
				}
			}
			// The walls and the images change the flow by a few times the area fraction, 2e-5, unless λ = 1.
			limits := worst{"velocity": 2e-4, "pressure": 4e-4, "vorticity": 4e-4}
			if lambda == 1 {
				limits = worst{"velocity": 7e-12, "pressure": 3e-12, "vorticity": 4e-12}
			}
			errors.expect(t, limits)
		})
	}
}

// circleInShear is the flow of the unit circle, at the moment when it is put into u = y. With
// c = (1 − λ)/(1 + λ), the stream function (u = ∂ψ/∂y) is r²/4 − f(r) cos 2θ/4, where f = (1 + c) r²
// inside and r² + 2c − c/r² outside. The pressure inside is Laplace's.
func circleInShear(lambda, capillary float64, z complex128) probe {
	c := (1 - lambda) / (1 + lambda)
	r, angle := cmplx.Polar(z)
	sin, cos := math.Sincos(2 * angle)
	f, slope, p := (1+c)*r*r, 2*(1+c)*r, probe{pressure: 1 / capillary, vorticity: -1, drop: "0"}
	if r > 1 {
		f, slope = r*r+2*c-c/(r*r), 2*r+2*c/(r*r*r)
		p = probe{pressure: 2 * c * sin / (r * r), vorticity: -1 - 2*c*cos/(r*r), drop: "-1"}
	}
	p.velocity = complex(f*sin/(2*r), slope*cos/4-r/2) * cmplx.Rect(1, angle)
	return p
}

func TestFieldOfDropsAtRestIsLaplaces(t *testing.T) {
	probes := probeStart(t, `domain = { size = [4, 4] }
		flow = { capillary = 0.5 }
		drop = [{ center = [2, 2], radius = 0.5, viscosity_ratio = 0 }, { center = [0, 0], radius = 0.8, viscosity_ratio = 3 }]`,
		1+1i, -2+2i, 2.4999999+2i, 2.5000001+2i, 0.1i, 400.7)
	errors := worst{}
	for i, jump := range []float64{0, 4, 4, 0, 2.5, 2.5} {
		errors.add("velocity", cmplx.Abs(probes[i].velocity))
		errors.add("pressure", probes[i].pressure-probes[0].pressure-jump)
	}
	errors.expect(t, worst{"velocity": 6e-14, "pressure": 9e-12})
}

func TestFieldMarksSolids(t *testing.T) {
	probes := probeStart(t, `channel = { length = 4, bottom = -1, top = 1, top_velocity = 2 }
		solid = [{ center = [0, 0], radius = 0.5, spin = 3 }]`, 4.1+0.2i, 0.5, 0.5+1e-9, 2-1.01i, 2+1.01i, 2+50i, 2-3i)
	for i, want := range []probe{
		{velocity: -0.6 + 0.3i, solid: "0"}, {velocity: 1.5i}, {velocity: 1.5i, solid: "-1"},
		{solid: "1"}, {velocity: 2, solid: "2"}, {velocity: 2, solid: "2"}, {solid: "1"},
	} {
		if got := probes[i]; !(cmplx.Abs(got.velocity-want.velocity) < 1e-7) || want.solid != "" && got.solid != want.solid {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}

func TestFieldFiles(t *testing.T) {
	s := withProgram(t)
	s.write(t, "job.toml", shearCell)
	s.write(t, "numbered.csv", "0,1\n8.5,0\n")
	s.write(t, "p.csv", "\ufeffProbes\r\nX;Y\r\n8,5;0\r\n")
	s.run(t, `dropflow run job.toml --set output.every=0 --set output.interval=0.025
		cp job/step_00000000.hdf start.hdf; cp -r job damaged; truncate -s 3000 damaged/step_00000000.hdf; mkdir empty`)
	for script, want := range map[string]string{
		"dropflow field job --at p.csv | cut -d, -f1,2,7- | xargs":                                         "x,y,drop,solid,time 8.5,0,0,-1,0 8.5,0,0,-1,0.025 8.5,0,0,-1,0.05\n",
		"dropflow field start.hdf --at numbered.csv":                                                       "warning: numbered.csv:1:",
		"dropflow field damaged --at p.csv -o a.csv; cut -d, -f9 a.csv | xargs":                            "step_00000000.hdf: damaged",
		"dropflow field start.hdf --grid 3x2 --view 0,1,2,3 | cut -d, -f1,2 | xargs":                       "x,y 0,1 1,1 2,1 0,3 1,3 2,3\n",
		"dropflow field job --grid 4x4 --times 0,0.05 -o film; ls film | tr -d 0-9 | xargs":                "field.hdf.series field_.hdf field_.hdf\n",
		"dropflow field job --grid 4x4 --times 0 -o job/flow.hdf; cat job/flow.hdf.series":                 `"name":"flow_00000000.hdf"`,
		"dropflow plot job -o a.svg; dropflow plot job --streamlines -o b.svg; cmp -s ?.svg || echo drawn": "drawn",
	} {
		if got := s.run(t, script); !strings.Contains(got, want) {
			t.Errorf("%s printed %.500q, want %q", script, got, want)
		}
	}
	s.run(t, `dropflow field start.hdf --grid 33x17 -o a.hdf; dropflow field start.hdf --grid 33x17 -o a.csv
		"$PYTHON" "$CHECKOUT/test/endtoend/testdata/image_check.py" a.hdf a.csv`)
	for arguments, want := range map[string]string{
		"empty --at p.csv":                        "empty holds no run",
		"start.hdf":                               "[at grid] is required",
		"start.hdf --at job.toml":                 "job.toml",
		"start.hdf --at p.csv -o ./p.csv":         "would replace the points",
		"start.hdf --at p.csv -o b.hdf":           "needs a grid",
		"start.hdf --grid 400":                    "as in 400x200",
		"start.hdf --grid 1x5":                    "too small",
		"start.hdf --grid 99999999999x9999999999": "beyond the limit",
		"start.hdf --grid 4x4 --view 0,0,inf,1":   "lower left",
		"start.hdf --grid 4x4 --view 0,0,1e17,1":  "too far",
		"start.hdf --grid 4x4 -o b.h5":            "must end in .hdf",
		"start.hdf --grid 4x4 -o missing/b.hdf":   "no folder missing",
		"start.hdf --grid 4x4 -o start.hdf":       "a run's own file",
		"job --grid 4x4 -o job/step.hdf":          "a run's own file",
		"job --grid 4x4 -o job/run.hdf":           "a run's own file",
		"damaged/step_00000000.hdf --at p.csv":    "no whole snapshot",
	} {
		s.expect(t, 2, "dropflow field "+arguments, want)
	}
}

// The grid is evaluated in more than one batch.
func TestFieldOnALargeGrid(t *testing.T) {
	s := withProgram(t)
	s.write(t, "job.toml", "channel = { length = 4, bottom = -1, top = 1 }\nflow = { pressure_gradient = -2 }\ntime = { end = 0 }")
	s.run(t, `dropflow run job.toml; dropflow field job/step_00000000.hdf --grid 1001x531 --view 0,-1,4,1 -o a.hdf; "$PYTHON" -c "$1"`, `
import h5py, numpy as np
u = h5py.File("a.hdf")["VTKHDF/PointData/velocity"][..., 0]
miss = np.abs(u - (1 - np.linspace(-1, 1, 531)[:, None] ** 2)).max()
assert u.shape == (2, 531, 1001) and miss < 1e-9, miss`)
	for _, name := range []string{"b.hdf", "b.csv"} {
		s.expect(t, 1, "ulimit -f 50; dropflow field job/step_00000000.hdf --grid 50x50 -o "+name, "making "+name)
	}
	if left := s.run(t, "ls -A | xargs"); left != "a.hdf job job.toml\n" {
		t.Errorf("failed writes left %s", left)
	}
}

// The field is solved for again from the snapshot alone, so this fails if any of the physics is lost on the way.
func TestFieldMeetsTheSavedVelocityFromBothSides(t *testing.T) {
	s := withProgram(t)
	s.write(t, "job.toml", `
channel = { length = 4, bottom = "-1 + 0.2*sin(pi*x/2)", top = 1, top_velocity = 0.5 }
flow = { capillary = 0.5, flow_rate = 1 }
surfactant = { elasticity = 0.2, peclet = 5, law = "langmuir", saturation = 3 }
contact = { range = 0.3, strength = 0.01 }
drop = [
	{ center = [0, 0], axes = [0.5, 0.4], viscosity_ratio = 0, body_force = [1, 2], concentration = "1 + 0.3*y" },
	{ center = [41.1, 0.1], radius = 0.4, viscosity_ratio = 5 },
]
solid = [{ center = [2.5, -0.2], radius = 0.4, spin = 1 }]
time = { end = 0.002, tolerance = 1e-8 }
`)
	// ARK4 saves the velocity of the saved curves. BDF saves that of its step, which differs by the step's error.
	for method, limit := range map[string]string{"ark4": "1e-7", "bdf": "1e-6"} {
		t.Log(s.run(t, `dropflow run job.toml --quiet -o $1 --set time.method=$1
			"$PYTHON" "$CHECKOUT/test/endtoend/testdata/surface_check.py" $1 $2`, method, limit))
	}
}
