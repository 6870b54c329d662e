// Preloaded in front of MPI, this ends the job if a buffer does not lie within a live block from
// MPI_Alloc_mem.
#include <mpi.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

enum { most_blocks = 4096 };

static struct {
	uintptr_t start, size; // the size is 0 once it is freed
} blocks[most_blocks];
static int allocated, freed;
static long checked;

static void fail(const char *call, const char *fault) {
	fprintf(stderr, "%s: %s\n", call, fault);
	PMPI_Abort(MPI_COMM_WORLD, 99);
}

static void check(const char *call, const void *buffer, long count, MPI_Datatype type) {
	if (buffer == MPI_IN_PLACE) return;
	int size;
	PMPI_Type_size(type, &size);
	uintptr_t start = (uintptr_t)buffer, end = start + count * size;
	checked++;
	for (int i = 0; i < allocated; i++) {
		if (blocks[i].start <= start && end <= blocks[i].start + blocks[i].size) return;
	}
	fail(call, "the buffer is not from MPI_Alloc_mem");
}

int MPI_Alloc_mem(MPI_Aint size, MPI_Info info, void *result) {
	if (allocated == most_blocks) fail(__func__, "memory is not reused");
	int status = PMPI_Alloc_mem(size, info, result);
	blocks[allocated].start = (uintptr_t) * (void **)result;
	blocks[allocated++].size = size;
	return status;
}

int MPI_Free_mem(void *block) {
	for (int i = 0; i < allocated; i++) {
		if (blocks[i].start == (uintptr_t)block && blocks[i].size > 0) {
			memset(block, 0xff, blocks[i].size); // so that a later use shows
			blocks[i].size = 0;
			freed++;
			return PMPI_Free_mem(block);
		}
	}
	fail(__func__, "not a live block");
	return MPI_ERR_BASE;
}

int MPI_Isend(const void *buffer, int count, MPI_Datatype type, int to, int tag, MPI_Comm comm, MPI_Request *request) {
	check(__func__, buffer, count, type);
	return PMPI_Isend(buffer, count, type, to, tag, comm, request);
}

int MPI_Irecv(void *buffer, int count, MPI_Datatype type, int from, int tag, MPI_Comm comm, MPI_Request *request) {
	check(__func__, buffer, count, type);
	return PMPI_Irecv(buffer, count, type, from, tag, comm, request);
}

int MPI_Bcast(void *buffer, int count, MPI_Datatype type, int root, MPI_Comm comm) {
	check(__func__, buffer, count, type);
	return PMPI_Bcast(buffer, count, type, root, comm);
}

int MPI_Allreduce(const void *out, void *in, int count, MPI_Datatype type, MPI_Op op, MPI_Comm comm) {
	check(__func__, out, count, type);
	check(__func__, in, count, type);
	return PMPI_Allreduce(out, in, count, type, op, comm);
}

int MPI_Alltoall(const void *out, int out_count, MPI_Datatype out_type, void *in, int in_count, MPI_Datatype in_type, MPI_Comm comm) {
	int ranks;
	PMPI_Comm_size(comm, &ranks);
	check(__func__, out, (long)out_count * ranks, out_type);
	check(__func__, in, (long)in_count * ranks, in_type);
	return PMPI_Alltoall(out, out_count, out_type, in, in_count, in_type, comm);
}

int MPI_Allgather(const void *out, int out_count, MPI_Datatype out_type, void *in, int in_count, MPI_Datatype in_type, MPI_Comm comm) {
	int ranks;
	PMPI_Comm_size(comm, &ranks);
	if (out != MPI_IN_PLACE) check(__func__, out, out_count, out_type);
	check(__func__, in, (long)in_count * ranks, in_type);
	return PMPI_Allgather(out, out_count, out_type, in, in_count, in_type, comm);
}

int MPI_Finalize(void) {
	fprintf(stderr, "checked %ld buffers in %d blocks, %d not freed\n", checked, allocated, allocated - freed);
	return PMPI_Finalize();
}
