package folder

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"dropflow/internal/output/naming"
)

func readCasesFrom(t *testing.T, text string) ([][]string, error) {
	t.Helper()
	path := t.TempDir()
	if err := os.WriteFile(filepath.Join(path, naming.Cases), []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return ReadCases(path)
}

func TestCasesNameOnlyTheSweepsOwnFolders(t *testing.T) {
	for _, text := range []string{"", "case,a\n", "x,y\n1,2\n", "case,a\n../other,1\n", "case,a\n.,1\n", "case,a\n/tmp,1\n", "case,a\ncase_000\n"} {
		if rows, err := readCasesFrom(t, text); err == nil {
			t.Errorf("%q was read as %q", text, rows)
		}
	}
}

func TestCasesSurviveASpreadsheet(t *testing.T) {
	for _, text := range []string{"\ufeffcase,a\r\nc,'-1+é\r\n", "case,a\rc,'-1+é\r"} {
		if rows, err := readCasesFrom(t, text); err != nil || !slices.Equal(rows[1], []string{"c", "-1+é"}) {
			t.Errorf("%q was read as %q (%v)", text, rows, err)
		}
	}
}
