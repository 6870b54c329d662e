// Package fft binds FFTW, and builds on it the two-dimensional transform distributed over ranks.
//
// Transforms are unscaled, and forward means exp(−ikx). All plans are made with FFTW_ESTIMATE:
// planning is then instant and, unlike measured planning, gives the same bits in every run.
// A plan may be used from several goroutines at once, on different arrays.
package fft

/*
#cgo pkg-config: fftw3
#cgo LDFLAGS: -lfftw3_threads
#cgo nocallback fftw_execute_dft
#cgo nocallback fftw_execute_dft_r2c
#cgo nocallback fftw_execute_dft_c2r
#include <fftw3.h>

static const char *version(void) { return fftw_version; }
*/
import "C"

import (
	"math"
	"runtime"
	"time"
	"unsafe"

	"dropflow/internal/numerics/buffer"
)

func init() { C.fftw_make_planner_thread_safe() }

// Version returns FFTW's own version string.
func Version() string { return C.GoString(C.version()) }

// Strides say where a batch of transforms lies in an array: element j of transform b is at j·Stride + b·Distance.
type Strides struct{ Stride, Distance int }

func (l Strides) span(n, batch int) int { return (n-1)*l.Stride + (batch-1)*l.Distance + 1 }

// Direction is the sign of the exponent.
type Direction int

// The two directions.
const (
	Forward  Direction = -1
	Backward Direction = 1
)

// Complex is a batch of complex transforms from one array to another.
type Complex struct {
	plan             C.fftw_plan
	srcSpan, dstSpan int
}

// NewComplex plans batch transforms of length n.
func NewComplex(n, batch int, direction Direction, dst, src Strides) *Complex {
	t := &Complex{srcSpan: src.span(n, batch), dstSpan: dst.span(n, batch)}
	in, out, length := make([]complex128, t.srcSpan), make([]complex128, t.dstSpan), C.int(n)
	t.plan = C.fftw_plan_many_dft(1, &length, C.int(batch),
		complexes(in), nil, C.int(src.Stride), C.int(src.Distance),
		complexes(out), nil, C.int(dst.Stride), C.int(dst.Distance), C.int(direction), C.FFTW_ESTIMATE)
	runtime.AddCleanup(t, destroy, t.plan)
	return t
}

// Transform writes the transform of src, which is unchanged, to dst. They must not overlap.
func (t *Complex) Transform(dst, src []complex128) {
	C.fftw_execute_dft(t.plan, complexes(src[:t.srcSpan]), complexes(dst[:t.dstSpan]))
	runtime.KeepAlive(t)
}

// Real is a batch of transforms between n reals and their n/2 + 1 modes.
type Real struct {
	forward, backward  C.fftw_plan
	realSpan, modeSpan int
}

// NewReal plans batch transforms of length n, whose rows lie the given numbers of elements apart.
func NewReal(n, batch, realDistance, modeDistance int) *Real {
	t := &Real{realSpan: (batch-1)*realDistance + n, modeSpan: (batch-1)*modeDistance + n/2 + 1}
	values, modes, length := buffer.Floats(make([]complex128, t.realSpan/2+1)), make([]complex128, t.modeSpan), C.int(n)
	t.forward = C.fftw_plan_many_dft_r2c(1, &length, C.int(batch),
		reals(values), nil, 1, C.int(realDistance), complexes(modes), nil, 1, C.int(modeDistance), C.FFTW_ESTIMATE|C.FFTW_DESTROY_INPUT)
	t.backward = C.fftw_plan_many_dft_c2r(1, &length, C.int(batch),
		complexes(modes), nil, 1, C.int(modeDistance), reals(values), nil, 1, C.int(realDistance), C.FFTW_ESTIMATE)
	runtime.AddCleanup(t, destroy, t.forward)
	runtime.AddCleanup(t, destroy, t.backward)
	return t
}

// Forward writes the modes of values, which it destroys.
func (t *Real) Forward(modes []complex128, values []float64) {
	C.fftw_execute_dft_r2c(t.forward, reals(values[:t.realSpan]), complexes(modes[:t.modeSpan]))
	runtime.KeepAlive(t)
}

// Backward writes the values of modes, which it destroys.
func (t *Real) Backward(values []float64, modes []complex128) {
	C.fftw_execute_dft_c2r(t.backward, complexes(modes[:t.modeSpan]), reals(values[:t.realSpan]))
	runtime.KeepAlive(t)
}

func destroy(plan C.fftw_plan) { C.fftw_destroy_plan(plan) }

func complexes(z []complex128) *C.fftw_complex {
	return (*C.fftw_complex)(unsafe.Pointer(reals(buffer.Floats(z))))
}

// reals checks the 16-byte alignment that every plan was made for.
func reals(x []float64) *C.double {
	if uintptr(unsafe.Pointer(&x[0]))%16 != 0 {
		panic("fft: array not aligned to 16 bytes")
	}
	return (*C.double)(unsafe.Pointer(&x[0]))
}

// Yardstick returns the least time of one measured 1024 × 1024 real transform on one core: the unit Y
// that carries a speed from one machine to another.
// A busy machine can mislead the planner, which would flatter every figure, so it gets several tries.
func Yardstick() time.Duration { return min(timePlan(), timePlan(), timePlan(), timePlan()) }

func timePlan() time.Duration {
	const side, repeats = 1024, 40
	values, modes := buffer.Floats(make([]complex128, side*side/2)), make([]complex128, side*(side/2+1))
	plan := C.fftw_plan_dft_r2c_2d(side, side, reals(values), complexes(modes), C.FFTW_MEASURE)
	defer C.fftw_forget_wisdom() // kept wisdom would change later plans, and so the bits of their results
	defer destroy(plan)
	for i := range values {
		values[i] = float64(i % 17)
	}
	least := time.Duration(math.MaxInt64)
	for range repeats {
		start := time.Now()
		C.fftw_execute_dft_r2c(plan, reals(values), complexes(modes))
		least = min(least, time.Since(start))
	}
	return least
}
