//go:build slow

package endtoend

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/pelletier/go-toml/v2"
)

var (
	fencedBlock = regexp.MustCompile("(?ms)^ *```(\\w*) ?(\\w*)\n(.*?)^ *```$")
	fileName    = regexp.MustCompile(`\A# ([\w-]+\.\w+)\n`)
	invocation  = regexp.MustCompile(`(?m)(?:^|[ /])dropflow ((?:bench sum|[a-z]+)\b)([^#|;\n]*)`)
	longFlag    = regexp.MustCompile(`--[a-z-]+`)
	localLink   = regexp.MustCompile(`\]\(([^):#]+)(?:#[^)]*)?\)`)
)

// TestManual runs each page's code blocks, by the rules in docs/install.md.
func TestManual(t *testing.T) {
	start := withProgram(t)
	start.run(t, "dropflow example constriction > constriction.toml; dropflow run constriction.toml")
	pages, err := filepath.Glob("../../docs/*.md")
	check(t, err)
	for _, path := range append(pages, "../../README.md") {
		t.Run(filepath.Base(path), func(t *testing.T) {
			text, err := os.ReadFile(path)
			check(t, err)
			for _, link := range localLink.FindAllSubmatch(fencedBlock.ReplaceAll(text, nil), -1) {
				if _, err := os.Stat(filepath.Join(filepath.Dir(path), string(link[1]))); err != nil {
					t.Errorf("broken link: %v", err)
				}
			}
			p := page{shell: shell{t.TempDir(), start.env}}
			p.run(t, `cp -r "$1"/* .`, start.folder)
			for _, block := range fencedBlock.FindAllStringSubmatch(string(text), -1) {
				p.follow(t, block[1], block[2], block[3])
			}
		})
	}
}

type page struct {
	shell
	python string // the page's Python so far
}

func (p *page) follow(t *testing.T, language, mark, code string) {
	if !slices.Contains([]string{"", "cluster", "hours", "setup", "fragment"}, mark) {
		t.Fatalf("unknown mark %q on:\n%s", mark, code)
	}
	if name := fileName.FindStringSubmatch(code); name != nil {
		p.write(t, name[1], code)
	}
	switch isShell := language == "sh" || language == "bash"; {
	case isShell && mark != "":
		p.checkCommands(t, code)
	case mark != "":
	case isShell:
		p.run(t, code)
	case language == "python":
		p.python += code
		p.run(t, `"$PYTHON" -c "$1"`, p.python)
	case language == "toml":
		p.solveIfJob(t, code)
	case language == "" && invocation.MatchString(code):
		t.Errorf("give this block a language, sh or text:\n%s", code)
	}
}

// checkCommands looks up the commands and flags of a script that cannot be run here.
func (p *page) checkCommands(t *testing.T, script string) {
	p.run(t, `bash -n -c "$1"`, script)
	for _, call := range invocation.FindAllStringSubmatch(strings.ReplaceAll(script, "\\\n", " "), -1) {
		if call[1] == "make" { // micromamba run -n dropflow make
			continue
		}
		known := longFlag.FindAllString(p.run(t, "dropflow "+call[1]+" --help"), -1)
		for word := range strings.FieldsSeq(call[2]) {
			if flag := longFlag.FindString(word); flag != "" && strings.HasPrefix(word, flag) && !slices.Contains(known, flag) {
				t.Errorf("dropflow %s has no flag %s", call[1], flag)
			}
		}
	}
}

func (p *page) solveIfJob(t *testing.T, text string) {
	var job map[string]any
	if err := toml.Unmarshal([]byte(text), &job); err != nil {
		t.Fatalf("%v in:\n%s", err, text)
	}
	if job["domain"] != nil || job["channel"] != nil {
		p.write(t, "shown.toml", text)
		p.run(t, "dropflow run shown.toml --set time.end=0 --overwrite")
	}
}
