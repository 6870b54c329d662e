package textfile

import (
	"fmt"
	"strings"
	"testing"
)

func TestDecode(t *testing.T) {
	for data, want := range map[string]string{
		"µ\r\nb\rc\n":                  "µ\nb\nc\n",
		"\ufeffµ\n":                    "µ\n",
		"\xff\xfe\xb5\x00\r\x00\n\x00": "µ\n",
		"\xfe\xff\x00\xb5\x00\n":       "µ\n",
		"µ \xb5\n":                     "µ \ufffd\n", // one stray byte must not change how the rest is read
		"":                             "",
	} {
		if got, err := Decode([]byte(data)); got != want || err != nil {
			t.Errorf("%q gave %q, %v; want %q", data, got, err, want)
		}
	}
	for _, data := range []string{"a\x00\n\x00", "\x00a\x00\n", "PK\x03\x04\x14\x00"} {
		if got, err := Decode([]byte(data)); !strings.Contains(fmt.Sprint(err), "save it as text in UTF-8") {
			t.Errorf("%q gave %q, %v", data, got, err)
		}
	}
}
