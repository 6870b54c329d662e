package bench

import (
	"cmp"
	_ "embed" // the answers
	"encoding/json"
	"errors"
	"fmt"
	"math"

	"dropflow/io/snapshot"
)

// emulsionAnswers holds three variants of the emulsion at t = 2, by ARK4 at a time.tolerance of 1e-8. They are good to about 1e-6.
//
//go:embed emulsion.json
var emulsionAnswers []byte

// A Check is how far one result of a job is from its known answer, and how far it may be.
type Check struct {
	Quantity string  `json:"quantity"`
	Error    float64 `json:"error"`
	Limit    float64 `json:"limit"`
}

// Inaccuracy returns an error that names each check beyond its limit, or nil.
func (r JobResult) Inaccuracy() error {
	var failures []error
	for _, c := range r.Checks {
		if !(c.Error <= c.Limit) {
			failures = append(failures, fmt.Errorf("the %s job's error in %s is %.1e, beyond the limit of %.0e", r.Name, c.Quantity, c.Error, c.Limit))
		}
	}
	return errors.Join(failures...)
}

// emulsionAccuracy returns the comparison of a run at the given tolerance with a variant's answer.
func emulsionAccuracy(variant string, tolerance float64) func(folder string) ([]Check, error) {
	return func(folder string) ([]Check, error) {
		var answers map[string]struct {
			Viscosity float64      `json:"relative_viscosity"`
			Centroids [][2]float64 `json:"centroid"`
		}
		if err := json.Unmarshal(emulsionAnswers, &answers); err != nil {
			return nil, err
		}
		summary, drops, err := savedAt(folder, 2)
		if err != nil {
			return nil, err
		}
		answer, farthest := answers[variant], 0.0
		if len(drops) != len(answer.Centroids) {
			return nil, fmt.Errorf("the emulsion has %d drops, and its answer %d", len(drops), len(answer.Centroids))
		}
		for k, want := range answer.Centroids {
			farthest = max(farthest, math.Hypot(drops[k].Centroid[0]-want[0], drops[k].Centroid[1]-want[1]))
		}
		return []Check{
			{"centroids", farthest, 50 * tolerance},
			{"viscosity", math.Abs(summary.RelativeViscosity - answer.Viscosity), 100 * tolerance},
		}, nil
	}
}

func slugAccuracy(folder string) ([]Check, error) {
	const speed = 1.05916 // by ARK4
	summary, _, err := savedAt(folder, 10)
	return []Check{{"speed", math.Abs(summary.MeanDropVelocity[0] - speed), 1e-4}}, err
}

// savedAt reads a run's snapshot of the given time.
func savedAt(folder string, time float64) (snapshot.Summary, []snapshot.Drop, error) {
	paths, err := snapshot.List(folder)
	for _, path := range paths {
		file, err := snapshot.Open(path)
		if err != nil {
			return snapshot.Summary{}, nil, err
		}
		drops, err := file.Drops()
		err = errors.Join(err, file.Close())
		if err != nil || math.Abs(file.Time-time) < 1e-9 {
			return file.Summary, drops, err
		}
	}
	return snapshot.Summary{}, nil, cmp.Or(err, fmt.Errorf("the run has no snapshot at t = %g", time))
}
