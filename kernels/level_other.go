//go:build !amd64

package kernels

func vectorLevels() []Level { return nil }

func vectorRoutines(Level) *routines { return portableRoutines() }
