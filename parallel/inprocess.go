package parallel

import (
	"errors"
	"slices"
	"sync"
)

// InProcess runs body on each of size ranks, which are goroutines, and joins their errors.
func InProcess(size int, body func(*Comm) error) error {
	if size == 1 {
		return body(Single())
	}
	world := &goroutineWorld{values: make([][]float64, size), counts: make([][]int32, size),
		data: make([][]byte, size), boxes: make([]mailbox, size)}
	world.released.L = &world.lock
	for r := range world.boxes {
		box := &world.boxes[r]
		box.delivered.L, box.queues = &box.lock, map[int][][]float64{}
	}
	errs := make([]error, size)
	var ranks sync.WaitGroup
	for r := range size {
		ranks.Go(func() {
			errs[r] = body(&Comm{rank: r, size: size, onNode: size, link: &goroutineLink{world: world, rank: r}})
		})
	}
	ranks.Wait()
	return errors.Join(errs...)
}

type goroutineWorld struct {
	lock           sync.Mutex
	released       sync.Cond
	arrived, round int
	values         [][]float64
	counts         [][]int32
	data           [][]byte
	boxes          []mailbox
}

// meet waits for all ranks. The last to arrive does the work, alone.
func (w *goroutineWorld) meet(work func()) {
	w.lock.Lock()
	defer w.lock.Unlock()
	if w.arrived++; w.arrived == len(w.boxes) {
		work()
		w.arrived = 0
		w.round++
		w.released.Broadcast()
		return
	}
	for round := w.round; round == w.round; {
		w.released.Wait()
	}
}

type mailbox struct {
	lock      sync.Mutex
	delivered sync.Cond
	queues    map[int][][]float64 // by sender
}

type awaited struct {
	from   int
	buffer []float64
}

type goroutineLink struct {
	world   *goroutineWorld
	rank    int
	pending []awaited
}

func (l *goroutineLink) reduce(op reduction, values []float64) {
	all := l.world.values
	all[l.rank] = values
	l.world.meet(func() {
		total := all[0]
		for _, part := range all[1:] {
			if len(part) != len(total) {
				panic("parallel: ranks disagree on the length of a reduction")
			}
			for i, v := range part {
				if op == sumOf {
					total[i] += v
				} else {
					total[i] = max(total[i], v)
				}
			}
		}
		for _, part := range all[1:] {
			copy(part, total)
		}
	})
}

func (l *goroutineLink) gather(values []float64) {
	all := l.world.values
	all[l.rank] = values
	l.world.meet(func() {
		whole, each := all[0], len(values)/len(all)
		for r, part := range all {
			copy(whole[r*each:(r+1)*each], part[r*each:])
		}
		for _, part := range all[1:] {
			copy(part, whole)
		}
	})
}

func (l *goroutineLink) swapCounts(counts []int32) {
	all := l.world.counts
	all[l.rank] = counts
	l.world.meet(func() {
		for i := range all {
			for j := range i {
				all[i][j], all[j][i] = all[j][i], all[i][j]
			}
		}
	})
}

func (l *goroutineLink) broadcast(root int, data []byte) {
	all := l.world.data
	all[l.rank] = data
	l.world.meet(func() {
		for _, part := range all {
			copy(part, all[root])
		}
	})
}

func (l *goroutineLink) send(to int, values []float64) {
	box := &l.world.boxes[to]
	box.lock.Lock()
	defer box.lock.Unlock()
	box.queues[l.rank] = append(box.queues[l.rank], slices.Clone(values))
	box.delivered.Signal()
}

func (l *goroutineLink) receive(from int, values []float64) {
	l.pending = append(l.pending, awaited{from, values})
}

func (l *goroutineLink) wait() {
	box := &l.world.boxes[l.rank]
	box.lock.Lock()
	defer box.lock.Unlock()
	for _, p := range l.pending {
		for len(box.queues[p.from]) == 0 {
			box.delivered.Wait()
		}
		queue := box.queues[p.from]
		if len(queue[0]) != len(p.buffer) {
			panic("parallel: ranks disagree on the length of a message")
		}
		copy(p.buffer, queue[0])
		box.queues[p.from] = slices.Delete(queue, 0, 1)
	}
	l.pending = l.pending[:0]
}

func (l *goroutineLink) close() {}

func (l *goroutineLink) abort(int) { panic("parallel: a rank aborted") }
