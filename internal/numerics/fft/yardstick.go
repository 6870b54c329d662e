package fft

/*
#include <fftw3.h>
*/
import "C"

import (
	"math"
	"time"

	"dropflow/internal/numerics/buffer"
)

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
