package endtoend

import (
	"math"
	"testing"
)

// withPoints returns a shell whose folder has a job and its file of points from testdata/points.
func withPoints(t *testing.T, name string) shell {
	t.Helper()
	s := withProgram(t)
	s.run(t, `cp "$CHECKOUT/test/endtoend/testdata/points/$1/"* .`, name)
	return s
}

const runPoints = "dropflow run -q --threads 1 job.toml -o out --overwrite"

func (s shell) wantDrop(t *testing.T, area, x, y, tolerance float64) {
	t.Helper()
	drop := rows(t, s.run(t, "dropflow report out --drops"))[0]
	for name, want := range map[string]float64{"area": area, "centroid_x": x, "centroid_y": y} {
		wantNear(t, name, number(t, drop[name]), want, tolerance)
	}
}

func TestTextAndOtherColumnsRoundAnEllipse(t *testing.T) {
	for _, name := range []string{"comment-swaps-columns", "notes-below-data", "paraview-header", "three-columns-xyz",
		"title-mentions-x-and-y", "title-with-numbers"} {
		t.Run(name, func(t *testing.T) {
			s := withPoints(t, name)
			s.run(t, runPoints)
			s.wantDrop(t, math.Pi*1.2*0.6, 0.5, -0.25, 1e-5)
		})
	}
}

func TestWallBelowAnInstrumentsSettings(t *testing.T) {
	s := withPoints(t, "instrument-preamble")
	s.run(t, runPoints)
	wantNear(t, "the pressure gradient", s.last(t, "out").PressureGradient[0], -1.561033, 1e-5)
}

func TestProbesWithAThirdColumn(t *testing.T) {
	wantPoiseuille := func(s shell, want ...[2]float64) {
		probes := rows(t, s.run(t, "dropflow field out --threads 1 --at probes.txt"))
		if len(probes) != len(want) {
			t.Fatalf("got the rows %v", probes)
		}
		for i, p := range want {
			wantNear(t, "x", number(t, probes[i]["x"]), p[0], 0)
			wantNear(t, "u", number(t, probes[i]["u"]), 1-p[1]*p[1], 1e-7)
		}
	}
	s := withPoints(t, "comment-shifts-columns")
	s.run(t, runPoints)
	wantPoiseuille(s, [2]float64{0.3, 0.5}, [2]float64{0.7, 0.25})

	s = withPoints(t, "probes-xyz-read-as-index")
	s.expect(t, 2, runPoints+"; dropflow field out --at probes.txt", "probes.txt:1: cannot tell", `"x y z"`)
	s.run(t, "sed -i '1i x y z' probes.txt")
	wantPoiseuille(s, [2]float64{0, 0.5}, [2]float64{1, 0.5}, [2]float64{2, 0.5}, [2]float64{3, 0.5})
}

func TestAdviceOnARefusedOutlineWorks(t *testing.T) {
	s := withPoints(t, "count-line-read-as-point")
	s.expect(t, 2, runPoints, "shape.txt:1:", "size of the table")
	s.run(t, "sed -i '1s/^/# /' shape.txt; "+runPoints)
	s.wantDrop(t, math.Pi*1.2*0.6, 0.5, -0.25, 1e-5)

	s = withPoints(t, "two-surfaces-with-counts")
	s.expect(t, 2, runPoints, "shape.txt:2:", "Lednicer")
	s.run(t, "{ sed -n 4,20p shape.txt | tac; tail -n +21 shape.txt; } >mended; mv mended shape.txt; "+runPoints)
	s.wantDrop(t, math.Pi*0.5*0.15, 0.5, 0, 1e-5)

	s = withPoints(t, "pixel-whisker")
	s.expect(t, 2, runPoints, "shape.txt: the outline doubles back", "larger smooth")
	s.expect(t, 2, runPoints+" --set drop.0.smooth=1", "larger smooth")
	s.run(t, runPoints+" --set drop.0.smooth=4")
	wantNear(t, "the area", number(t, rows(t, s.run(t, "dropflow report out --drops"))[0]["area"]), 285.5, 0.01)
}

func TestSmoothHidesNoMissingPoints(t *testing.T) {
	withPoints(t, "smooth-hides-open-outline").expect(t, 0, "dropflow check job.toml", "shape.txt: the curve does not close")
	withPoints(t, "smooth-hides-wrong-period").expect(t, 0, "dropflow check job.toml", "wall.txt: the points do not cover the period")
}
