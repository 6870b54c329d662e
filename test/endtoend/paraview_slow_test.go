//go:build slow

package endtoend

import (
	"strings"
	"testing"
)

func TestParaViewOpensTheSeries(t *testing.T) {
	s := withProgram(t)
	s.write(t, "job.toml", `
channel = { length = 6, bottom = "-1 + 0.2*sin(pi*x/3)", top = 1 }
flow = { flow_rate = 1 }
surfactant = { elasticity = 0.2 }
drop = [{ center = [61, 0.1], radius = 0.5, concentration = 0.7 }, { center = [3, 0], x = "0.5*cos(s)", y = "0.2*sin(s) + 0.3*cos(s)^2" }]
solid = [{ center = [5, 0], radius = 0.3 }]
time = { end = 0.05, tolerance = 1e-6 }
output = { every = 0, interval = 0.02 }
`)
	// After a crash pvpython outlives SIGTERM.
	printed := s.run(t, `dropflow run job.toml -o run; dropflow field run --grid 61x21 --view 0,-1,6,1 -o flow.hdf
		PATH=/usr/bin:$PATH timeout -s KILL 300 pvpython --no-mpi "$CHECKOUT/test/endtoend/testdata/paraview_check.py" run`)
	if !strings.Contains(printed, "checked 4 times") || strings.Contains(printed, "WARN|") || strings.Contains(printed, "ERR|") {
		t.Errorf("ParaView printed:\n%s", printed)
	}
}
