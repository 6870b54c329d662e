package csvfile

import (
	"slices"
	"testing"
)

func TestRecordKeepsDigitsAndText(t *testing.T) {
	got := Record[any](0.30000000000000004, -1e-9, 1e6, 0.0, 7, nil, "-0.5", "-1 + sin(x)", "=A1", `[0, "pi"]`)
	if want := []string{"0.30000000000000004", "-1e-09", "1000000", "0", "7", "", "-0.5", "'-1 + sin(x)", "'=A1", `[0, "pi"]`}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
