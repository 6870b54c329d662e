package endtoend

import "testing"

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
