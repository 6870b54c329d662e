package runlog

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"dropflow/internal/output/quantity"
)

const (
	steps = "time,step,step_size,stop_reason\n" + "0,0,0.5,\n0.5,1,0.25,\n0.75,2,0.25,\n1,3,0.5,\n1.5,4,0.5,end\n"
	// The second and third events are of one step.
	events = EventsHeader + "\n" + "0.5,1,breakup,0,2 3,0.5,-1\n1,3,coalescence,1 2,4,0,0\n1,3,breakup,3,5 6,2,1.25\n1.5,4,breakup,4,7 8,0,0.5\n"
)

func span() Span {
	return Span{
		First: &Mark{NextID: 2}, Last: &Mark{Time: 1.5, Step: 4, NextID: 9},
		LastRow: []quantity.Cell{{Name: "time", Value: 1.5}, {Name: "step", Value: 4}, {Name: "step_size", Value: 0.5}, {Name: "stop_reason", Value: "end"}},
	}
}

func scan(t *testing.T, text string, format Format) (*Log, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), format.Name)
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return Scan(path, format, span())
}

// read returns the good rows under their header, and the warnings.
func read(t *testing.T, text string, format Format) (string, []string) {
	t.Helper()
	log, err := scan(t, text, format)
	if err != nil {
		t.Fatal(err)
	}
	var good strings.Builder
	if err := log.write(&good); err != nil {
		t.Fatal(err)
	}
	return good.String(), log.Warnings()
}

func replaced(pairs ...string) func(string) string { return strings.NewReplacer(pairs...).Replace }

func byLine(change func(k int, cells []string) []string) func(string) string {
	return func(text string) string {
		lines := strings.Split(strings.TrimSuffix(text, "\n"), "\n")
		for k, line := range lines {
			lines[k] = strings.Join(change(k, strings.Split(line, ",")), ",") + "\n"
		}
		return strings.Join(lines, "")
	}
}

func TestLogsThatWereSavedAgainReadLikeCleanOnes(t *testing.T) {
	for name, save := range map[string]func(string) string{
		"CRLF and a mark": func(text string) string { return "\ufeff" + replaced("\n", "\r\n")(text) },
		"CR":              replaced("\n", "\r"),
		"decimal commas":  replaced(",", ";", ".", ","),
		"UTF-16 and tabs": func(text string) string {
			text, _ = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(replaced(",", "\t")(text))
			return text
		},
		"quotes":           byLine(func(_ int, cells []string) []string { return []string{`"` + strings.Join(cells, `","`) + `"`} }),
		"spaces":           replaced(",", ", "),
		"empty last lines": func(text string) string { return text + ",,,\n\n \n" },
		"an empty column":  replaced("\n", ",\n"),
		"moved columns":    byLine(func(_ int, cells []string) []string { slices.Reverse(cells); return cells }),
	} {
		for clean, format := range map[string]Format{steps: Steps(), events: Events()} {
			if got, warnings := read(t, save(clean), format); got != clean || warnings != nil {
				t.Errorf("%s with %s reads as\n%swith the warnings %q", format.Name, name, got, warnings)
			}
		}
	}
}

