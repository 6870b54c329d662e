package slurm

import (
	_ "embed" // for the template
	"fmt"
	"strings"
	"text/template"
)

//go:embed script.tmpl
var scriptTemplate string

// Script checks a request and returns its batch script. It changes nothing, and the script needs
// nothing else: it can be edited and given to sbatch.
func Script(r Request) (string, error) {
	p, err := r.plan()
	if err != nil {
		return "", err
	}
	if arrays := p.arrays(); len(arrays) > 1 {
		p.Warn(fmt.Sprintf("%d cases take %d job arrays, and so as many calls of sbatch; the script lists them", len(p.Cases), len(arrays)))
	}
	return p.script(false)
}

// script returns the text for a folder that is prepared, or that the first start must fill.
func (p *plan) script(prepared bool) (string, error) {
	parsed := template.Must(template.New("").Funcs(template.FuncMap{"quote": quote}).Parse(scriptTemplate))
	var text strings.Builder
	siteOptions, siteShell := splitSite(p.Site)
	err := parsed.Execute(&text, struct {
		*plan
		Directives, Setup, FirstArguments []string
		Arrays                            []array
		OpenMPI, CrayMPI, Prepared        bool
	}{
		p, append(siteOptions, p.directives()...), append(siteShell, p.Preamble...), p.firstArguments(), p.arrays(),
		strings.HasPrefix(p.library, "Open MPI"), strings.Contains(p.library, "CRAY MPICH"), prepared,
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
		words = append(words, "--case", `"$this_case"`)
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
