package folder

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestFailedReplaceLeavesNothingBehind(t *testing.T) {
	inTheWay := t.TempDir()
	if Replace(inTheWay, strings.NewReader("text")) == nil {
		t.Fatal("a file replaced a folder")
	}
	if entries, err := os.ReadDir(filepath.Dir(inTheWay)); err != nil || len(entries) != 1 {
		t.Errorf("%v is left (%v)", entries, err)
	}
}
