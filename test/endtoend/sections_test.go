package endtoend

import (
	"io/fs"
	"os"
	"path"
	"regexp"
	"testing"
)

func TestCommentsCiteRealSectionsOfTheManual(t *testing.T) {
	root, found := os.DirFS(checkout(t)), 0
	lineBreak, citation := regexp.MustCompile(`\s*\n\s*//\s*`), regexp.MustCompile(`([a-z-]+\.md), "([^"]+)"`)
	check(t, fs.WalkDir(root, ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || path.Ext(name) != ".go" {
			return err
		}
		source, err := fs.ReadFile(root, name)
		for _, cited := range citation.FindAllStringSubmatch(lineBreak.ReplaceAllString(string(source), " "), -1) {
			found++
			page, err := fs.ReadFile(root, "docs/"+cited[1])
			if err != nil || !regexp.MustCompile(`(?m)^#+ `+regexp.QuoteMeta(cited[2])+`$`).Match(page) {
				t.Errorf("%s cites %s, which does not exist", name, cited[0])
			}
		}
		return err
	}))
	if found == 0 {
		t.Error("no citation was found")
	}
}
