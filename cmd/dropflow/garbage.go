package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// boundGarbage keeps the garbage of a large job to a twelfth of its live heap, where Go would allow
// as much again. A small job, which would only be slowed, keeps Go's rule, and so does one with GOGC set.
func boundGarbage() {
	const allowance = 16 << 20 // bytes of garbage that are no concern
	if os.Getenv("GOGC") != "" {
		return
	}
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(int(min(max(100*allowance/(live[0].Value.Uint64()+1), 8), 100)))
	// The next collection frees this object, and so calls again.
	runtime.AddCleanup(new(*byte), func(struct{}) { boundGarbage() }, struct{}{})
}
