package buffer

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// preferHugePages asks for huge pages under a large array. A strided read otherwise misses the TLB on every row.
func preferHugePages(x []float64) {
	const hugePage = 2 << 20
	if bytes := View[byte](x); len(bytes) >= 2*hugePage {
		skip := int(-uintptr(unsafe.Pointer(&bytes[0])) % uintptr(os.Getpagesize()))
		_ = unix.Madvise(bytes[skip:len(bytes)-os.Getpagesize()], unix.MADV_HUGEPAGE) // only advice
	}
}
