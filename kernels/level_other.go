//go:build !amd64

package kernels

func runnable() []*routines { return []*routines{portableRoutines()} }
