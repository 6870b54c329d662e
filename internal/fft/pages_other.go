//go:build !linux

package fft

func preferHugePages([]float64) {}
