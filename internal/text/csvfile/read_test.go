package csvfile

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestPointsAsProgramsWriteThem(t *testing.T) {
	want := []complex128{1.5 - 2i, 0.25 + 1000i, -3 + 0.125i}
	for name, text := range map[string]string{
		"plain":                    "1.5,-2\n0.25,1000\n-3,0.125",
		"Excel":                    "\ufeffX,Y\r\n1.5,-2\r\n0.25,1.00E+03\r\n-3,0.125\r\n,\r\n",
		"Excel in German":          "Messung 3;\r\n;\r\nx [mm];y [mm]\r\n1,5;-2\r\n0,25;1000\r\n-3;0,125\r\n",
		"decimal commas":           "1,5\t-2\n0,25\t1000\n-3\t0,125\n",
		"NumPy":                    "# x y\n1.500000e+00 -2.000000e+00\n2.500000e-01 1.000000e+03\n-3.000000e+00 1.250000e-01\n",
		"pandas":                   ",x,y\n0,1.5,-2.0\n1,0.25,1000.0\n2,-3.0,0.125\n",
		"R":                        "\"\",\"x\",\"y\"\n\"1\",1.5,-2\n\"2\",0.25,1000\n\"3\",-3,0.125\n",
		"MATLAB":                   "% outline\n   1.5000000e+00  -2.0000000e+00\n   2.5000000e-01   1.0000000e+03\n\n  -3.0000000e+00   1.2500000e-01\n",
		"Fortran":                  "  3\n 0.15D+01 -0.2D+01\n 0.25D+00 0.1+004\n -3. .125 ! last\n",
		"among others":             "id,Y,note,X\na,-2,,1.5\nb,1000,\"x, y\",0.25\nc,0.125,,-3\n",
		"Windows-1252":             "# caf\xe9\ny (\xb5m);x (\xb5m)\n-2;1,5\n1000;0,25\n0,125;-3\n",
		"units and a note":         "y,x\nmm,mm\n# scanned\n\n-2,1.5\n1000,0.25\n0.125,-3\n",
		"units after spaces":       "y mm x mm\n-2 1.5\n1000 0.25\n0.125 -3\n",
		"header in a comment":      "# y x\n# scanned\n-2,1.5\n1000,0.25\n0.125,-3\n",
		"pandas unnamed":           ",0,1\n0,1.5,-2.0\n1,0.25,1000.0\n2,-3.0,0.125\n",
		"R's write.table":          "\"y\" \"x\"\n\"1\" -2 1.5\n\"2\" 1000 0.25\n\"3\" 0.125 -3\n",
		"joined files":             "x,y\n1.5,-2\nx,y\n0.25,1000\n-3,0.125\n",
		"a margin":                 ",,\n,1.5,-2\n,0.25,1000\n,-3,0.125\n",
		"text round it":            "NACA 0012\n20-32C section, 12 % thick\n1.5 -2\n0.25 1000\n-3 0.125\nFrom report 824, 1945\n\nRe 100000\n\x1a",
		"more text than rows":      "a 1\nb 2\nc 3\nd 4\n1.5,-2\n0.25,1000\n-3,0.125\n",
		"x y z":                    "1.5 -2 7\n0.25 1000 7\n-3 0.125 7\n",
		"z is not named":           "y x\n-2 1.5 0\n1000 0.25 0\n0.125 -3 0\n",
		"a caption":                "# columns: x y\n1.5 -2 0\n0.25 1000 0\n-3 0.125 0\n",
		"a sentence":               "# y is up, x is downstream\n1.5,-2\n0.25,1000\n-3,0.125\n",
		"ParaView":                 "p,Points_0,Points_1,Points_2\n9,1.5,-2,0\n8,0.25,1000,0\n7,-3,0.125,0\n",
		"titles above an index":    "Run,7\n0,1.5,-2\n1,0.25,1000\n2,-3,0.125\n",
		"a title of the axes":      "Plot of y against x\n1.5 -2\n0.25 1000\n-3 0.125\n",
		"a column without a name":  "y,x,\n-2,1.5,0\n1000,0.25,1\n0.125,-3,2\n",
		"a margin under a comment": "# x y\n,1.5,-2\n,0.25,1000\n,-3,0.125\n",
		"pandas under a comment":   "# x y\n,0,1\n0,1.5,-2.0\n1,0.25,1000.0\n2,-3.0,0.125\n",
		"old Mac line end":         "1.5, −2\r0.25, 1000\r−3, 0.125\r",
		"UTF-16":                   "\xff\xfe" + strings.Join(strings.Split("x\ty\r\n1.5\t-2\r\n0.25\t1000\r\n-3\t0.125\r\n", ""), "\x00") + "\x00",
	} {
		if got, _, err := ParsePoints("p", []byte(text)); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func TestAmbiguousPointsAreRefusedWithTheirLine(t *testing.T) {
	for text, want := range map[string]string{
		"":                                     "p: no rows",
		"x,y\n":                                "p: no rows",
		"1,2\n3\n":                             "p:2:",
		"1,2\n3,\n":                            "p:2:",
		"1,2\n\n3,nan\n":                       "p:3:",
		"x,y\n#DIV/0!,2\n3,4\n":                "p:2:",
		"#N/A,2\n3,4\n":                        "p:1:",
		"1,2\n#####,2\n3,4\n":                  "p:2:",
		"ca. 1.5,2.5\n3,4\n":                   "p:1:",
		"1.5,2o\n3,4\n":                        "p:1:",
		"5,2,3\n4,5,6\n":                       "p:1:",
		"1,5,2,5\n3,5,4,5\n":                   "p:1:",
		"1,5;2\n1.234;4\n":                     "p:2:",
		"1 2\n3 4\ntotal 6\n":                  "p:3:",
		"1 2\n3 4\n5 - 6\n":                    "p:3:",
		"1 2\n3 4\n\n5 6o\n":                   "p:4:",
		"1 2\n3 4\n5.5,6.5\n":                  "p:3:",
		"1,2\n3,4\nO,6\n":                      "p:3:",
		",2\n3,4\n5,6\n":                       "p:1:",
		"1 2\nsecond drop\n3 4\n":              "p:2:",
		"-2 3 -2 3\n1 2\n3 4\n5 6\n":           "p:1:",
		"10 0.5 2\n11 0.7 2\n":                 "p:1: cannot tell",
		"x y\n0 0.5 0\n1 0.5 0\n":              "p:1: cannot tell",
		"x and y\n0.3 0.5 0\n0.7 0.2 0\n":      "p:1: cannot tell",
		"# probes x y\n0.3 0.5 0\n0.7 0.2 0\n": "p:1: cannot tell",
		"y is up,x is downstream\n1,2\n":       "may be a title",
		"<?xml version='1.0'?>\n<svg><polygon points='\n0,0\n1,0\n0,1\n'/></svg>": "p is an SVG drawing",
		"  0\r\nSECTION\r\n  2\r\nENTITIES\r\n":                                   "p is a DXF drawing",
		"AutoCAD Binary DXF\r\n\x1a\x00":                                          "p is a DXF drawing",
		",x,y\n0,1.5,\n1,2.5,\n":                                                  "p:1: \",x,y\" puts x and y in columns 2 and 3",
		"n,x,y\n1,1,2\n2,3,4\nTotal,4,6\n":                                        "p:4:",
		"PK\x03\x04\x14\x00\x06a":                                                 "not a text file",
	} {
		if got, _, err := ParsePoints("p", []byte(text)); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q gave %v, %v; want %q", text, got, err, want)
		}
	}
}

func TestAHeaderSettlesWhatWasAmbiguous(t *testing.T) {
	const rows = "0 0.5 0\n1 0.5 0\n"
	for text, want := range map[string][]complex128{
		"x y z\n" + rows:                          {0.5i, 1 + 0.5i},
		"i x y\n" + rows:                          {0.5, 0.5},
		"x and y\nx y z\n" + rows:                 {0.5i, 1 + 0.5i},
		"x,y,other,other\n1,2,3,4\n":              {1 + 2i},
		",0,1\n0,0.5,0\n1,0.7,0\n":                {0.5, 0.7},
		"\"1\",0.5,0\n\"2\",0.7,0\n":              {0.5, 0.7},
		"t x y\n0.1 0.5 0\n0.2 0.7 0\n":           {0.5, 0.7},
		"x y\n8 2\n" + strings.Repeat("0 0\n", 8): append([]complex128{8 + 2i}, make([]complex128, 8)...),
	} {
		if got, _, err := ParsePoints("p", []byte(text)); err != nil || !slices.Equal(got, want) {
			t.Errorf("%q gave %v, %v; want %v", text, got, err, want)
		}
	}
}

func TestAWallMayBeginAtItsNumberOfPoints(t *testing.T) {
	text := ""
	for x := 10; x >= 0; x-- {
		text += fmt.Sprintln(x, 2)
	}
	if got, _, err := ParsePoints("p", []byte(text)); err != nil || len(got) != 11 {
		t.Errorf("got %v, %v", got, err)
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"x y\n1 2 0\n3 4 0\nend", ",0,1\n0,1,2\n", "# a: y,x\n,1,2\n,3,4\n", "\"x\";\"y\"\n\"1\";1,5;2\n", "a\tx\ty\n\t1\t2\n", dump} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if got, _, err := ParsePoints("p", []byte(text)); (err == nil) == (len(got) == 0) {
			t.Errorf("%q gave the points %v, %v", text, got, err)
		}
		if got, _, err := ParseCircles("p", []byte(text)); (err == nil) == (len(got) == 0) {
			t.Errorf("%q gave the circles %v, %v", text, got, err)
		}
	})
}
