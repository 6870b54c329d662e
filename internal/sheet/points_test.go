package sheet

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestPointsAsProgramsWriteThem(t *testing.T) {
	want := []complex128{1.5 - 2i, 0.25 + 1000i, -3 + 0.125i}
	for name, text := range map[string]string{
		"plain":            "1.5,-2\n0.25,1000\n-3,0.125",
		"Excel":            "\ufeffX,Y\r\n1.5,-2\r\n0.25,1.00E+03\r\n-3,0.125\r\n,\r\n",
		"Excel in German":  "Messung 3;\r\n;\r\nx [mm];y [mm]\r\n1,5;-2\r\n0,25;1000\r\n-3;0,125\r\n",
		"decimal commas":   "1,5\t-2\n0,25\t1000\n-3\t0,125\n",
		"NumPy":            "# x y\n1.500000e+00 -2.000000e+00\n2.500000e-01 1.000000e+03\n-3.000000e+00 1.250000e-01\n",
		"pandas":           ",x,y\n0,1.5,-2.0\n1,0.25,1000.0\n2,-3.0,0.125\n",
		"R":                "\"\",\"x\",\"y\"\n\"1\",1.5,-2\n\"2\",0.25,1000\n\"3\",-3,0.125\n",
		"MATLAB":           "% outline\n   1.5000000e+00  -2.0000000e+00\n   2.5000000e-01   1.0000000e+03\n\n  -3.0000000e+00   1.2500000e-01\n",
		"Fortran":          "  3\n 0.15D+01 -0.2D+01\n 0.25D+00 0.1+004\n -3. .125 ! last\n",
		"among others":     "id,Y,note,X\na,-2,,1.5\nb,1000,\"x, y\",0.25\nc,0.125,,-3\n",
		"old Mac line end": "1.5, −2\r0.25, 1000\r−3, 0.125\r",
		"UTF-16":           "\xff\xfe" + strings.Join(strings.Split("x\ty\r\n1.5\t-2\r\n0.25\t1000\r\n-3\t0.125\r\n", ""), "\x00") + "\x00",
	} {
		if got, err := ParsePoints("p", []byte(text)); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func TestAmbiguousPointsAreRefusedWithTheirLine(t *testing.T) {
	for text, want := range map[string]string{
		"":                        "p: no rows",
		"x,y\n":                   "p: no rows",
		"1,2\n3\n":                "p:2:",
		"1,2\n3,\n":               "p:2:",
		"1,2\n\n3,nan\n":          "p:3:",
		"x,y\n#DIV/0!,2\n3,4\n":   "p:2:",
		"#N/A,2\n3,4\n":           "p:1:",
		"1,2\n#####,2\n3,4\n":     "p:2:",
		"ca. 1.5,2.5\n3,4\n":      "p:1:",
		"1.5,2o\n3,4\n":           "p:1:",
		"5,2,3\n4,5,6\n":          "p:1:",
		"1,5,2,5\n3,5,4,5\n":      "p:1:",
		"1,5;2\n1.234;4\n":        "p:2:",
		"1 2\n3 4\ntotal 6\n":     "p:3:",
		"PK\x03\x04\x14\x00\x06a": "not a text file",
	} {
		if got, err := ParsePoints("p", []byte(text)); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q gave %v, %v; want %q", text, got, err, want)
		}
	}
}
