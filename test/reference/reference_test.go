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
	Accuracy float64
	Frames   []struct {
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

func readAnswer(t *testing.T, name string) (frames []frame, accuracy float64) {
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
	return frames, a.Accuracy
}

func checkCase(t *testing.T, name, kernel string, ranks int) {
	t.Helper()
	wanted, accuracy := readAnswer(t, name)
	compare(t, simulate(t, filepath.Join("testdata", name+".toml"), kernel, ranks), wanted, func(time float64, quantity string) float64 {
		switch {
		case time == 0:
			return 10 * ownMeshError
		case quantity == "position":
			return max(2e-7, 10*accuracy)
		}
		return 5e-6
	})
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
		if frames, _ := readAnswer(t, name); frames[len(frames)-1].time > 0 {
			continue
		}
		found++
		t.Run(name, func(t *testing.T) { checkCase(t, name, "auto", 1) })
		t.Run(name+"/portable on 3 ranks", func(t *testing.T) { checkCase(t, name, "portable", 3) })
		t.Run(name+"/default mesh", func(t *testing.T) {
			wanted, _ := readAnswer(t, name)
			compare(t, simulate(t, withoutNumerics(t, name), "auto", 1), wanted, func(float64, string) float64 { return 10 * defaultMeshError })
		})
	}
	if found != cases {
		t.Errorf("found %d cases, want %d", found, cases)
	}
}

func TestShortRuns(t *testing.T) {
	for _, name := range []string{"relax_surfactant", "channel_moving_drop"} {
		t.Run(name, func(t *testing.T) { checkCase(t, name, "auto", 1) })
	}
}
