package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"dropflow/internal/model/formula"
)

// A job is the little that a report needs of a job file and that a snapshot has only there.
type job struct {
	Constants map[string]any
	Flow      struct {
		ShearStress any `toml:"shear_stress"`
	}
}

// readJob takes the text of a job that has run, which is therefore valid.
func readJob(text []byte) (j job) {
	_ = toml.Unmarshal(text, &j)
	return j
}

// evaluate returns the value of an expression in the job's constants.
func (j job) evaluate(expression string) (float64, error) {
	known := formula.Constants{}
	for found := true; found; { // a constant may name others, in any order
		found = false
		for name, value := range j.Constants {
			if _, done := known[name]; done {
				continue
			}
			if f, err := known.Parse(fmt.Sprint(value)); err == nil {
				known[name], found = f.At(0, 0), true
			}
		}
	}
	f, err := known.Parse(expression)
	if err != nil {
		return 0, fmt.Errorf("%w; the job's constants are %s", err, cmp.Or(strings.Join(slices.Sorted(maps.Keys(known)), ", "), "none"))
	}
	return f.At(0, 0), nil
}
