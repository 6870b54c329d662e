package csvfile

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// The same three points or circles, alone and after an index.
const (
	pairs        = "0.5 0.25\n0.75 0.5\n0.125 -0.75\n"
	indexedPairs = "1 0.5 0.25\n2 0.75 0.5\n3 0.125 -0.75\n"
	triples      = "0.5 0.25 3\n0.75 0.5 1\n0.125 -0.75 2\n"
)

func commas(rows string) string { return strings.ReplaceAll(rows, " ", ",") }

type sample struct {
	circles bool
	text    string
}

func points(text string) sample  { return sample{false, text} }
func circles(text string) sample { return sample{true, text} }

// read reports whether the sample gives those three rows, and returns its warnings.
func (s sample) read() (right bool, warnings string, err error) {
	if !s.circles {
		got, warned, err := ParsePoints("p", []byte(s.text))
		return slices.Equal(got, []complex128{0.5 + 0.25i, 0.75 + 0.5i, 0.125 - 0.75i}), strings.Join(warned, "\n"), err
	}
	got, warned, err := ParseCircles("p", []byte(s.text))
	want := []Circle{{Center: 0.5 + 0.25i, Radius: 3}, {Center: 0.75 + 0.5i, Radius: 1}, {Center: 0.125 - 0.75i, Radius: 2}}
	return slices.EqualFunc(got, want, func(a, b Circle) bool { return a.Center == b.Center && a.Radius == b.Radius }), strings.Join(warned, "\n"), err
}

func (s sample) mustBeClean(t *testing.T) {
	t.Helper()
	if right, warnings, err := s.read(); !right || warnings != "" {
		t.Errorf("%q: the right rows: %t; warnings: %q; error: %v", s.text, right, warnings, err)
	}
}

// withLine returns the sample with other text for a line.
func (s sample) withLine(number int, text string) sample {
	lines := strings.Split(s.text, "\n")
	lines[number-1] = text
	return sample{s.circles, strings.Join(lines, "\n")}
}

// advised returns the sample with the first header that a message offers, in place of the line that it blames.
func (s sample) advised(t *testing.T, message string) sample {
	t.Helper()
	match := regexp.MustCompile(`^p:(\d+): .*replace .* such as "([^"]*)"(?: or "([^"]*)")?`).FindStringSubmatch(message)
	if match == nil {
		t.Fatalf("%q: no header is offered in %q", s.text, message)
	}
	number, _ := strconv.Atoi(match[1])
	if match[3] != "" { // the choice is between x y z and i x y, and the samples have no z
		return s.withLine(number, match[3])
	}
	return s.withLine(number, match[2])
}

const dump = "ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n3\nITEM: BOX BOUNDS pp pp pp\n-20 20\n-20 20\n-0.5 0.5\n" +
	"ITEM: ATOMS id type x y radius\n1 1 0.5 0.25 3\n2 1 0.75 0.5 1\n3 1 0.125 -0.75 2\n"

func TestLinesThatFitOrNameNoCoordinateGetNoMessage(t *testing.T) {
	for _, s := range []sample{
		circles(dump),
		points(dump),
		circles(strings.ReplaceAll(dump, "\n", " \r\n")),
		circles("ITEM: ATOMS radius x y\n3 0.5 0.25\n1 0.75 0.5\n2 0.125 -0.75\n"),
		circles(",0,1,2\n0,0.5,0.25,3\n1,0.75,0.5,1\n2,0.125,-0.75,2\n"),
		circles("label,X,Y,Radius\ndisc1,0.5,0.25,3\ndisc2,0.75,0.5,1\ndisc3,0.125,-0.75,2\n"),
		circles("A bed of discs\n" + triples),
		points("VARIABLES = \"Y\", \"X\"\n0.25 0.5\n0.5 0.75\n-0.75 0.125\n"),
		points("centroid_y,centroid_x\n0.25,0.5\n0.5,0.75\n-0.75,0.125\n"),
		points("X Y coordinates\n" + pairs),
		points("Outline, x and y in mm\n" + pairs),
		points("X-ray image, 512 x 512\n" + pairs),
		points("X1,X2\n" + commas(pairs)),
		points("x,y\npx,px\n" + commas(pairs)),
		points("x,y\nX (mm),Y (mm)\n" + commas(pairs)),
		points("Plot of y against x\nOrigin at x = 3\nx y\n" + pairs),
		points("probe x y\n" + indexedPairs),
		points("x,y,note\n0.5,0.25\n0.75,0.5,inlet\n0.125,-0.75\n"),
		points("name,x,y\ninlet,0.5,0.25\nthroat,0.75,0.5\noutlet,0.125,-0.75\n"),
	} {
		s.mustBeClean(t)
	}
}

