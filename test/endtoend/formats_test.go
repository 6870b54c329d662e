package endtoend

import (
	"errors"
	"path/filepath"
	"strings"
	"testing"

	"dropflow/internal/output/snapshotfile"
	"dropflow/io/snapshot"
	"dropflow/parallel"
)

// The folders testdata/format* were written by released programs, and must never be written again.

// Whatever the reader lost of a kept snapshot, or the writer put under another name, would be missing from its copy.
func TestKeptSnapshotsAreReadWhole(t *testing.T) {
	paths, _ := filepath.Glob("testdata/format*/step_*.hdf")
	if len(paths) < 5 {
		t.Fatalf("the kept snapshots are %v", paths)
	}
	s := newShell(t)
	for _, path := range paths {
		_, err := snapshotfile.Read(path, func(f *snapshotfile.File) (_ any, failure error) {
			problem, err1 := f.Problem()
			state, err2 := f.State(parallel.Single())
			job, err3 := f.Job()
			check(t, errors.Join(err1, err2, err3))
			w := snapshotfile.NewWriter(problem, job, f.Run, parallel.Single(), parallel.NewTeam(1))
			w.Write(filepath.Join(s.folder, "copy.hdf"), state, f.StopReason, func(err error) { failure = err })
			w.Close()
			return nil, failure
		})
		check(t, err)
		s.run(t, `cd "$CHECKOUT/test/endtoend"; "$PYTHON" testdata/copy_check.py "$1" "$OLDPWD/copy.hdf"`, path)
	}
}

// Between them these have particles, surfactant, signals, materials, a given stress, events, and a film whose delay has begun.
func TestKeptRunsResumeAsIfUnbroken(t *testing.T) {
	for name, tolerance := range map[string]float64{"stress": 1e-5, "plane": 1e-5, "events": 1e-3} { // ten times their own
		t.Run(name, func(t *testing.T) {
			s := withProgram(t)
			s.run(t, `cp -r "$CHECKOUT/test/endtoend/testdata/format2-$1" job
				dropflow run job/job.toml -o unbroken --set time.end=0.25 --threads 1
				dropflow run job/job.toml -o job --set time.end=0.25 --threads 1 --resume
				[ $1 != events ] || diff <(cut -d, -f3-5 job/events.csv) <(cut -d, -f3-5 unbroken/events.csv)`, name)
			if first := readFrame(t, s.snapshots("job")[0]); first.Step == 0 {
				t.Error("the run began again")
			}
			got, want := s.last(t, "job"), s.last(t, "unbroken")
			wantSame(t, got, want, tolerance)
			wantNear(t, "the strain", got.Strain, want.Strain, tolerance)
			particles, wanted := s.lastParticles(t, "job"), s.lastParticles(t, "unbroken")
			for k, p := range wanted {
				wantNear(t, "a particle's angle", particles[k].Angle, p.Angle, tolerance)
				wantNear(t, "a particle's x", particles[k].Centroid[0], p.Centroid[0], tolerance)
				wantNear(t, "a particle's y", particles[k].Centroid[1], p.Centroid[1], tolerance)
			}
		})
	}
}

func (s shell) lastParticles(t *testing.T, folder string) []snapshot.Particle {
	t.Helper()
	paths := s.snapshots(folder)
	file, err := snapshot.Open(paths[len(paths)-1])
	check(t, err)
	particles, err := file.Particles()
	check(t, errors.Join(err, file.Close()))
	return particles
}

func TestProgramAndPythonPackageHaveOneVersion(t *testing.T) {
	s := withProgram(t)
	program, _, _ := strings.Cut(s.run(t, "dropflow version"), "\n")
	if python := s.run(t, `"$PYTHON" -c "import dropflow; print('dropflow', dropflow.__version__, end='')"`); python != program {
		t.Errorf("the program is %q, and the package %q", program, python)
	}
}
