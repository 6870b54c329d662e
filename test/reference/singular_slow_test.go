//go:build slow

package reference

import (
	"regexp"
	"strings"
	"testing"
)

// These flows are singular, or nearly so. Each must reach its end, or stop with the cause, the place and remedies that work.
func TestHardRunsEndOrSayWhyNot(t *testing.T) {
	const mostSteps = 5000 // a run that crawls takes millions
	for _, c := range []struct {
		name, cause string
		remedies    []string // settings, each of a key that the message names
	}{
		{name: "cap_langmuir"},
		{name: "tight_start"},
		{"shear_langmuir", "saturation", []string{"flow.capillary=0.1", "surfactant.peclet=1", "drop.0.concentration=0.3"}},
		{"cap_no_diffusion", "front", []string{"surfactant.peclet=1000"}},
		{"cusp", "neck", []string{"flow.capillary=0.1", "stop.deformation=0.8"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			path := "testdata/hard/" + c.name + ".toml"
			result, err := finish(t, path)
			if result.Last.Step > mostSteps {
				t.Errorf("it took %d steps", result.Last.Step)
			}
			if c.cause == "" {
				check(t, err)
				return
			}
			if err == nil || !regexp.MustCompile(`at t = .*drop 0 .*near \(.*`+c.cause).MatchString(err.Error()) {
				t.Fatalf("want the time, the place and %q, got: %v", c.cause, err)
			}
			for _, remedy := range c.remedies {
				if key, _, _ := strings.Cut(strings.TrimPrefix(remedy, "drop.0."), "="); !strings.Contains(err.Error(), key) {
					t.Errorf("%s is not advised in: %v", key, err)
				}
				if _, err := finish(t, path, remedy); err != nil {
					t.Errorf("with %s: %v", remedy, err)
				}
			}
		})
	}
}