func TestNamesThatDoNotFitAreRefusedWithAHeaderThatDoes(t *testing.T) {
	for s, want := range map[sample]string{
		points("X Y coordinates\n" + indexedPairs):       "p:1: cannot tell",
		points("Run 3\nx y probes\n" + indexedPairs):     "p:2: cannot tell",
		points("x y r id\n" + indexedPairs):              "has 4 names, but the rows have 3 columns",
		points("id x y z\n" + triples):                   "has 4 names, but the rows have 3 columns",
		points("id x y\n" + pairs):                       "puts x and y in columns 2 and 3",
		points("t x\n" + pairs):                          "names x and no y",
		points("y,u\n" + commas(pairs)):                  "names y and no x",
		points("ys xs\n" + pairs):                        "does not name x and y",
		points("Y X coordinates\n" + pairs):              "may be a title",
		points("Y position X position\n" + pairs):        "may be a title",
		circles("x y diameter\n" + triples):              "a diameter must be halved",
		circles("a b diameter\n" + triples):              "a diameter must be halved",
		circles("x y\n" + triples):                       "must name one column r",
		circles("radius a b\n" + triples):                "does not name x, y and r",
		circles("ITEM: ATOMS id radius x y\n" + triples): "p:1:",
	} {
		if _, _, err := s.read(); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q gave %v; want %q", s.text, err, want)
		} else {
			s.advised(t, err.Error()).mustBeClean(t)
		}
	}
}

func TestATitleThatNamesACoordinateIsWarnedOfWithAHeaderThatSettlesIt(t *testing.T) {
	for _, s := range []sample{
		points("Plot of y against x\n" + pairs),
		points("# y is up, x is downstream\n" + commas(pairs)),
		points("# y x z w\n" + pairs),
		points("Y junction\n" + pairs),
		points("x,z\n" + commas(pairs)),
		points("x y z\n" + pairs),
		points("Outline, x and y in mm\n" + indexedPairs),
		points("ITEM: ATOMS id xs ys\n" + indexedPairs),
		circles("Discs by x, y and diameter\n" + triples),
		circles("ITEM: ATOMS id xs ys\n" + triples),
	} {
		if right, warning, err := s.read(); !right || !strings.HasPrefix(warning, "p:1: ") {
			t.Errorf("%q: the right rows: %t; warnings: %q; error: %v", s.text, right, warning, err)
		} else {
			s.advised(t, warning).mustBeClean(t)
		}
	}
}

func TestHeadersThatDisagreeAreBothNamed(t *testing.T) {
	for _, c := range []struct {
		sample
		wrong   int
		refused bool
	}{
		{points("x,y\ny,x\n" + commas(pairs)), 2, true},
		{points("y x\nx y\n" + pairs), 1, true},
		{points("x y\ny u\n" + pairs), 2, true},
		{points("# y x\n# x y\n" + pairs), 1, true},
		{circles("x y r\nx y diameter\n" + triples), 2, true},
		{circles("x y diameter\nx y r\n" + triples), 1, true},
		{points("# y x\nx y\n" + pairs), 1, false},
		{points("x y\n# y x\n" + pairs), 2, false},
	} {
		_, message, err := c.read()
		if c.refused {
			message = fmt.Sprint(err)
		}
		if !regexp.MustCompile(`^p:1: .* line 2|^p:2: .* line 1`).MatchString(message) {
			t.Errorf("%q gave %q, %v", c.text, message, err)
		}
		c.withLine(c.wrong, "").mustBeClean(t)
	}
}

