package main

import (
	"os"
	"strings"
	"testing"
)

// invoke runs a command line in this process, and returns what it printed and its exit status.
func invoke(arguments ...string) (printed string, status int) {
	var output strings.Builder
	root := newRootCommand()
	root.SetArgs(arguments)
	root.SetOut(&output)
	root.SetErr(&output)
	if err := root.Execute(); err != nil {
		return output.String() + err.Error(), exitStatus(err)
	}
	return output.String(), 0
}

func TestExampleAndCheck(t *testing.T) {
	t.Chdir(t.TempDir())
	job, _ := invoke("example", "constriction")
	if err := os.WriteFile("job.toml", []byte(job), 0o666); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		line   string
		status int
		words  string
	}{
		{"example", 0, "channel-surfactant"},
		{"example constrictoin", statusBadInput, "there are bed, bubble"},
		{"check job.toml --plot start.svg", 0, "192, with 64 on drops"},
		{"check job.toml --set output.interval=1e-5", 0, "warning: the run may write"},
		{"check job.toml --set drop.0.center=[1,1]", statusBadInput, "overlaps solid 0"},
		{"check job.toml --plot start.doc", statusBadInput, ".png"},
		{"check absent.toml", statusBadInput, "cannot read absent.toml"},
	} {
		if printed, status := invoke(strings.Fields(c.line)...); status != c.status || !strings.Contains(printed, c.words) {
			t.Errorf("%s: status %d and\n%s\nwant %d and %q", c.line, status, printed, c.status, c.words)
		}
	}
	if picture, err := os.ReadFile("start.svg"); err != nil || !strings.Contains(string(picture), "<path") {
		t.Errorf("no picture was drawn: %v", err)
	}
}
