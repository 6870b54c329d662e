package nodal

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"dropflow/kernels"
)

// source draws the inputs of a routine.
type source struct{ *rand.Rand }

func (s source) real() float64       { return 2*s.Float64() - 1 }
func (s source) complex() complex128 { return complex(s.real(), s.real()) }
func (s source) reals() *Reals       { return (*Reals)(draw(Nodes, s.real)) }
func (s source) vectors() *Vectors   { return (*Vectors)(draw(Nodes, s.complex)) }
func (s source) matrix() *Matrix     { return (*Matrix)(draw(Nodes, func() Reals { return *s.reals() })) }
func (s source) rows(n int) []Vectors {
	return draw(n, func() Vectors { return *s.vectors() })
}

func draw[T any](n int, one func() T) []T {
	values := make([]T, n)
	for k := range values {
		values[k] = one()
	}
	return values
}

func widened(values *Reals) (result []complex128) {
	for _, x := range values {
		result = append(result, complex(x, 0))
	}
	return result
}

var cases = map[string]func(r Routines, s source) []complex128{
	"AddScaled": func(r Routines, s source) []complex128 {
		dst := s.vectors()
		r.AddScaled(dst, s.reals(), s.vectors())
		return dst[:]
	},
	"AddProduct": func(r Routines, s source) []complex128 {
		dst := s.vectors()
		r.AddProduct(dst, s.matrix(), s.vectors())
		return dst[:]
	},
	"RealProduct": func(r Routines, s source) []complex128 {
		dst := s.reals()
		r.RealProduct(dst, s.matrix(), s.reals())
		return widened(dst)
	},
	"Combine": func(r Routines, s source) []complex128 {
		return []complex128{r.Combine(s.reals(), s.vectors())}
	},
	"Poles": func(r Routines, s source) []complex128 {
		t := complex(s.real(), math.Copysign(0.5+s.Float64(), s.real()))
		simple, mirrored, double := r.DoublePoles(s.reals(), s.reals(), s.vectors(), t)
		return []complex128{simple, mirrored, double / 4, r.SimplePoles(s.reals(), s.reals(), s.reals(), s.vectors(), t)}
	},
	"Nearest": func(r Routines, s source) []complex128 {
		points := s.vectors()
		return []complex128{points[r.Nearest(points, s.complex())], points[r.Nearest(points, points[s.IntN(Nodes)])]}
	},
	"Fold": func(r Routines, s source) (result []complex128) {
		folded, table := s.rows(1+s.IntN(6)), s.rows(1+s.IntN(20))
		r.Fold(folded, table, draw(2*len(table)-1+s.IntN(3), s.complex))
		for k := range folded {
			result = append(result, folded[k][:]...)
		}
		return result
	},
	"Unfold": func(r Routines, s source) []complex128 {
		folded, table := s.rows(1+s.IntN(6)), s.rows(1+s.IntN(20))
		modes := draw(2*len(table)-1+s.IntN(3), s.complex)
		r.Unfold(modes, table, folded)
		return modes
	},
	"At": func(r Routines, s source) []complex128 {
		value, first, second := r.At(s.vectors(), s.real())
		return []complex128{value, first / Nodes, second / (Nodes * Nodes)}
	},
	"AtComplex": func(r Routines, s source) []complex128 {
		value, first := r.AtComplex(s.vectors(), 0.7*s.complex())
		return []complex128{value, first / Nodes}
	},
	"Trace": func(r Routines, s source) (result []complex128) {
		var trace Trace
		r.Trace(&trace, s.vectors(), s.reals())
		for j := range Nodes {
			value, first, second := trace.At(j)
			result = append(result, value, first/Nodes, second/(Nodes*Nodes))
		}
		return result
	},
	"Moments": func(r Routines, s source) []complex128 {
		dst := s.reals()
		r.Moments(dst, s.reals(), s.reals())
		return widened(dst)
	},
}

func vectorRoutines(t *testing.T) Routines {
	if !slices.Contains(kernels.Available(), kernels.AVX2) {
		t.Skip("this CPU lacks AVX2")
	}
	return For(kernels.AVX2)
}

func TestVectorRoutinesEqualTheirTwins(t *testing.T) {
	vector := vectorRoutines(t)
	for name, run := range cases {
		for seed := range uint64(200) {
			got, want := run(vector, source{rand.New(rand.NewPCG(seed, 1))}), run(Routines{}, source{rand.New(rand.NewPCG(seed, 1))})
			for k := range want {
				if !(cmplx.Abs(got[k]-want[k]) < 1e-14) {
					t.Fatalf("%s, seed %d: result %d is %v, want %v", name, seed, k, got[k], want[k])
				}
			}
		}
	}
}

func TestLogAndExpKeepTheirDigitsOverTheWholeRange(t *testing.T) {
	vector, s := vectorRoutines(t), source{rand.New(rand.NewPCG(1, 2))}
	check := func(name string, function func(Routines, *Reals), x Reals) Reals {
		got, want := x, x
		function(vector, &got)
		function(Routines{}, &want)
		for j := range want {
			if !(math.Abs(got[j]-want[j]) <= 1e-15*math.Abs(want[j])) {
				t.Fatalf("%s(%v) is %v, want %v", name, x[j], got[j], want[j])
			}
		}
		return want
	}
	for _, size := range []float64{0, 1e-9, 0.4, 3, 40, 700} {
		for range 200 {
			x := Reals(draw(Nodes, func() float64 { return size * s.real() }))
			check("Log", Routines.Log, check("Exp", Routines.Exp, x))
		}
	}
}

func TestOnlyThePortableLevelAvoidsTheVectorRoutines(t *testing.T) {
	available := kernels.Available()
	for _, level := range available {
		if For(level).avx2 != (level != kernels.Portable) {
			t.Errorf("%v chose %+v", level, For(level))
		}
	}
	if For(kernels.Auto) != For(slices.Max(available)) {
		t.Errorf("auto chose %+v of %v", For(kernels.Auto), available)
	}
}
