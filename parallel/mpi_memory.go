//go:build !nompi

package parallel

/*
#include <mpi.h>

static void *allocate(size_t bytes) {
	void *memory;
	MPI_Alloc_mem((MPI_Aint)bytes, MPI_INFO_NULL, &memory);
	return memory;
}
*/
import "C"

import "unsafe"

// An arena hands out buffers from MPI's own memory, and reuses it.
//
// MPI must never be given Go's memory. For a network card, UCX and Open MPI keep a buffer's pages
// registered after the transfer, until their hooks in libc see the pages released. Go releases
// pages by raw system calls, so the card would go on using pages that the process no longer maps.
type arena struct {
	blocks [][]byte // buffers are cut from the last
	used   int      // bytes of the last block
	taken  int      // bytes of all blocks, since the last reset
}

const (
	cacheLine     = 64
	smallestBlock = 64 << 10
)

// take returns room for count values, which is good until reset.
func take[T number](a *arena, count int) []T {
	var value T
	size := (max(count, 1)*int(unsafe.Sizeof(value)) + cacheLine - 1) &^ (cacheLine - 1)
	if len(a.blocks) == 0 || a.used+size > len(a.blocks[len(a.blocks)-1]) {
		a.grow(size)
	}
	start := &a.blocks[len(a.blocks)-1][a.used]
	a.used += size
	a.taken += size
	return unsafe.Slice((*T)(unsafe.Pointer(start)), count)
}

// stage returns a copy of values in the arena.
func stage[T number](a *arena, values []T) []T {
	staged := take[T](a, len(values))
	copy(staged, values)
	return staged
}

type number interface{ byte | int32 | float64 }

// grow adds a block. The earlier ones stay, since transfers may be using them.
func (a *arena) grow(size int) {
	size = max(size, smallestBlock)
	a.blocks = append(a.blocks, unsafe.Slice((*byte)(C.allocate(C.size_t(size))), size))
	a.used = 0
}

// reset ends the use of all buffers. If they needed several blocks, one with room to spare takes
// their place, so that messages that grow slowly do not allocate and register memory each time.
func (a *arena) reset() {
	if len(a.blocks) > 1 {
		size := a.taken + a.taken/4
		a.free()
		a.grow(size)
	}
	a.used, a.taken = 0, 0
}

func (a *arena) free() {
	for _, block := range a.blocks {
		C.MPI_Free_mem(unsafe.Pointer(&block[0]))
	}
	*a = arena{}
}
