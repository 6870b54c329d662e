package jobs

import (
	"embed"
	"io/fs"
	"slices"
	"strings"
)

//go:embed examples/*.toml
var exampleFiles embed.FS

// Example is a built-in job.
type Example struct {
	Name    string
	Summary string // one sentence
	Text    string // of the job file
}

// Examples returns the built-in jobs, in order of name.
func Examples() []Example {
	var examples []Example
	entries, _ := fs.ReadDir(exampleFiles, "examples") // embedded files can always be read
	for _, entry := range entries {
		text, _ := exampleFiles.ReadFile("examples/" + entry.Name())
		firstLine, _, _ := strings.Cut(string(text), "\n")
		examples = append(examples, Example{strings.TrimSuffix(entry.Name(), ".toml"), strings.Trim(firstLine, "# \r"), string(text)})
	}
	slices.SortFunc(examples, func(a, b Example) int { return strings.Compare(a.Name, b.Name) })
	return examples
}
