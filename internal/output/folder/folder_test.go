package folder

import (
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"dropflow/internal/geometry/spatial"
	"dropflow/internal/model"
	"dropflow/internal/output/naming"
	"dropflow/internal/output/snapshotfile"
	"dropflow/parallel"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func claimed(t *testing.T) *Folder {
	t.Helper()
	f, err := Claim(t.TempDir())
	check(t, err)
	f.Warn = func(string) {}
	t.Cleanup(f.Release)
	return f
}

// draft writes a file of an empty box, at the time step/10.
func draft(t *testing.T, f *Folder, series naming.Series, step int) Draft {
	t.Helper()
	d := Draft{Aside(f.File(series.Name(step))), series, step, float64(step) / 10}
	var failure error
	w := snapshotfile.NewWriter(&model.Problem{Lattice: spatial.Lattice{Box: [2]float64{1, 1}}}, nil, f.Run, parallel.Single(), parallel.NewTeam(1))
	w.Write(d.Path, model.State{Step: step, Time: d.Time}, "", func(err error) { failure = err })
	w.Close()
	check(t, failure)
	return d
}

func save(t *testing.T, f *Folder, series naming.Series, steps ...int) {
	t.Helper()
	p := f.Publish(func(error) {})
	for _, step := range steps {
		p.Add(draft(t, f, series, step))
	}
	check(t, p.Close())
}

// wantFiles compares the folder's files, but for its lock and manifest, with names whose zeros are left out.
func wantFiles(t *testing.T, f *Folder, want string) {
	t.Helper()
	var names []string
	check(t, fs.WalkDir(os.DirFS(f.path), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && name != lockName && name != manifestName {
			names = append(names, strings.NewReplacer("_0000000", "", ".hdf", "").Replace(name))
		}
		return err
	}))
	if got := strings.Join(names, " "); got != want {
		t.Errorf("the folder holds %q, want %q", got, want)
	}
}

func wantIndex(t *testing.T, f *Folder, steps ...int) {
	t.Helper()
	text, err := os.ReadFile(f.File(naming.Index))
	check(t, err)
	var index struct{ Files []naming.Entry }
	check(t, json.Unmarshal(text, &index))
	if !slices.EqualFunc(index.Files, steps, func(e naming.Entry, step int) bool {
		return e == naming.Entry{Name: naming.Snapshots.Name(step), Time: float64(step) / 10}
	}) {
		t.Errorf("the index is %s, want the steps %v", text, steps)
	}
}

func TestOnlyTwoCheckpointsStayAndNoneIsIndexed(t *testing.T) {
	f := claimed(t)
	save(t, f, naming.Snapshots, 0, 1, 1)
	save(t, f, naming.Checkpoints, 2, 3, 4, 5)
	wantFiles(t, f, "checkpoint4 checkpoint5 run.series step0 step1")
	wantIndex(t, f, 0, 1)
	if newest, err := Newest(f.path, nil); err != nil || newest.Step != 5 {
		t.Errorf("the newest is %v (%v)", newest, err)
	}
}

func TestRecoveryPassesOverDamageAndMendsTheIndex(t *testing.T) {
	f := claimed(t)
	save(t, f, naming.Snapshots, 0, 1, 2, 3)
	draft(t, f, naming.Snapshots, 4)
	check(t, os.Truncate(f.File(naming.Snapshots.Name(3)), 1000))
	check(t, os.Remove(f.File(naming.Snapshots.Name(1))))
	check(t, os.WriteFile(f.File(naming.Index), []byte(`{"files": [`), 0o666))
	var warnings []string
	warn := func(text string) { warnings = append(warnings, text) }
	newest, err := Newest(f.path, warn)
	check(t, err)
	f.Warn = warn
	check(t, f.Rewind(newest))
	if len(warnings) != 1 || !strings.Contains(warnings[0], naming.Snapshots.Name(3)) {
		t.Errorf("warnings: %q", warnings)
	}
	save(t, f, naming.Snapshots, 3)
	wantFiles(t, f, "damaged_step3 run.series step0 step2 step3")
	wantIndex(t, f, 0, 2, 3)
}

func TestRewindLosesNothing(t *testing.T) {
	f := claimed(t)
	save(t, f, naming.Snapshots, 0, 1)
	for range 2 {
		save(t, f, naming.Snapshots, 2)
		save(t, f, naming.Checkpoints, 3)
		from, err := Inspect(f.File(naming.Snapshots.Name(1)))
		check(t, err)
		check(t, f.Rewind(from))
		wantIndex(t, f, 0, 1)
	}
	wantFiles(t, f, "run.series set_aside_1/checkpoint3 set_aside_1/step2 set_aside_2/checkpoint3 set_aside_2/step2 step0 step1")
}

func inputs(name, content string) Inputs {
	return Inputs{name: io.NewSectionReader(strings.NewReader(content), 0, int64(len(content)))}
}

func TestTheUsersFilesAreSafe(t *testing.T) {
	f := claimed(t)
	for _, name := range []string{"notes.txt", "shape.csv", "step_1.hdf", "step_00000001.hdf.png"} {
		check(t, os.WriteFile(f.File(name), []byte("mine"), 0o666))
	}
	if err := f.CheckInputs(inputs("shape.csv", "another")); err == nil {
		t.Error("an input may replace the user's file")
	}
	for _, given := range []Inputs{inputs("shape.csv", "mine"), inputs(naming.Job, "first"), inputs(naming.Job, "second")} {
		check(t, f.CheckInputs(given))
		check(t, f.Install(given))
	}
	save(t, f, naming.Snapshots, 0, 1)
	save(t, f, naming.Checkpoints, 2)
	check(t, f.Clear())
	wantFiles(t, f, "notes.txt shape.csv step1.png step_1")
}

func TestFailedPublishingLeavesTheFolderWhole(t *testing.T) {
	f := claimed(t)
	save(t, f, naming.Snapshots, 0)
	var reported error
	p := f.Publish(func(err error) { reported = err })
	lost := draft(t, f, naming.Snapshots, 1)
	check(t, os.Remove(lost.Path))
	p.Add(lost)
	p.Add(draft(t, f, naming.Snapshots, 2))
	if err := p.Close(); !errors.Is(err, fs.ErrNotExist) || reported == nil {
		t.Errorf("Close gave %v, and the run was told %v", err, reported)
	}
	wantFiles(t, f, "run.series step0")
	wantIndex(t, f, 0)
}

func TestUnusedFolderIsRemoved(t *testing.T) {
	outer := filepath.Join(t.TempDir(), "outer")
	f, err := Claim(filepath.Join(outer, "inner"))
	check(t, err)
	if f.Release(); exists(outer) {
		t.Error("a claim that wrote nothing left a folder")
	}
}
