package fft

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"dropflow/kernels"
	"dropflow/parallel"
)

// mode returns one term of the discrete Fourier transform, by its definition.
func mode(n, k int, direction Direction, value func(j int) complex128) (sum complex128) {
	for j := range n {
		sum += value(j) * cmplx.Rect(1, float64(direction)*2*math.Pi*float64(j*k)/float64(n))
	}
	return sum
}

func wantNear(t *testing.T, what string, got, want complex128) {
	t.Helper()
	if !(cmplx.Abs(got-want) < 1e-11) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func TestComplexBatchFollowsItsStrides(t *testing.T) {
	const n, batch = 15, 3
	random := rand.New(rand.NewPCG(1, 2))
	src, dst := make([]complex128, n*batch), make([]complex128, n*batch)
	for j := range src {
		src[j] = complex(random.NormFloat64(), random.NormFloat64())
	}
	for _, direction := range []Direction{Forward, Backward} {
		NewComplex(n, batch, direction, Strides{Stride: 1, Distance: n}, Strides{Stride: batch, Distance: 1}).Transform(dst, src)
		for i, got := range dst {
			wantNear(t, "a mode", got, mode(n, i%n, direction, func(j int) complex128 { return src[j*batch+i/n] }))
		}
	}
}

func TestRealBatchThereAndBack(t *testing.T) {
	const n, half, batch = 20, 11, 2
	values, modes := make([]float64, n*batch), make([]complex128, half*batch)
	for j := range values {
		values[j] = math.Sin(float64(j * j))
	}
	plan, back := NewReal(n, batch, n, half), slices.Clone(values)
	plan.Forward(modes, back)
	for i, got := range modes {
		wantNear(t, "a mode", got, mode(n, i%half, Forward, func(j int) complex128 { return complex(values[i/half*n+j], 0) }))
	}
	plan.Backward(back, modes)
	for j := range values {
		wantNear(t, "a value", complex(back[j]/n, 0), complex(values[j], 0))
	}
}

// Multiplying by a phase shifts the sum of the ranks' patches, which overlap and wrap here.
func TestConvolutionShiftsTheSumOfThePatches(t *testing.T) {
	const rows, columns, patch = 24, 8, 14
	value := func(row, column, plane int) float64 { // it has no mode at the Nyquist frequency in y
		return math.Sin(float64(row*row+plane)) * (1 + math.Cos(2*math.Pi*3*float64(column)/columns+float64(row)))
	}
	shift := func(line *Line) {
		for i := range line.Modes[0] {
			phase := cmplx.Rect(1, 2*math.Pi*(float64(line.First+i*line.Step)/rows+2*float64(line.Ky)/columns))
			line.Modes[0][i], line.Modes[1][i] = phase*line.Modes[3][i], phase*line.Modes[4][i]
		}
	}
	for _, c := range []struct{ ranks, split int }{{1, 1}, {2, 1}, {2, 2}, {3, 4}} {
		var bounds []Patch
		var covers [rows]float64
		for r := range c.ranks {
			// The columns of several ranks start before the period, and cover a part of it twice.
			bounds = append(bounds, Patch{[2]int{r*rows/c.ranks - 3, r*rows/c.ranks - 3 + patch}, [2]int{0, columns}})
			if c.ranks > 1 {
				bounds[r].Columns = [2]int{-3 - r, 2*columns - 3 - r}
			}
			for row := bounds[r].Rows[0]; row < bounds[r].Rows[1]; row++ {
				covers[(row+rows)%rows] += float64(bounds[r].width() / columns)
			}
		}
		err := parallel.InProcess(c.ranks, func(comm *parallel.Comm) error {
			grid, own := kernels.NewGrid(columns, 4), bounds[comm.Rank()].Rows
			first, width := bounds[comm.Rank()].Columns[0], bounds[comm.Rank()].width()
			convolution := NewConvolution(Shape{rows, columns, columns / 2, c.split}, grid, comm, parallel.NewTeam(2), shift)
			convolution.SetPatches(bounds)
			for row := own[0]; row < own[1]; row++ {
				for plane := range Fields {
					grid.Clear(row, row+1, plane, 1)
					for column := range width {
						grid.Planes(row, plane)[column] = value((row+rows)%rows, first+column, plane)
					}
				}
			}
			convolution.Apply(Planes{0, Fields})
			for row := own[0]; row < own[1]; row++ {
				for i := range 2 * width {
					from := (row + 1 + rows) % rows
					got := grid.Planes(row, i/width)[i%width] / (rows * columns)
					wantNear(t, "a node", complex(got, 0), complex(covers[from]*value(from, first+i%width+2, 3+i/width), 0))
				}
			}
			return nil
		})
		if err != nil || t.Failed() {
			t.Fatalf("with %+v: %v", c, err)
		}
	}
}
