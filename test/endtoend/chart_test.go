package endtoend

import (
	"strings"
	"testing"
)

func TestSweepOverExpressionsIsChartedAsItsNumbersAre(t *testing.T) {
	s := withProgram(t)
	s.write(t, "job.toml", shearCell)
	printed := s.expect(t, 0, `chart() {
			dropflow run job.toml -q --threads 1 --set time.end=0 -o $1 --sweep "drop.0.center.1=$2"
			dropflow plot $1 --column centroid_y --drops -o $1.svg
		}
		chart numbers 0.5,-0.25,0.125,1
		chart expressions "1/2,-1/4,\"2^-3\",'max(0, cos(0))'"
		cmp numbers.svg expressions.svg`)
	if printed != "" {
		t.Errorf("it printed %s", printed)
	}
}

func TestCasesAreNotJoinedIntoWhatLooksLikeOneRun(t *testing.T) {
	s := withProgram(t)
	s.write(t, "job.toml", `domain = { size = [4, 4] }
flow = { mean_velocity = [1, 0] }
particle = [{ radius = 0.5 }]
time = { end = 0.1 }`)
	s.run(t, runJob+"--sweep flow.mean_velocity.1=1,2,3")
	// Cases that are not joined are lines of their own, which the legend names.
	for flags, apart := range map[string]bool{
		"--particles --column centroid_y --against centroid_x":           true,
		"--particles --column centroid_y --against centroid_x --after 0": true,
		"--column mean_velocity_y --against time":                        true,
		"--particles --column centroid_y":                                false,
		"--column step_size --against mean_velocity_y":                   false,
	} {
		picture := s.run(t, "dropflow plot job -o a.svg "+flags+"; cat a.svg")
		if strings.Contains(picture, " = 3") != apart {
			t.Errorf("with %s, want the cases apart to be %v", flags, apart)
		}
	}
}
