package spatial

import "testing"

func TestLatticeMovesPointsByWholePeriods(t *testing.T) {
	l, z := Lattice{Box: [2]float64{4, 2}, Corner: -2 - 1i}, 11-4.5i
	for name, c := range map[string]struct{ got, want complex128 }{
		"IntoBox":       {l.IntoBox(z), 1 + 0.5i},
		"ShiftIntoBox":  {l.ShiftIntoBox(z), -12 + 4i},
		"NearestVector": {l.NearestVector(z), 12 - 4i},
		"NearestImage":  {l.NearestImage(z), -1 - 0.5i},
	} {
		if c.got != c.want {
			t.Errorf("%s gives %v, not %v", name, c.got, c.want)
		}
	}
}
