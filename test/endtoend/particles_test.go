package endtoend

import (
	"math"
	"math/cmplx"
	"strconv"
	"strings"
	"testing"

	"dropflow/io/snapshot"
)

const particleJob = `channel = { length = 4, bottom = -1, top = 1, top_velocity = 1 }
	surfactant = { elasticity = 0.2, peclet = 10 }
	drop = [{ center = [0.6, 0], radius = 0.4 }]
	particle = [{ center = [1.55, 0.1], axes = [0.5, 0.25], torque = "cos(10*pi*t)" }, { center = [3, -0.65], radius = 0.3, body_force = [0, -2] }]
	contact = { range = 0.1 }
	time = { end = 0.4, tolerance = 1e-6 }
	output = { every = 0, interval = 0.2 }`

func readParticles(t *testing.T, path string) []snapshot.Particle {
	t.Helper()
	file, err := snapshot.Open(path)
	check(t, err)
	particles, err := file.Particles()
	check(t, err)
	check(t, file.Close())
	if len(particles) != 2 {
		t.Fatalf("%s has %d particles, want 2", path, len(particles))
	}
	return particles
}

func TestParticlesResumeAndStartOtherRuns(t *testing.T) {
	walls, rest, _ := strings.Cut(particleJob, "\n")
	for name, domain := range map[string]string{
		"channel": walls,
		"sheared": "domain.size = [4, 2]\nflow.shear_stress = 1",
		"plane":   "unbounded = {}\nflow.shear_rate = 1",
	} {
		job := domain + "\n" + rest
		if name == "plane" {
			job = strings.Replace(job, ", body_force = [0, -2]", "", 1)
		}
		t.Run(name, func(t *testing.T) { checkParticlesGoOn(t, job) })
	}
}

func checkParticlesGoOn(t *testing.T, job string) {
	t.Helper()
	s := withProgram(t)
	s.write(t, "job.toml", job)
	s.write(t, "next.toml", strings.NewReplacer("drop = ", "start.snapshot = 'half' # ", "particle = ", "# ", "end = 0.4", "end = 0.2").Replace(job))
	s.run(t, `dropflow run job.toml -o whole --threads 1
		dropflow run job.toml -o half --threads 1 --set time.end=0.2
		cp -r half resumed
		cp -r half explicit
		dropflow run job.toml -o explicit --threads 1 --resume --set time.method=ark4
		`+mpirun(t, 3)+`dropflow run job.toml -o resumed --resume
		`+mpirun(t, 2)+`dropflow run next.toml -o next`)
	halfway, whole := readParticles(t, s.snapshots("whole")[1]), readParticles(t, s.snapshots("whole")[2])
	const limit = 1e-5 // ten times the tolerance of a step
	for _, folder := range []string{"resumed", "explicit", "next"} {
		paths := s.snapshots(folder)
		for k, got := range readParticles(t, paths[len(paths)-1]) {
			want := whole[k]
			if folder == "next" {
				want.Angle -= halfway[k].Angle
			}
			off := max(math.Hypot(got.Centroid[0]-want.Centroid[0], got.Centroid[1]-want.Centroid[1]), math.Abs(got.Angle-want.Angle))
			if !(off < limit) {
				t.Errorf("%s: particle %d is off by %.1e; the limit is %g", folder, k, off, limit)
			}
		}
	}
	s.expect(t, 2, "dropflow run job.toml -o whole --resume --set particle.0.torque=2", "particle.0.torque")
}

func TestAnalysisOfParticles(t *testing.T) {
	s := withProgram(t)
	s.write(t, "job.toml", particleJob)
	s.write(t, "at.csv", "x,y\n5.75,0.2\n1.55,0.35000001\n")
	s.expect(t, 0, "dropflow check job.toml --plot start.svg", "1 drop and 2 particles")
	s.expect(t, 0, `dropflow run job.toml -o study --threads 1 --set time.end=0 --sweep particle.0.torque=1,2 --quiet
		dropflow report study --particles | cut -d, -f1,2,5
		dropflow plot study --particles --column spin -o spin.svg
		dropflow plot study/case_000 -o picture.svg
		grep -qi '#F0DCBE' picture.svg
		grep -qi '#F0DCBE' start.svg
		dropflow field study/case_000 --grid 8x8 -o flow.hdf --threads 1`, "case,particle.0.torque,particle\n", "case_001,2,1\n")
	path := s.snapshots("study/case_000")[0]
	p := readParticles(t, path)[0]
	rows := strings.Split(s.run(t, `dropflow field "$1" --at at.csv --threads 1`, path), "\n")
	if !strings.HasSuffix(rows[0], "drop,solid,particle") || !strings.HasSuffix(rows[1], ",-1,-1,0") || !strings.HasSuffix(rows[2], ",-1,-1,-1") {
		t.Fatalf("the first point should be in particle 0, and the second in the bulk:\n%s", strings.Join(rows, "\n"))
	}
	// The first point is in a periodic image, and the second just outside, where the fluid does not slip.
	for k, arm := range []complex128{0.2 + 0.1i, 0.25i} {
		cells := strings.Split(rows[k+1], ",")
		u, _ := strconv.ParseFloat(cells[2], 64)
		v, _ := strconv.ParseFloat(cells[3], 64)
		want := complex(p.Velocity[0], p.Velocity[1]) + complex(0, p.Spin)*arm
		if !(cmplx.Abs(complex(u, v)-want) < 1e-5) || (cells[4] == "") != (k == 0) {
			t.Errorf("%s: the velocity should be %v, and only the bulk has a pressure", rows[k+1], want)
		}
	}
}
