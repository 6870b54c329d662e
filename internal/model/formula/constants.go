package formula

import (
	"errors"
	"math"
	"slices"
)

// Constants are numbers that expressions may name.
type Constants map[string]float64

// value looks a name up among these and the built-in ones.
func (constants Constants) value(name string) (value float64, known bool) {
	switch name {
	case "pi":
		return math.Pi, true
	case "e":
		return math.E, true
	case "inf":
		return math.Inf(1), true
	}
	value, known = constants[name]
	return value, known
}

// CheckName returns why a constant cannot have a name, or nil.
func CheckName(name string) error {
	_, builtIn := Constants{}.value(name)
	if builtIn || slices.Contains([]string{"t", "x", "y", "s"}, name) || unaryFunctions[name] != nil || binaryFunctions[name] != nil {
		return errors.New("this name has a meaning in expressions already; choose another")
	}
	f, err := Constants{name: 1}.Parse(name)
	if err != nil || len(f.Uses) == 0 {
		return errors.New("a name is a letter and then letters, digits or _, and is no word of logic such as in, or, not, if or true")
	}
	return nil
}
