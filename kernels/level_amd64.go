package kernels

import "github.com/klauspost/cpuid/v2"

// runnable returns the routines of the levels that this CPU can run, slowest first.
func runnable() []*routines {
	all := []*routines{portableRoutines(), routinesAVX2(), routinesAVX512()}
	switch {
	case !cpuid.CPU.Supports(cpuid.AVX, cpuid.AVX2, cpuid.FMA3):
		return all[:1]
	case !cpuid.CPU.Supports(cpuid.AVX512F, cpuid.AVX512DQ, cpuid.AVX512VL):
		return all[:2]
	}
	return all
}
