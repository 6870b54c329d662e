package document

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"dropflow/internal/model/formula"
)

// Numbers stay within these sizes, so that their eighth powers neither overflow nor vanish.
const (
	Largest  = 1e30
	Smallest = 1e-30
)

// Range is the values that a number may take.
type Range struct {
	Least, Most float64
	Words       string // completes "must be …"
}

// Anything is the range of every finite number.
func Anything() Range { return Range{-Largest, Largest, "between -1e30 and 1e30"} }

// Positive is the range of numbers above zero.
func Positive() Range { return Range{Smallest, Largest, "positive (1e-30 to 1e30)"} }

// NotNegative is the range of zero and the numbers above it.
func NotNegative() Range { return Range{0, Largest, "zero or positive (at most 1e30)"} }

// Fraction is the range between 0 and 1, without them.
func Fraction() Range { return Range{1e-300, 1 - 0x1p-53, "above 0 and below 1"} }

// Real returns a key's number, the fallback if it is missing, or NaN if it is at fault.
// As every comparison with NaN is false, one fault leads to no others.
func (t Table) Real(key string, fallback float64, allowed Range) float64 {
	if !t.Has(key) {
		return fallback
	}
	return t.real(key, t.values[key], allowed)
}

// Required is Real for a key that has no default.
func (t Table) Required(key string, allowed Range) float64 {
	t.Require(key)
	return t.Real(key, math.NaN(), allowed)
}

// Whole is Real for a whole number from 0 to most.
func (t Table) Whole(key string, fallback, most float64) float64 {
	value := t.Real(key, fallback, NotNegative())
	switch {
	case value > most:
		t.Fault(key, "%g is beyond the limit of %g", value, most)
	case value > math.Floor(value):
		t.Fault(key, "must be a whole number; found %g", value)
	default:
		return value
	}
	return math.NaN()
}

// Bits returns a key's integer, all 64 bits of it, or 0 if it is missing.
func (t Table) Bits(key string) uint64 {
	if value, ok := t.values[key].(int64); ok {
		return uint64(value)
	}
	return uint64(t.Whole(key, 0, 1<<53))
}

// Pair returns a key's two numbers as x + iy: 0 if it is missing, NaN if it is at fault.
func (t Table) Pair(key string, allowed Range) complex128 {
	if !t.Has(key) {
		return 0
	}
	if list := t.two(key, "two numbers in brackets"); list != nil {
		if z := complex(t.real(key, list[0], allowed), t.real(key, list[1], allowed)); !cmplx.IsNaN(z) {
			return z
		}
	}
	return cmplx.NaN()
}

// Pairs returns a key's two pairs, or NaN. A fault says what was expected.
func (t Table) Pairs(key, expected string) (first, second complex128) {
	if two := t.Two(key, expected); two.Given() {
		return two.Pair("0", Anything()), two.Pair("1", Anything())
	}
	return cmplx.NaN(), cmplx.NaN()
}

// Formula returns a key's number or expression in the given variables, or nil if it is at fault.
func (t Table) Formula(key string, variables ...string) *formula.Formula {
	if !t.Require(key) {
		return nil
	}
	f := t.formula(key, t.values[key], variables)
	if f != nil && f.Constant && math.IsNaN(t.real(key, t.values[key], Anything())) {
		return nil
	}
	return f
}

// Source returns a key's value as text, to tell whether two keys say the same.
func (t Table) Source(key string) string { return fmt.Sprint(t.values[key]) }

func (t Table) real(key string, value any, allowed Range) float64 {
	f := t.formula(key, value, nil)
	if f == nil {
		return math.NaN()
	}
	number := f.At(0, 0)
	if number >= allowed.Least && number <= allowed.Most {
		return number
	}
	found := fmt.Sprint(number)
	if _, isText := value.(string); isText {
		found = describe(value) + ", which is " + found
	}
	if math.IsNaN(number) || math.IsInf(number, 1) {
		t.Fault(key, "must be a finite number; found %s", found)
	} else {
		t.Fault(key, "must be %s; found %s", allowed.Words, found)
	}
	return math.NaN()
}

func (t Table) formula(key string, value any, variables []string) *formula.Formula {
	switch v := value.(type) {
	case int64:
		return formula.Number(float64(v))
	case float64:
		return formula.Number(v)
	case string:
		f, err := t.doc.constants.Parse(v, variables...)
		if err != nil {
			t.Fault(key, "bad expression %s: %v", describe(v), err)
			return nil
		}
		for _, constant := range f.Uses {
			if math.IsNaN(constant) {
				return nil // the constant has the fault
			}
		}
		return f
	}
	t.Fault(key, "expected a number, or an expression in quotes; found %s", describe(value))
	return nil
}

// Reals returns a key's list of from 1 to most numbers, or nil if it is at fault.
func (t Table) Reals(key string, most int) []float64 {
	list, _ := t.values[key].([]any)
	switch {
	case !t.Require(key):
		return nil
	case len(list) == 0 || len(list) > most:
		t.Fault(key, "expected from 1 to %d numbers in brackets; found %s", most, describe(t.values[key]))
		return nil
	}
	numbers := make([]float64, len(list))
	for i, value := range list {
		numbers[i] = t.real(key, value, Anything())
		if math.IsNaN(numbers[i]) {
			return nil
		}
	}
	return numbers
}

// Two returns a key's list of two as a table with the keys "0" and "1". It is not Given if that is at fault.
func (t Table) Two(key, expected string) Table {
	if list := t.two(key, expected); list != nil {
		return Table{t.PathOf(key), t.doc, map[string]any{"0": list[0], "1": list[1]}}
	}
	return Table{t.PathOf(key), t.doc, nil}
}

func (t Table) two(key, expected string) []any {
	if list, _ := t.values[key].([]any); len(list) == 2 {
		return list
	}
	t.Fault(key, "expected %s; found %s", expected, describe(t.values[key]))
	return nil
}

// Varies reports whether a key holds a table or an expression in t, or a list with such a thing in it.
func (t Table) Varies(key string) bool { return t.doc.varies(t.values[key]) }

func (d *Document) varies(value any) bool {
	switch v := value.(type) {
	case []any:
		return slices.ContainsFunc(v, d.varies)
	case map[string]any:
		return true
	case string:
		_, err := d.constants.Parse(v) // a faulty one counts too, so that its message offers t
		return err != nil
	}
	return false
}
