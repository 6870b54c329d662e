package formula

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

func TestArithmetic(t *testing.T) {
	const x, y = 3, 0.5
	for text, want := range map[string]float64{
		"1/2": 0.5, "-x^2": -9, "-2^2": -4, "2^-1": 0.5, "2^3^2": 512, "2**3": 8, "x^-y*2": 2 / math.Sqrt(3), "2*-x^2": -18,
		"8/4/2": 1, "1 - 2 - x": -4, "+x": 3, "1e-3": 1e-3, ".5 + 1.": 1.5, "1E2": 100, "010": 10, "1.5e+2*y": 75,
		"10000000000*10000000000": 1e20, "2×π − 1": 2*math.Pi - 1,
		"abs(-x) + max(x, y)": 6, "atan2(y, x)": math.Atan2(y, x), "ln(e)": 1, "round(y + 1.2)": 2,
	} {
		if f, err := Parse(text, "x", "y"); err != nil {
			t.Errorf("%s: %v", text, err)
		} else if got := f.At(x, y); !(math.Abs(got-want) <= 1e-15*math.Abs(want)) {
			t.Errorf("%s = %v, want %v", text, got, want)
		}
	}
}

func TestOnlyArithmeticIsAllowed(t *testing.T) {
	for text, want := range map[string]string{
		"": "empty", "2 x": "at character 3", "sin(x": "at character", "1,5": "at character 2", "1 // 2": "operator", "x > 1": "not allowed",
		"y": `unknown name "y"`, "sine(x)": "unknown function", "sin(1, 2)": "one argument", "1..9": "only numbers",
		"x and x": "only numbers", "not x": "only numbers", "x.y": "only numbers", "true": "only numbers", "len(x)": "unknown function",
	} {
		if _, err := Parse(text, "x"); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q gave %v, want %q", text, err, want)
		}
	}
}

// Whatever parses keeps its value in brackets, and a constant does not depend on the variables.
func FuzzParse(f *testing.F) {
	for _, seed := range []string{"-x^2", "1.225 - 0.9*cos(x)", "hypot(x, y)/2e-3", "2^-(pi)"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		plain, err := Parse(text, "x", "y")
		if err != nil || len(text) > MaxNesting {
			return
		}
		same := func(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }
		bracketed, err := Parse("("+text+")", "x", "y")
		if err != nil || !same(plain.At(2, 3), bracketed.At(2, 3)) || plain.Constant && !same(plain.At(2, 3), plain.At(5, 7)) {
			t.Errorf("%q is not one expression: %v", text, err)
		}
	})
}
