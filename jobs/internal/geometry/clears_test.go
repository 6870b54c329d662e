package geometry

import (
	"math"
	"testing"

	"dropflow/jobs/internal/shape"
)

func TestClearsTellsAGapToItsPrecision(t *testing.T) {
	const gap = 0.03
	// Each of these reaches 1 along x, and lies the gap to the right of the first.
	first := Body{0, shape.Ellipse(1, 2, 0)}
	for name, second := range map[string]*shape.Shape{
		"a circle": shape.Circle(1), "a blunt end": shape.Ellipse(3, 1, math.Pi/2), "a sharp end": shape.Ellipse(1, 0.3, 0),
	} {
		var s Scene
		other := Body{2 + gap, second}
		for _, pair := range [2][2]Body{{first, other}, {other, first}} {
			if !s.Clears(pair[0], pair[1], gap-4e-4) || s.Clears(pair[0], pair[1], gap+1e-9) {
				t.Errorf("the gap beside %s is misjudged", name)
			}
		}
	}
	if new(Scene).Clears(first, Body{0, shape.Ellipse(0.2, 0.1, 0)}, gap) {
		t.Error("a body clears one that is inside it")
	}
}
