package formula

import (
	"math"
	"slices"
)

// Bounds enclose the values of a formula over an interval of its first variable, but for rounding. They
// may be too wide, the less so the shorter the interval. They are NaN if it may be undefined there.
type Bounds struct {
	Least, Most float64
	Broken      bool // it may have a jump or a corner there
}

// Over returns the bounds between two values of the first variable, by interval arithmetic.
func (f *Formula) Over(from, to float64) Bounds { return f.over(Bounds{Least: from, Most: to}) }

// spanning returns the least bounds that hold the values, or NaN if one is.
func spanning(values ...float64) Bounds {
	return Bounds{Least: slices.Min(values), Most: slices.Max(values)}
}

func (b Bounds) brokenIf(broken bool) Bounds { return Bounds{b.Least, b.Most, b.Broken || broken} }

func unbounded() Bounds { return Bounds{Least: math.Inf(-1), Most: math.Inf(1)} }

func (b Bounds) surrounds(x float64) bool { return b.Least < x && x < b.Most }

// meets reports whether the bounds hold phase + k·period for some whole k.
func (b Bounds) meets(phase, period float64) bool {
	return math.Ceil((b.Least-phase)/period) <= math.Floor((b.Most-phase)/period)
}

// encloseUnary takes the values at the ends, and at any extreme between them.
func encloseUnary(name string, a Bounds) Bounds {
	f := unaryFunctions[name]
	b := spanning(f(a.Least), f(a.Most))
	switch name {
	case "sin", "cos":
		crest := 0.0
		if name == "sin" {
			crest = math.Pi / 2
		}
		if a.meets(crest, 2*math.Pi) {
			b.Most = 1
		}
		if a.meets(crest+math.Pi, 2*math.Pi) {
			b.Least = -1
		}
	case "tan":
		if a.meets(math.Pi/2, math.Pi) {
			b = unbounded()
		}
	case "abs", "cosh", "sech":
		if a.surrounds(0) {
			b = spanning(b.Least, b.Most, f(0))
		}
		b.Broken = name == "abs" && a.Least < 0 && a.Most >= 0
	case "floor", "ceil", "round":
		b.Broken = b.Least < b.Most
	}
	return b.brokenIf(a.Broken)
}

func encloseBinary(name string, a, b Bounds) Bounds {
	corners := func(f function) Bounds {
		return spanning(f(a.Least, b.Least), f(a.Least, b.Most), f(a.Most, b.Least), f(a.Most, b.Most))
	}
	switch name {
	case "+":
		return spanning(a.Least+b.Least, a.Most+b.Most)
	case "-":
		return spanning(a.Least-b.Most, a.Most-b.Least)
	case "*":
		return corners(func(x, y float64) float64 { return x * y })
	case "/":
		if b.Least < 0 && b.Most >= 0 {
			return unbounded()
		}
		return corners(func(x, y float64) float64 { return x / y })
	case "min", "max":
		return corners(binaryFunctions[name]).brokenIf(a.Least < b.Most && b.Least <= a.Most)
	case "hypot":
		a, b = encloseUnary("abs", a), encloseUnary("abs", b)
		return corners(math.Hypot).brokenIf(a.Least == 0 && b.Least == 0 && (a.Broken || b.Broken))
	case "atan2":
		if a.Least < 0 && a.Most >= 0 && b.Least <= 0 || a.Least == 0 && b.Least < 0 && b.Most >= 0 {
			return Bounds{-math.Pi, math.Pi, true}
		}
		return corners(math.Atan2)
	}
	power := corners(math.Pow)
	switch {
	case a.Least < 0 && b.Least < b.Most:
		return spanning(math.NaN())
	case a.surrounds(0) && b.Least < 0:
		return unbounded()
	case a.surrounds(0):
		return spanning(power.Least, power.Most, math.Pow(0, b.Least))
	}
	return power
}
