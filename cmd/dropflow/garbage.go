package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// boundGarbage keeps the garbage of a large job to a twelfth of its live heap, where Go would allow
// as much again, and lets a small job collect less often. With GOGC set, Go's rule holds.
func boundGarbage() {
	if os.Getenv("GOGC") == "" {
		paceCollector(0)
	}
}

// paceCollector sets the pace from the live heap, and from what that was after the collection before.
func paceCollector(before uint64) {
	const allowance = 16 << 20 // bytes of garbage that are no concern
	const most = 400           // per cent
	sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(sample)
	live, least := sample[0].Value.Uint64(), uint64(8)
	if live > before+before/16 { // while the heap grows, collecting often finds nothing and stalls the threads
		least = 25
	}
	debug.SetGCPercent(int(min(max(100*allowance/(live+1), least), most)))
	// The next collection frees this object, and so calls again.
	runtime.AddCleanup(new(*byte), paceCollector, live)
}
