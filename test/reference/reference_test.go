package reference

import (
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"dropflow/internal/geometry/curve"
)

// The errors that docs/validation.md states for single solves.
const ownMeshError, defaultMeshError = 2e-11, 1e-9

// answer is a file NAME.json.
type answer struct {
	Frames []struct {
		Time             float64
		MeanVelocity     [2]float64   `json:"mean_velocity"`
		FlowRate         float64      `json:"flow_rate"`
		PressureGradient any          `json:"pressure_gradient"` // one number in a channel, two in a box
		SolidForce       [][2]float64 `json:"solid_force"`
		Drops            []struct{ X, Y, U, V, Concentration []float64 }
	}
}

func join(x, y []float64) []complex128 {
	z := make([]complex128, len(x))
	for j := range z {
		z[j] = complex(x[j], y[j])
	}
	return z
}

func readAnswer(t *testing.T, name string) (frames []frame) {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("testdata", name+".json"))
	check(t, err)
	var a answer
	check(t, json.Unmarshal(text, &a))
	for _, given := range a.Frames {
		f := frame{time: given.Time, flux: vectors(given.MeanVelocity)[0] + complex(given.FlowRate, 0), forces: vectors(given.SolidForce...)}
		switch gradient := given.PressureGradient.(type) {
		case float64:
			f.gradient = complex(gradient, 0)
		case []any:
			f.gradient = complex(gradient[0].(float64), gradient[1].(float64))
		}
		for _, d := range given.Drops {
			f.drops = append(f.drops, drop{join(d.X, d.Y), join(d.U, d.V), curve.Complex(d.Concentration)})
		}
		frames = append(frames, f)
	}
	return frames
}

func checkCase(t *testing.T, name, kernel string, ranks int) {
	t.Helper()
	compare(t, simulate(t, filepath.Join("testdata", name+".toml"), kernel, ranks), readAnswer(t, name),
		func(float64, string) float64 { return 10 * ownMeshError })
}

// withoutNumerics returns the path of a case's job with no spacing and no tolerance given.
func withoutNumerics(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("testdata", name+".toml"))
	check(t, err)
	return jobFile(t, regexp.MustCompile(`(?m)^(spacing|refine|tolerance) = .*$`).ReplaceAllString(string(text), ""))
}

func jobFile(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "job.toml")
	check(t, os.WriteFile(path, []byte(text), 0o666))
	return path
}

func TestSingleSolves(t *testing.T) {
	const cases = 19
	paths, err := filepath.Glob("testdata/*.json")
	check(t, err)
	found := 0
	for _, path := range paths {
		name := strings.TrimSuffix(filepath.Base(path), ".json")
		if frames := readAnswer(t, name); frames[len(frames)-1].time > 0 {
			continue
		}
		found++
		t.Run(name, func(t *testing.T) { checkCase(t, name, "auto", 1) })
		t.Run(name+"/portable on 3 ranks", func(t *testing.T) { checkCase(t, name, "portable", 3) })
		t.Run(name+"/default mesh", func(t *testing.T) {
			wanted := readAnswer(t, name)
			compare(t, simulate(t, withoutNumerics(t, name), "auto", 1), wanted, func(float64, string) float64 { return 10 * defaultMeshError })
		})
	}
	if found != cases {
		t.Errorf("found %d cases, want %d", found, cases)
	}
}

// A run is a case that moves, with the errors that were measured for docs/validation.md: in the position, and in
// the worst of the velocity, the concentration, the forces and the drive.
type run struct {
	name, method, mesh string
	position, others   float64
}

// check allows ten times the stated errors. The mesh is the job's "own", the "default" one, or the "paper"'s.
func (r run) check(t *testing.T) {
	t.Run(r.name+"/"+r.method+"/"+r.mesh, func(t *testing.T) {
		path, settings, atStart := filepath.Join("testdata", r.name+".toml"), []string{"time.method=" + r.method}, ownMeshError
		switch r.mesh {
		case "default":
			path, atStart = withoutNumerics(t, r.name), defaultMeshError
		case "paper":
			settings = append(settings, "time.tolerance=1e-8", "numerics={spacing=0.0262,refine=false}")
		}
		if strings.HasPrefix(r.name, "constriction") {
			atStart = 1e-9 // these answers are coarser than those of the single solves
		}
		compare(t, simulate(t, path, "auto", 1, settings...), readAnswer(t, r.name), func(time float64, quantity string) float64 {
			switch {
			case time == 0:
				return 10 * atStart
			case quantity == "position":
				return 10 * r.position
			}
			return 10 * r.others
		})
	})
}

func TestShortRuns(t *testing.T) {
	for _, r := range []run{
		{"relax_surfactant", "bdf", "own", 3e-11, 9e-11},
		{"relax_surfactant", "bdf", "default", 3e-9, 5e-9},
		{"relax_surfactant", "ark4", "own", 5e-12, 1e-10},
		{"relax_surfactant", "ark4", "default", 4e-10, 4e-9},
		{"channel_moving_drop", "bdf", "own", 2e-10, 2e-10},
		{"channel_moving_drop", "bdf", "default", 8e-9, 1e-8},
		{"channel_moving_drop", "ark4", "own", 5e-11, 5e-11},
		{"channel_moving_drop", "ark4", "default", 4e-9, 2e-8},
	} {
		r.check(t)
	}
}
