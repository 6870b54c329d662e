package csvfile

import (
	"strings"
	"testing"
)

func TestWriterKeepsDigitsAndText(t *testing.T) {
	var out strings.Builder
	w := NewWriter(&out)
	if err := w.Write(0.30000000000000004, -1e-9, 1e6, 0.0, 7, nil, "-0.5", "-1 + sin(x)", "=A1", `[0, "pi"]`); err != nil {
		t.Fatal(err)
	}
	if err := w.Flush(); err != nil {
		t.Fatal(err)
	}
	if want := `0.30000000000000004,-1e-09,1000000,0,7,,-0.5,'-1 + sin(x),'=A1,"[0, ""pi""]"` + "\n"; out.String() != want {
		t.Errorf("got  %swant %s", out.String(), want)
	}
}
