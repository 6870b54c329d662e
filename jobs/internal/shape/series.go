package shape

import (
	"math"
	"math/bits"
	"math/cmplx"

	"dropflow/internal/geometry/curve"
)

const epsilon = 0x1p-52

// modeNumber returns |k| for entry j among n coefficients.
func modeNumber(j, n int) int { return min(j, n-j) }

// samplesFor returns the least power of two of samples that holds a series, and from which a
// [curve.Interpolant], whose error in mode k is 4e-8 (2k/n)¹⁶, returns it to rounding.
func samplesFor(coefficients []complex128) int {
	n, size := fewestSamples, curve.Largest(coefficients)
	for j, c := range coefficients {
		k := modeNumber(j, len(coefficients))
		for c != 0 && (2*k >= n || 4e-8*math.Pow(2*float64(k)/float64(n), 16)*curve.Abs(c) > 8*epsilon*size) {
			n *= 2
		}
	}
	return n
}

// tail returns the root mean square of the modes from the given one up.
func tail(coefficients []complex128, from int) float64 {
	sum := 0.0
	for j, c := range coefficients {
		if modeNumber(j, len(coefficients)) >= from {
			sum += curve.Dot(c, c)
		}
	}
	return math.Sqrt(sum)
}

// truncate zeroes as many of the highest modes as changes the function by at most the given RMS.
func truncate(coefficients []complex128, allowed float64) {
	n, dropped := len(coefficients), 0.0
	for k := n / 2; k > 0; k-- {
		if dropped += curve.Dot(coefficients[k], coefficients[k]) + curve.Dot(coefficients[n-k], coefficients[n-k]); dropped > allowed*allowed {
			return
		}
		coefficients[k], coefficients[n-k] = 0, 0
	}
}

// denoise zeroes the modes that are no larger than the floor, or than those near the end of the series.
func denoise(coefficients []complex128, floor float64) {
	n := len(coefficients)
	for _, c := range coefficients[n*15/32 : n*17/32+1] {
		floor = max(floor, 2*curve.Abs(c))
	}
	for j := 1; j < n; j++ {
		if curve.Abs(coefficients[j]) <= floor {
			coefficients[j] = 0
		}
	}
}

// shifted returns a series' values at its samples' parameters plus the given angle.
func shifted(w *curve.Workspace, coefficients []complex128, angle float64) []complex128 {
	modes := make([]complex128, len(coefficients))
	for j, c := range coefficients {
		modes[j] = c * cmplx.Rect(1, angle*float64(curve.Wavenumber(j, len(modes))))
	}
	return w.Samples(modes, len(modes), 0)
}

func powerOfTwo(atLeast int) int { return 1 << bits.Len(uint(max(atLeast, fewestSamples)-1)) }
