//go:build !nompi

package parallel

/*
#cgo !mpicc pkg-config: ompi-c
#include <mpi.h>
#include <stdlib.h>

// MPI's constants are pointers in one library and integers in another, so they stay on this side.
// Its default error handler ends the job, so no status needs checking.

static int join(int *rank, int *size) {
	int granted;
	MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &granted);
	MPI_Comm_rank(MPI_COMM_WORLD, rank);
	MPI_Comm_size(MPI_COMM_WORLD, size);
	return granted >= MPI_THREAD_FUNNELED;
}

static int sum_on_node(int *values, int n) {
	MPI_Comm node;
	int size;
	MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
	MPI_Comm_size(node, &size);
	MPI_Allreduce(MPI_IN_PLACE, values, n, MPI_INT, MPI_SUM, node);
	MPI_Comm_free(&node);
	return size;
}

static void reduce(double *values, int n, int maximum) {
	MPI_Allreduce(MPI_IN_PLACE, values, n, MPI_DOUBLE, maximum ? MPI_MAX : MPI_SUM, MPI_COMM_WORLD);
}

static void swap_counts(const int *out, int *in) {
	MPI_Alltoall(out, 1, MPI_INT, in, 1, MPI_INT, MPI_COMM_WORLD);
}

static MPI_Request start_send(double *values, int n, int to) {
	MPI_Request request;
	MPI_Isend(values, n, MPI_DOUBLE, to, 0, MPI_COMM_WORLD, &request);
	return request;
}

static MPI_Request start_receive(double *values, int n, int from) {
	MPI_Request request;
	MPI_Irecv(values, n, MPI_DOUBLE, from, 0, MPI_COMM_WORLD, &request);
	return request;
}

static void wait_for(MPI_Request request) { MPI_Wait(&request, MPI_STATUS_IGNORE); }

static void abort_all(int status) { MPI_Abort(MPI_COMM_WORLD, status); }

static void exit_if_joined(int status) {
	int joined;
	MPI_Initialized(&joined);
	if (joined) exit(status);
}
*/
import "C"

import (
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"
	"unsafe"
)

// Version returns the name and version of the MPI library, or "none" in a build without one.
func Version() string {
	var length C.int
	text := make([]C.char, C.MPI_MAX_LIBRARY_VERSION_STRING+1)
	C.MPI_Get_library_version(&text[0], &length)
	line, _, _ := strings.Cut(C.GoString(&text[0]), "\n")
	name, _, _ := strings.Cut(line, ",")
	return strings.Join(strings.Fields(name), " ")
}

// Exit ends the process. After [Start], use it in place of os.Exit, which skips C's exit handlers:
// MPICH takes leave of its launcher in one, and without that the launcher kills the other ranks.
func Exit(status int) {
	C.exit_if_joined(C.int(status))
	os.Exit(status)
}

// joinRanks starts MPI on the calling goroutine's thread, which MPI then takes for the main one.
func joinRanks(from launcher) (*Comm, node, error) {
	runtime.LockOSThread()
	var rank, size C.int
	threaded := C.join(&rank, &size) != 0
	comm := &Comm{rank: int(rank), size: int(size), link: &mpiLink{}}
	err := from.agrees(comm, Version())
	if err == nil && !threaded {
		err = fmt.Errorf("%s was built without support for threads; load another MPI and rebuild dropflow", Version())
	}
	if err != nil {
		comm.Close()
		return nil, node{}, err
	}
	own := allowedCores()
	users := slices.Clone(own)
	ranks := int(C.sum_on_node(ints(users), C.int(len(users))))
	return comm, node{ranks: ranks, share: shareOfCores(own, users)}, nil
}

// agrees checks that MPI found the other ranks. Under a foreign launcher each believes itself alone.
func (l launcher) agrees(comm *Comm, library string) error {
	if comm.size == l.size || l.size == 0 && comm.rank == l.rank {
		return nil
	}
	return fmt.Errorf("%s started several ranks, but %s, which dropflow was built with, joined %d; "+
		"use that library's own mpirun, or srun with --mpi=pmix (Open MPI) or --mpi=pmi2 (MPICH)",
		l.name, library, comm.size)
}

type mpiLink struct {
	requests []C.MPI_Request
	pins     []runtime.Pinner // one to a request: a Pinner that holds many buffers allocates
	counts   []int32
	closed   bool
}

func (*mpiLink) reduce(op reduction, values []float64) {
	var maximum C.int
	if op == maxOf {
		maximum = 1
	}
	C.reduce(doubles(values), C.int(len(values)), maximum)
}

// swapCounts avoids MPI_IN_PLACE, which Open MPI serves by one pair of ranks after another.
func (l *mpiLink) swapCounts(counts []int32) {
	l.counts = append(l.counts[:0], counts...)
	C.swap_counts(ints(l.counts), ints(counts))
}

func (l *mpiLink) send(to int, values []float64) {
	l.requests = append(l.requests, C.start_send(l.pin(values), C.int(len(values)), C.int(to)))
}

func (l *mpiLink) receive(from int, values []float64) {
	l.requests = append(l.requests, C.start_receive(l.pin(values), C.int(len(values)), C.int(from)))
}

// pin lets MPI keep a pointer to the buffer of the next request.
func (l *mpiLink) pin(values []float64) *C.double {
	if len(l.pins) == len(l.requests) {
		l.pins = append(l.pins, runtime.Pinner{})
	}
	l.pins[len(l.requests)].Pin(&values[0])
	return doubles(values)
}

func (l *mpiLink) wait() {
	for i, request := range l.requests {
		C.wait_for(request)
		l.pins[i].Unpin()
	}
	l.requests = l.requests[:0]
}

func (l *mpiLink) close() {
	if !l.closed {
		l.closed = true
		C.MPI_Finalize()
	}
}

func (*mpiLink) abort(status int) { C.abort_all(C.int(status)) }

func doubles(values []float64) *C.double { return (*C.double)(unsafe.SliceData(values)) }

func ints(values []int32) *C.int { return (*C.int)(unsafe.SliceData(values)) }