func TestTablesWithoutTheColumnsAreRefused(t *testing.T) {
	for s, want := range map[sample]string{
		points(",x\n0,0.5\n1,0.75\n2,0.125\n"):                 `p:1: ",x" names x and no y`,
		points(",y\n0,0.5\n1,0.75\n2,0.125\n"):                 `p:1: ",y" names y and no x`,
		points("\"x\"\n\"1\" 0.5\n\"2\" 0.75\n"):               "names x and no y",
		points(",0\n0,0.5\n1,0.75\n"):                          "the first column is an index",
		points("x\n0.5\n0.75\n"):                               `p:1: "x" does not name both x and y`,
		circles(",x,y\n0,0.5,1\n1,0.75,2\n"):                   "must name one column r",
		circles(dump + dump):                                   "p:21: a second frame",
		circles(strings.Replace(dump, "x y", "xs ys", 1)):      `p:9: "ITEM: ATOMS id type xs ys radius" does not name x, y and r`,
		points("-20 20\n-20 20\nid x y\n" + indexedPairs):      `p:3: "id x y" is a header, but the rows begin in line 1`,
		points("0,1,2\n0.5,0.25,3\n0.75,0.5,1\n0.125,0.5,2\n"): "the header that pandas writes",
	} {
		if _, _, err := s.read(); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q gave %v; want %q", s.text, err, want)
		}
	}
}

func TestPandasNumberedHeaderIsWarnedOf(t *testing.T) {
	for _, s := range []sample{points("0,1\n" + commas(pairs)), points("0 1\n" + pairs), circles("0,1,2\n" + commas(triples))} {
		if _, warning, err := s.read(); !strings.HasPrefix(warning, "p:1: ") || !strings.Contains(warning, "pandas") {
			t.Errorf("%q gave %q, %v", s.text, warning, err)
		}
		s.withLine(1, "").mustBeClean(t)
	}
	for _, text := range []string{"0.0,1\n2,3\n", "x,y\n0,1\n2,3\n"} {
		if got, warnings, err := ParsePoints("p", []byte(text)); !slices.Equal(got, []complex128{1i, 2 + 3i}) || warnings != nil {
			t.Errorf("%q gave %v, %q, %v", text, got, warnings, err)
		}
	}
}

func TestRowsThatSumUpTheOthersGetAMessage(t *testing.T) {
	const labelled = "label,X,Y,Radius\ndisc1,0.5,0.25,3\ndisc2,0.75,0.5,1\ndisc3,0.125,-0.75,2\n"
	const named = "label,X,Y,Radius\nleft,0.5,0.25,3\nright,0.75,0.5,1\nlow,0.125,-0.75,2\n"
	numbered := strings.ReplaceAll(labelled, "disc", "")
	for s, refused := range map[sample]bool{
		circles(labelled + "Total,1.375,0,6\n"):                  true,
		circles(labelled + ",1.375,0,6\n"):                       true,
		circles(named + "Total,1.375,0,6\n"):                     true,
		circles(numbered + "Mean,0.458,0,2\nSD,0.315,0.661,1\n"): true,
		points(numbered + "Moyenne,0.458,0,2\n"):                 true,
		points(named + "Mean,0.458,0,2\n"):                       false,
		circles(labelled + "Moyenne,0.458,0,2\n"):                false,
		circles("x y r\n" + triples + "1.375 0 6\n"):             false,
	} {
		_, message, err := s.read()
		if refused {
			message = fmt.Sprint(err)
		}
		if !strings.HasPrefix(message, "p:5: ") || !strings.Contains(message, "summary") {
			t.Errorf("%q gave %q, %v", s.text, message, err)
		}
		lines := strings.SplitAfter(s.text, "\n")
		sample{s.circles, strings.Join(lines[:4], "") + "#" + strings.Join(lines[4:], "#")}.mustBeClean(t)
	}
	if got, warnings, err := ParsePoints("p", []byte("n x y\na 0 0\nb 1 0\nc 0 1\nd 1 1\n")); len(got) != 4 || warnings != nil {
		t.Errorf("a square whose last corner is the sum of the others gave %v, %q, %v", got, warnings, err)
	}
}