func TestDamageCostsOnlyItsOwnRowAndIsNamed(t *testing.T) {
	numbered := byLine(func(k int, cells []string) []string { return append(cells, fmt.Sprint("note", k)) })
	for _, c := range []struct {
		clean  string
		damage func(string) string
		lost   string   // the row that cannot be had
		warned []string // the start of each warning, after the file's name
	}{
		{steps, replaced("0.5,1,", "\n0.5,1,"), "", []string{"3: skipping this line"}},
		{steps, replaced("0.5,1,", "1e9,1,"), "0.5,1,0.25,\n", []string{"3: skipping this row", "4: rows are missing, for step 1;"}},
		{steps, replaced("0.5,1,", "1.25,1,"), "0.5,1,0.25,\n", []string{"3: skipping this row", "4: rows are missing, for step 1;"}},
		{steps, replaced("0.5,1,", "0.5,100,"), "0.5,1,0.25,\n", []string{"3: skipping this row", "4: rows are missing, for step 1;"}},
		{steps, replaced("1.5,4,", "15,4,"), "1.5,4,0.5,end\n", []string{"6: skipping this row", "6: rows are missing, for step 4;"}},
		{steps, replaced("end\n", "end\n1e9,5,1,\n"), "", []string{"7: skipping this row"}},
		{steps, replaced("0.5,1,0.25,\n0.75,2,0.25,\n", ""), "0.5,1,0.25,\n0.75,2,0.25,\n", []string{"3: rows are missing, for step 1 to 2;"}},
		{steps, replaced("0,0,0.5,\n", ""), "0,0,0.5,\n", []string{"2: rows are missing, for step 0;"}},
		{steps, replaced("0.5,1,0.25,\n", "\x00\x00\x00"), "0.5,1,0.25,\n", []string{"3: skipping the NUL", "3: rows are missing, for step 1;"}},
		{steps, replaced("1,3,0.5,\n", "1,3,0.5,\n1,3,0.5,\n"), "", []string{"6: skipping this row, which repeats"}},
		{steps, replaced("0.5,1,0.25,\n", "", "end\n", "end\n0.5,1,0.25,\n"), "", []string{"3: this row is out of its place"}},
		{steps, replaced("time,step,step_size,stop_reason\n", ""), "", []string{"1: the header is missing"}},
		{steps, replaced("end\n", "end\n2,5,0."), "", nil},
		{steps, replaced("end\n", "end"), "", nil},
		{events, replaced("1,3,coal", "\n1,3,coal"), "", []string{"3: skipping this line"}},
		{events, replaced("1 2,4", "1 ?,4"), "1,3,coalescence,1 2,4,0,0\n", []string{"3: skipping this line", "4: rows are missing, for new drop 4;"}},
		{events, replaced("0.5,1,", "0.5,99,"), "0.5,1,breakup,0,2 3,0.5,-1\n", []string{"2: skipping this row", "3: rows are missing, for new drop 2 to 3;"}},
		{events, replaced("1.5,4,breakup,4,7 8,0,0.5\n", "1.5,4,bre"), "1.5,4,breakup,4,7 8,0,0.5\n", []string{"5: rows are missing, for new drop 7 to 8;"}},
		{events, replaced("0,0.5\n", "0,0.5"), "", []string{"5: this line has no end"}},
		{events, numbered, "", []string{"2: skipping a cell"}},
	} {
		format := map[string]Format{steps: Steps(), events: Events()}[c.clean]
		got, warnings := read(t, c.damage(c.clean), format)
		isNamed := func(warning, start string) bool { return strings.Contains(warning, format.Name+":"+start) }
		if got != strings.Replace(c.clean, c.lost, "", 1) || !slices.EqualFunc(warnings, c.warned, isNamed) {
			t.Errorf("%q reads as\n%swith the warnings %q, want %q", c.damage(c.clean), got, warnings, c.warned)
		}
	}
}

func TestFilesOfOthersAreToldApart(t *testing.T) {
	if _, err := scan(t, "time,step\n1,2\n", Steps()); !errors.Is(err, ErrNotTable) {
		t.Errorf("a user's file gave the error %v", err)
	}
	_, err := scan(t, "time,step,step_size,stop_reason\n0,0,1,\n1,1,1,\n2,2,1,\n3,3,1,\n4,4,1,end\n", Steps())
	if !errors.Is(err, ErrOtherRun) {
		t.Errorf("another run's table was taken for this one's (%v)", err)
	}
}

func TestCellThatIsNoNumberIsEmptyAndNamed(t *testing.T) {
	log, err := scan(t, replaced("0.5,1,0.25,", "0.5,1,#N/A,", "1,3,0.5,", "1,3,,")(steps), Steps())
	check(t, err)
	var sizes []float64
	var warnings []error
	log.EachNumbers([]string{"step_size"}, func(err error) { warnings = append(warnings, err) }, func(_ Row, numbers []float64, _ string) bool {
		sizes = append(sizes, numbers[0])
		return true
	})
	if fmt.Sprint(sizes) != "[0.5 NaN 0.25 NaN 0.5]" || len(warnings) != 1 || !strings.Contains(warnings[0].Error(), "steps.csv:3: ") {
		t.Errorf("got %v, with the warnings %q", sizes, warnings)
	}
}
