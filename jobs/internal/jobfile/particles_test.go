package jobfile

import (
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"dropflow/internal/model"
)

func TestParticlesAreNumberedByThemselves(t *testing.T) {
	f := mustParse(t, box+soap+"[[suspension]]; count = 2; radius = 0.1; rigid = true; torque = 4; [[suspension]]; count = 1; radius = 0.1; "+disc+
		`[[particle]]; center = [2, 0]; x = "0.3*cos(s) + 0.05*cos(2*s)"; y = "0.3*sin(s)"; body_force = [1, 2]; `+
		"repeat = { count = [1, 2], step = [[0, 0], [0, 1]] }; "+timed)
	bodies := slices.SortedFunc(slices.Values(allDrops(t, f)), model.ByID)
	var names []string
	for _, d := range bodies {
		names = append(names, f.Problem.Name(model.DropBody(d.ID)))
	}
	if got := strings.Join(names, ", "); got != "drop 0, drop 1, particle 0, particle 1, particle 2, particle 3" {
		t.Fatalf("the bodies are %s", got)
	}
	if p := bodies[3]; p.BodyForce != 1+2i || p.Particle.Round || p.Concentration != nil || cmplx.Abs(p.Origin-measure(p.Curve).Centroid) > 1e-14 {
		t.Errorf("particle 1 is %+v", p)
	}
	if p := bodies[5].Particle; p.Torque != 4 || !p.Round {
		t.Errorf("particle 3 is %+v", p)
	}
}

func TestPlaneRefusesANetForceOnAParticle(t *testing.T) {
	const job = "[unbounded]; [[particle]]; radius = 1; torque = 1; "
	mustParse(t, job+timed)
	if _, err := parse("job.toml", lines(job+"body_force = [0, 1]; "+timed), nil); err == nil || !strings.Contains(err.Error(), "particle.0.body_force: a net force") {
		t.Errorf("got %v", err)
	}
}

func TestMistakesWithParticles(t *testing.T) {
	const particle, rigid = "[[particle]]; radius = 0.5; ", "[[suspension]]; count = 2; radius = 0.2; rigid = true; "
	for job, want := range map[string]string{
		disc + particle:                                            "particle.0: particle 0 touches or overlaps drop 0",
		particle + "viscosity_ratio = 2; ":                         "particle.0.viscosity_ratio:",
		particle + "torque = inf; ":                                "particle.0.torque:",
		rigid + "viscosity_ratio = 2; ":                            "suspension.0.viscosity_ratio: is for drops",
		"[[suspension]]; count = 2; radius = 0.2; torque = 1; ":    "suspension.0.torque: acts only on particles",
		"[[suspension]]; count = 99; radius = 0.5; rigid = true; ": "cannot pack 99 particles",
		particle + "[stop]; deformation = 0.5; ":                   "stop.deformation: would never be met",
		particle + `[start]; snapshot = "a.hdf"; `:                 "[[particle]] cannot be given too",
	} {
		_, err := parse("job.toml", lines(box+job+timed), nil)
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%s\ngave %v\nwant one line with %q", job, err, want)
		}
	}
}
