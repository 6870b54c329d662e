package quantity

import (
	"path"
	"reflect"
	"strings"
)

// Fill sets the fields of the struct that target points to from the quantities that they are named after:
// DropCount from /drop_count, and Forces from /solids/force. The struct must have the fields Channel,
// Surfactant and StopReason, and need have no other.
func (s *Summary) Fill(target any) {
	for name, value := range map[string]any{"Channel": s.Channel, "Surfactant": s.Surfactant, "StopReason": s.StopReason} {
		reflect.ValueOf(target).Elem().FieldByName(name).Set(reflect.ValueOf(value))
	}
	for name, value := range map[string]bool{"Sheared": s.Sheared, "Unbounded": s.Unbounded} {
		if field := reflect.ValueOf(target).Elem().FieldByName(name); field.IsValid() {
			field.SetBool(value)
		}
	}
	s.System.Fill(target, 0)
	for _, q := range s.PerSolid {
		setField(target, q.Path+"s", q.Numbers)
	}
}

// Fill is like [Summary.Fill], for one row.
func (t Table) Fill(target any, row int) {
	for _, q := range t {
		setField(target, q.Path, q.row(row))
	}
}

func setField(target any, namesake string, numbers []float64) {
	wanted := strings.ReplaceAll(path.Base(namesake), "_", "")
	field := reflect.ValueOf(target).Elem().FieldByNameFunc(func(name string) bool { return strings.EqualFold(name, wanted) })
	if field.IsValid() {
		unflatten(field, numbers)
	}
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
