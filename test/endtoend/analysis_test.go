package endtoend

import (
	"encoding/csv"
	"image/gif"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

const shearCell = `
channel = { length = 16, bottom = -8, top = 8, bottom_velocity = -8, top_velocity = 8 }
flow = { capillary = 0.02 }
drop = [{ center = [8, 0], radius = 1 }]
time = { end = 0.05, tolerance = 1e-6 }
`

// rows parses a report into a map for each row.
func rows(t *testing.T, report string) (rows []map[string]string) {
	t.Helper()
	records, err := csv.NewReader(strings.NewReader(report)).ReadAll()
	check(t, err)
	for _, record := range records[1:] {
		row := map[string]string{}
		for i, name := range records[0] {
			row[name] = record[i]
		}
		rows = append(rows, row)
	}
	return rows
}

func number(t *testing.T, text string) float64 {
	t.Helper()
	v, err := strconv.ParseFloat(text, 64)
	check(t, err)
	return v
}

// In steady shear at small Ca, a dilute emulsion has the relative viscosity 1 + φ(1 + 2λ)/(1 + λ)
// and its drops the deformation Ca. The tolerances are a few times φ, which is 0.012.
func TestDiluteLimit(t *testing.T) {
	s := withProgram(t)
	s.write(t, "job.toml", shearCell)
	s.run(t, "dropflow run job.toml --set time.end=1 --sweep drop.0.viscosity_ratio=0,1,3")
	cases := rows(t, s.run(t, "dropflow report job"))
	if len(cases) != 3 {
		t.Fatalf("%d rows for 3 cases", len(cases))
	}
	for _, row := range cases {
		lambda, phi := number(t, row["drop.0.viscosity_ratio"]), math.Pi/256
		for name, ratio := range map[string]float64{
			"area_fraction":      number(t, row["area_fraction"]) / phi,
			"relative_viscosity": (number(t, row["relative_viscosity"]) - 1) / (phi * (1 + 2*lambda) / (1 + lambda)),
			"drop_stress_xy":     number(t, row["drop_stress_xy"]) / (phi * (1 + 2*lambda) / (1 + lambda)),
			"mean_deformation":   number(t, row["mean_deformation"]) / 0.02,
		} {
			if !(math.Abs(ratio-1) < 4*phi) {
				t.Errorf("λ = %g: %s is %g times the dilute limit", lambda, name, ratio)
			}
		}
	}
}

func TestReportAndPlot(t *testing.T) {
	s := withProgram(t)
	s.write(t, "job.toml", shearCell)
	s.run(t, "dropflow run job.toml --set output.every=0 --set output.interval=0.01; mkdir empty; cp -r job damaged")
	s.run(t, "dropflow run job.toml -o sweep --sweep flow.capillary=0.1,0.2 --sweep drop.0.viscosity_ratio=1,2; rm -r sweep/case_000")
	snapshots, err := filepath.Glob(filepath.Join(s.folder, "damaged", "step_*"))
	check(t, err)
	last := snapshots[len(snapshots)-1]
	check(t, os.Truncate(last, 3000))

	for script, want := range map[string]string{
		"dropflow report job | cut -d, -f1 | xargs":                                              "time 0 0.01 0.02 0.03 0.04 0.05\n",
		"dropflow report damaged 2>/dev/null | cut -d, -f1 | xargs":                              "time 0 0.01 0.02 0.03 0.04\n",
		"dropflow report damaged --drops >/dev/null":                                             filepath.Base(last) + ": damaged",
		"dropflow report job/step_00000000.hdf --drops | cut -d, -f1-3":                          "time,step,drop\n0,0,0\n",
		"dropflow report sweep 2>/dev/null | cut -d, -f1-4":                                      "case_000,0.1,1,\ncase_001,0.1,2,0.05\n",
		"dropflow plot damaged -o a.svg; cat a.svg":                                              ">t = 0.04<",
		"dropflow plot job --times 0.031,0 -o a.svg; cat a.svg":                                  ">t = 0, 0.03<",
		"dropflow plot job --times 7 -o a.pdf":                                                   "nearest to t = 7 is at t = 0.05",
		"dropflow plot sweep --column mean_deformation --after 0.02 -o a.svg; cat a.svg":         ">drop.0.viscosity_ratio = 2<",
		"dropflow plot job --drops --column perimeter --against deformation -o a.svg; cat a.svg": ">perimeter<",
	} {
		if got := s.run(t, script); !strings.Contains(got, want) {
			t.Errorf("%s printed %.500q, want %q", script, got, want)
		}
	}
	for command, want := range map[string]string{
		"report empty":                     "empty holds no run",
		"report missing":                   "missing holds no run",
		"report job.toml":                  "neither a run's folder nor a snapshot",
		"report job --after 9":             "ends at t = 0.05",
		"plot job -o b.jpg":                ".png, .svg or .pdf",
		"plot sweep -o b.png":              "is a sweep",
		"plot job --column drift -o b.png": "area_drift",
		"plot job --log-y -o b.png":        "needs --column",
		"plot job --view 1,1,0,0 -o b.png": "lower left",
		"plot job -o missing/b.png":        "missing/b.png",
	} {
		if got := s.run(t, "dropflow "+command+" || echo status $?; test ! -e b.png"); !strings.Contains(got, want) || !strings.HasSuffix(got, "status 2\n") {
			t.Errorf("%s printed %q, want %q and status 2", command, got, want)
		}
	}

	for _, command := range []string{"plot job -o", "check job.toml --plot"} {
		s.expect(t, 1, "ulimit -f 1; dropflow "+command+" large.png", "file too large")
	}

	film, err := gif.DecodeAll(strings.NewReader(s.run(t, "dropflow plot job --frames 4 -o a.gif; cat a.gif")))
	check(t, err)
	if len(film.Image) != 4 {
		t.Errorf("%d frames, want 4", len(film.Image))
	}
}
