//go:build !linux

package buffer

func preferHugePages([]float64) {}
