package kernels

import "github.com/klauspost/cpuid/v2"

func vectorLevels() []Level {
	switch {
	case !cpuid.CPU.Supports(cpuid.AVX, cpuid.AVX2, cpuid.FMA3):
		return nil
	case !cpuid.CPU.Supports(cpuid.AVX512F, cpuid.AVX512DQ, cpuid.AVX512VL):
		return []Level{AVX2}
	}
	return []Level{AVX2, AVX512}
}

func vectorRoutines(level Level) *routines {
	if level == AVX2 {
		return routinesAVX2()
	}
	return routinesAVX512()
}
