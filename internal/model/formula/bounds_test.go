package formula

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestBoundsHoldEveryValueAndShrink(t *testing.T) {
	texts := []string{"t^2", "t^3", "t^-2", "2^t", "1/t", "-t*k", "t - t/k"}
	for name := range unaryFunctions {
		texts = append(texts, name+"(t)")
	}
	for name := range binaryFunctions {
		texts = append(texts, name+"(t, 1 - t)", name+"(0.5, t)", name+"(t, -1)")
	}
	random := rand.New(rand.NewPCG(1, 2))
	for _, text := range texts {
		f, err := Constants{"k": 3}.Parse(text, "t")
		if err != nil {
			t.Fatal(err)
		}
		for range 300 {
			from, width := 8*random.Float64()-4, 4*random.Float64()
			at := from + width*random.Float64()
			b, value := f.Over(from, from+width), f.At(at, 0)
			if value < b.Least || value > b.Most || math.IsNaN(value) && b.Most-b.Least < math.Inf(1) {
				t.Fatalf("%s is %g at %g, but is bounded by %v from %g to %g", text, value, at, b, from, from+width)
			}
			if b = f.Over(at, at+1e-12); b.Most-b.Least > 1e-6*(1+math.Abs(value)) || b.Broken && !math.IsNaN(value) {
				t.Fatalf("%s has the bounds %v at %g", text, b, at)
			}
		}
	}
}
