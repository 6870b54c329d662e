package slurm

import (
	_ "embed" // for the template
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"text/template"
	"time"

	"dropflow/parallel"
)

//go:embed script.tmpl
var scriptTemplate string

// longestWarning is the most time that a job is given to save before its limit.
const longestWarning = 5 * time.Minute

// Script checks a request and returns its batch script. It changes nothing, and the script needs
// nothing else: it can be edited and given to sbatch.
func Script(r Request) (string, error) {
	p, err := r.plan()
	if err != nil {
		return "", err
	}
	return p.script(false)
}

// script returns the text for a folder that is prepared, or that the first start must fill.
func (p *plan) script(prepared bool) (string, error) {
	parsed, err := template.New("").Funcs(template.FuncMap{"quote": quote}).Parse(scriptTemplate)
	if err != nil {
		return "", err
	}
	var text strings.Builder
	siteOptions, siteShell := splitSite(p.Site)
	err = parsed.Execute(&text, struct {
		*plan
		Directives, Setup, FirstArguments []string
		OpenMPI, Prepared                 bool
	}{
		p, append(siteOptions, p.directives()...), append(siteShell, p.Preamble...), p.firstArguments(),
		strings.HasPrefix(parallel.Version(), "Open MPI"), prepared,
	})
	return text.String(), err
}

// splitSite separates a site's options from its shell, since sbatch reads none after the first command.
func splitSite(site string) (options, shell []string) {
	for line := range strings.Lines(strings.TrimPrefix(site, "\ufeff")) {
		line = strings.TrimRight(line, "\r\n")
		if option, found := strings.CutPrefix(line, "#SBATCH"); found {
			options = append(options, strings.TrimSpace(option))
		} else if !strings.HasPrefix(line, "#!") {
			shell = append(shell, line)
		}
	}
	return options, shell
}

var unfitForName = regexp.MustCompile(`[^\w.+-]`)

// directives returns the options of sbatch. The user's own come last, and so prevail.
func (p *plan) directives() []string {
	lines := []string{"--job-name=" + unfitForName.ReplaceAllString(filepath.Base(p.Folder), "_")}
	for _, setting := range []struct {
		name  string
		value any
	}{{"nodes", p.Nodes}, {"ntasks", p.Tasks}, {"cpus-per-task", p.CPUsPerTask}, {"partition", p.Partition}, {"account", p.Account}} {
		if setting.value != 0 && setting.value != "" {
			lines = append(lines, "--"+setting.name+"="+quoteDirective(fmt.Sprint(setting.value)))
		}
	}
	if slurmTime.MatchString(p.Time) || p.Time != "" && p.limit == 0 {
		lines = append(lines, "--time="+p.Time)
	} else if p.limit > 0 {
		lines = append(lines, fmt.Sprintf("--time=%d:%02d:00", p.limit/time.Hour, p.limit%time.Hour/time.Minute))
	}
	if p.Cases != nil {
		lines = append(lines, fmt.Sprintf("--array=0-%d", len(p.Cases)-1))
	}
	warning := longestWarning
	if p.limit > 0 {
		warning = min(warning, p.limit/4)
	}
	lines = append(lines, fmt.Sprintf("--signal=B:USR1@%d", warning/time.Second), "--requeue", "--open-mode=append")
	return append(lines, p.Options...)
}

// firstArguments returns, as shell words, what `dropflow run` needs to fill the folder itself.
func (p *plan) firstArguments() []string {
	words := []string{quote(p.Job), "-o", quote(p.Folder)}
	for _, override := range p.Overrides {
		words = append(words, "--set", quote(override))
	}
	for _, axis := range p.Axes {
		words = append(words, "--sweep", quote(axis))
	}
	if p.Cases != nil {
		words = append(words, "--case", `"$SLURM_ARRAY_TASK_ID"`)
	}
	if p.Overwrite {
		return append(words, "--overwrite")
	}
	return append(words, "--resume")
}

// quote makes text one word to the shell, with nothing in it expanded.
func quote(text string) string {
	if plainWord.MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

// quoteDirective does the same for a line that sbatch reads, in which a backslash always escapes.
func quoteDirective(text string) string {
	if plainWord.MatchString(text) {
		return text
	}
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(text) + `"`
}
