//go:build !nompi

package parallel

/*
#cgo linux LDFLAGS: -ldl
#define _GNU_SOURCE
#include <dlfcn.h>
#include <signal.h>
#include <stdlib.h>

// UCX reads this variable as it is loaded. If that has happened already, it would only warn of it, on standard output.
static void quieten_ucx(void) {
	if (dlsym(RTLD_DEFAULT, "ucs_global_opts") == NULL) setenv("UCX_DEBUG_SIGNO", "0", 0);
}
*/
import "C"

import "syscall"

// keepingSignals calls start, and then takes back the signals that stop a run or that Go turns into
// panics. The network libraries that MPI loads (UCX, PSM) put their own handlers on these, which
// swallow the signal or run on a goroutine's small stack.
func keepingSignals(start func()) {
	signals := []syscall.Signal{
		syscall.SIGHUP, syscall.SIGINT, syscall.SIGTERM, syscall.SIGUSR1,
		syscall.SIGSEGV, syscall.SIGBUS, syscall.SIGFPE, syscall.SIGILL, syscall.SIGABRT,
	}
	handlers := make([]C.struct_sigaction, len(signals))
	for i, signal := range signals {
		C.sigaction(C.int(signal), nil, &handlers[i])
	}
	C.quieten_ucx() // so that a SIGHUP is not lost while MPI starts, which can take minutes
	start()
	for i, signal := range signals {
		C.sigaction(C.int(signal), &handlers[i], nil)
	}
}
