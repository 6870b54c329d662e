//go:build slow

package reference

import "testing"

func TestConstrictions(t *testing.T) {
	for _, r := range []run{
		{"constriction_clean", "bdf", "paper", 9e-8, 6e-7},
		{"constriction_clean", "bdf", "default", 9e-8, 4e-7},
		{"constriction_surfactant", "bdf", "default", 2e-8, 2e-7},
		{"constriction_clean", "ark4", "default", 6e-8, 2e-7},
		{"constriction_surfactant", "ark4", "default", 2e-9, 2e-8},
		{"constriction_clean", "bdf", "own", 1e-9, 7e-9},
		{"constriction_surfactant", "bdf", "own", 2e-9, 5e-9},
		{"constriction_clean", "ark4", "own", 1e-9, 7e-9},
		{"constriction_surfactant", "ark4", "own", 1e-9, 7e-9},
	} {
		r.check(t)
	}
}
