package jobfile

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"dropflow/internal/model"
)

// Parts of jobs, in which "; " stands for a new line.
const (
	box     = "[domain]; size = [6, 4]; "
	channel = "[channel]; length = 6; bottom = -1; top = 1; "
	disc    = "[[drop]]; radius = 0.5; "
	soap    = "[surfactant]; elasticity = 0.5; "
	timed   = "[time]; end = 1; "
)

func lines(job string) []byte { return []byte(strings.ReplaceAll(job, "; ", "\n")) }

func mustParse(t *testing.T, job string, overrides ...string) *File {
	t.Helper()
	f, err := parse("job.toml", lines(job), overrides)
	if err != nil {
		t.Fatalf("%s\n%v", job, err)
	}
	return f
}

func allDrops(t *testing.T, f *File) []model.Drop {
	t.Helper()
	drops, err := f.Drops(0, 1)
	if err != nil {
		t.Fatal(err)
	}
	return drops
}

// readAmong saves a job and other files in a new folder, and reads it.
func readAmong(t *testing.T, job []byte, files map[string][]byte) (*File, error) {
	t.Helper()
	folder := t.TempDir()
	save := func(name string, content []byte) {
		if err := os.WriteFile(filepath.Join(folder, name), content, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	save("job.toml", job)
	for name, content := range files {
		save(name, content)
	}
	return Read(filepath.Join(folder, "job.toml"), nil)
}
