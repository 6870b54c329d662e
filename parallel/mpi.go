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

static void reduce(double *values, int n, _Bool maximum) {
	MPI_Allreduce(MPI_IN_PLACE, values, n, MPI_DOUBLE, maximum ? MPI_MAX : MPI_SUM, MPI_COMM_WORLD);
}

static void gather(double *values, int each) {
	MPI_Allgather(MPI_IN_PLACE, 0, MPI_DATATYPE_NULL, values, each, MPI_DOUBLE, MPI_COMM_WORLD);
}

static void swap_counts(const int *out, int *in) {
	MPI_Alltoall(out, 1, MPI_INT, in, 1, MPI_INT, MPI_COMM_WORLD);
}

static void broadcast(void *data, int bytes, int root) { MPI_Bcast(data, bytes, MPI_BYTE, root, MPI_COMM_WORLD); }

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
	"strings"
	"unsafe"

	"dropflow/internal/ranks/launch"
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

// joinRanks starts MPI on the calling goroutine's thread, which MPI then takes for the main one. It
// also returns the cores that fall to this rank.
func joinRanks(from launch.Launcher) (*Comm, float64, error) {
	runtime.LockOSThread()
	var rank, size C.int
	var threaded bool
	keepingSignals(func() { threaded = C.join(&rank, &size) != 0 })
	link := &mpiLink{size: int(size)}
	switch {
	case !from.Started(int(size)):
		link.close()
		return nil, 0, fmt.Errorf("%s started several ranks, but %s, which dropflow was built with, joined %d; "+
			"use that library's own mpirun, or srun with --mpi=pmix (Open MPI) or --mpi=pmi2 (MPICH), "+
			"or set %s=off to run each process by itself", from.Name, Version(), size, launch.Switch)
	case !threaded:
		link.close()
		return nil, 0, fmt.Errorf("%s was built without support for threads; load another MPI and rebuild dropflow", Version())
	}
	own := launch.AllowedCores()
	users := stage(&link.collective, own)
	defer link.collective.reset()
	onNode := int(C.sum_on_node(ints(users), C.int(len(users))))
	return &Comm{rank: int(rank), size: int(size), onNode: onNode, link: link}, launch.ShareOfCores(own, users), nil
}

// An mpiLink copies every message through an arena. A collective call may come while transfers are
// under way, so each kind has its own.
type mpiLink struct {
	size                 int
	collective, pairwise arena
	transfers            []transfer
	closed               bool
}

// A transfer is a send or a receive that has begun.
type transfer struct {
	request             C.MPI_Request
	staged, destination []float64 // nil for a send
}

func (l *mpiLink) reduce(op reduction, values []float64) {
	staged := stage(&l.collective, values)
	C.reduce(doubles(staged), C.int(len(staged)), C._Bool(op == maxOf))
	copy(values, staged)
	l.collective.reset()
}

func (l *mpiLink) gather(values []float64) {
	staged := stage(&l.collective, values)
	C.gather(doubles(staged), C.int(len(staged)/l.size))
	copy(values, staged)
	l.collective.reset()
}

// swapCounts avoids MPI_IN_PLACE, which Open MPI serves by one pair of ranks after another.
func (l *mpiLink) swapCounts(counts []int32) {
	outgoing, incoming := stage(&l.collective, counts), take[int32](&l.collective, len(counts))
	C.swap_counts(ints(outgoing), ints(incoming))
	copy(counts, incoming)
	l.collective.reset()
}

func (l *mpiLink) broadcast(root int, data []byte) {
	staged := stage(&l.collective, data)
	C.broadcast(unsafe.Pointer(unsafe.SliceData(staged)), C.int(len(staged)), C.int(root))
	copy(data, staged)
	l.collective.reset()
}

func (l *mpiLink) send(to int, values []float64) {
	staged := stage(&l.pairwise, values)
	l.transfers = append(l.transfers, transfer{request: C.start_send(doubles(staged), C.int(len(staged)), C.int(to))})
}

func (l *mpiLink) receive(from int, values []float64) {
	staged := take[float64](&l.pairwise, len(values))
	request := C.start_receive(doubles(staged), C.int(len(staged)), C.int(from))
	l.transfers = append(l.transfers, transfer{request, staged, values})
}

func (l *mpiLink) wait() {
	for _, t := range l.transfers {
		C.wait_for(t.request)
		copy(t.destination, t.staged)
	}
	clear(l.transfers) // so that the callers' buffers can be collected
	l.transfers = l.transfers[:0]
	l.pairwise.reset()
}

func (l *mpiLink) close() {
	if !l.closed {
		l.closed = true
		l.collective.free()
		if len(l.transfers) == 0 { // or else MPI may still be using it
			l.pairwise.free()
		}
		C.MPI_Finalize()
	}
}

func (*mpiLink) abort(status int) { C.abort_all(C.int(status)) }

func doubles(values []float64) *C.double { return (*C.double)(unsafe.SliceData(values)) }

func ints(values []int32) *C.int { return (*C.int)(unsafe.SliceData(values)) }
