//go:build slow

package reference

import "testing"

func TestConstrictions(t *testing.T) {
	for _, name := range []string{"constriction_clean", "constriction_surfactant"} {
		t.Run(name, func(t *testing.T) { checkCase(t, name, "auto", 1) })
	}
}
