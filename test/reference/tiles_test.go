package reference

import "testing"

// So few drops on ten ranks make three strips of tiles, of unequal numbers.
func TestTilesGiveTheRunOfOneRank(t *testing.T) {
	const drops = `suspension = [{ count = 24, radius = [0.3, 0.4], min_gap = 0.15, seed = 3, viscosity_ratio = 3 }]
		contact = {}
		time = { end = 0.4, tolerance = 1e-5 }
		output.every = 0
		`
	for name, setting := range map[string]string{
		"sheared": "domain = { size = [6, 6], strain = 0.3 }\nflow = { capillary = 0.3, shear_rate = 1 }",
		"a solid": "domain.size = [7, 6]\nflow = { capillary = 0.3, pressure_gradient = [-1, 0.3] }\nsolid = [{ radius = 0.8 }, { center = [3.4, 2.9], radius = 0.5 }]",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			tiled := runIn(t, t.TempDir(), drops+setting, 10)
			expectSameDrops(t, tiled[len(tiled)-1], runToEnd(t, drops+setting), 1e-5)
		})
	}
}
