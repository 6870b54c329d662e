package parallel

import (
	"runtime"
	"sync/atomic"
	"time"
)

// patience is how long an idle thread polls for more work before it ends. The stages of a small sum
// take tens of microseconds, which is about what waking a sleeping thread costs.
const patience = 300 * time.Microsecond

// Team is the threads of one rank. It needs no closing. Its methods must not be called from two
// goroutines at once, nor from work that it is running.
type Team struct {
	size       int
	work       func(share int)
	unclaimed  atomic.Int32
	unfinished atomic.Int32
	helpers    atomic.Int32
	// These are bound once, so that Run and Each do not allocate.
	help      func()
	takeItems func(share int)
	items     struct {
		work func(share, i int)
		n    int
		next []counter // by share, how many of its items have been taken
	}
}

// A counter has a cache line to itself.
type counter struct {
	atomic.Int64
	_ [120]byte
}

// NewTeam returns a team of the given number of threads, at least one.
func NewTeam(threads int) *Team {
	t := &Team{size: max(threads, 1)}
	t.help, t.takeItems, t.items.next = t.poll, t.take, make([]counter, t.size)
	return t
}

// Size returns the number of threads.
func (t *Team) Size() int { return t.size }

// Run calls work(share) once for each share below Size, concurrently, and waits for them all.
func (t *Team) Run(work func(share int)) {
	if t.size == 1 {
		work(0)
		return
	}
	t.work = work
	t.unfinished.Store(int32(t.size))
	t.unclaimed.Store(int32(t.size))
	for int(t.helpers.Load()) < t.size-1 {
		t.helpers.Add(1)
		go t.help()
	}
	for t.claim() {
	}
	// Yielding lets a helper that has lost its thread finish, but is dear for a caller that MPI has tied to one.
	for yielded := time.Now(); t.unfinished.Load() > 0; {
		if time.Since(yielded) > patience {
			runtime.Gosched()
			yielded = time.Now()
		}
	}
}

// Each calls work(share, i) for every i below n. Calls with one share never overlap, so share can
// pick a scratch buffer; which share gets which i varies from run to run.
func (t *Team) Each(n int, work func(share, i int)) {
	if n == 1 { // not worth waking the team
		work(0, 0)
		return
	}
	t.items.work, t.items.n = work, n
	for share := range t.items.next {
		t.items.next[share].Store(0)
	}
	t.Run(t.takeItems)
	t.items.work = nil // it may hold much
}

// take starts on a range of its own, whose data its core is likely to hold from the last stage, and then helps with the others'.
func (t *Team) take(share int) {
	work, n := t.items.work, t.items.n
	for turn := range t.size {
		owner := (share + turn) % t.size
		lo, hi, next := n*owner/t.size, n*(owner+1)/t.size, &t.items.next[owner]
		for i := lo + int(next.Add(1)) - 1; i < hi; i = lo + int(next.Add(1)) - 1 {
			work(share, i)
		}
	}
}

// claim runs one share of the current work, and reports whether there was any left.
func (t *Team) claim() bool {
	left := t.unclaimed.Load()
	if left == 0 {
		return false
	}
	if t.unclaimed.CompareAndSwap(left, left-1) {
		t.work(t.size - int(left))
		t.unfinished.Add(-1)
	}
	return true
}

func (t *Team) poll() {
	defer t.helpers.Add(-1)
	for idleSince := time.Now(); time.Since(idleSince) < patience; {
		for range 256 {
			if t.claim() {
				idleSince = time.Now()
			}
		}
	}
}
