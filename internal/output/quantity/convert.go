package quantity

import (
	"reflect"
	"slices"
)

// Fill sets each field of the struct that target points to by its tag `saved`. That is a quantity's path, or a fact that
// holds: "surfactant", or the kind of domain. A quantity of the solids fills a slice.
func (s *Summary) Fill(target any) {
	facts := map[string]any{StopReasonPath: s.StopReason, "surfactant": s.Surfactant, string(s.Domain): true}
	table := slices.Concat(s.System, s.PerSolid)
	for field, v := range reflect.ValueOf(target).Elem().Fields() {
		tag := field.Tag.Get("saved")
		if fact, holds := facts[tag]; holds {
			v.Set(reflect.ValueOf(fact))
		} else {
			unflatten(v, table.Numbers(tag))
		}
	}
}

// Structs returns a T for each row of a table, whose fields are tagged as for [Summary.Fill].
func Structs[T any](t Table) []T {
	rows := make([]T, t.Rows())
	for field := range reflect.TypeFor[T]().Fields() {
		numbers := t.Numbers(field.Tag.Get("saved"))
		for k := range rows {
			numbers = unflatten(reflect.ValueOf(&rows[k]).Elem().FieldByIndex(field.Index), numbers)
		}
	}
	return rows
}

// flatten appends the numbers in a real, complex or whole number, or in arrays of and pointers to those.
func flatten(numbers []float64, v reflect.Value) []float64 {
	switch v = reflect.Indirect(v); {
	case v.CanFloat():
		return append(numbers, v.Float())
	case v.CanInt():
		return append(numbers, float64(v.Int()))
	case v.CanComplex():
		return append(numbers, real(v.Complex()), imag(v.Complex()))
	}
	for i := range v.Len() {
		numbers = flatten(numbers, v.Index(i))
	}
	return numbers
}

func assign(pointer any, numbers []float64) { unflatten(reflect.ValueOf(pointer).Elem(), numbers) }

// unflatten undoes flatten, and returns the numbers that are left. A slice takes all. Components for
// which there is no number stay 0.
func unflatten(v reflect.Value, numbers []float64) []float64 {
	switch {
	case len(numbers) == 0:
	case v.CanFloat():
		v.SetFloat(numbers[0])
		numbers = numbers[1:]
	case v.CanInt():
		v.SetInt(int64(numbers[0]))
		numbers = numbers[1:]
	case v.CanComplex():
		var parts [2]float64
		numbers = numbers[copy(parts[:], numbers):]
		v.SetComplex(complex(parts[0], parts[1]))
	case v.Kind() == reflect.Array:
		for i := range v.Len() {
			numbers = unflatten(v.Index(i), numbers)
		}
	default:
		for i := 0; len(numbers) > 0; i++ {
			v.Grow(1)
			v.SetLen(i + 1)
			numbers = unflatten(v.Index(i), numbers)
		}
	}
	return numbers
}
