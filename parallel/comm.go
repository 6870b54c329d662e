// Package parallel runs one computation over ranks and threads.
//
// A [Comm] joins the ranks: MPI processes, goroutines standing in for them, or one process alone.
// A method marked collective must be called by every rank, in the same order, and always from the
// goroutine that was given the Comm; under MPI that is the main goroutine. A [Team] is the threads
// of one rank. Sums are formed in a fixed order, so a run repeats to the bit.
//
// Programs need only [Start], [Exit] and [NewTeam], to give packages jobs and ewald their ranks and threads.
// The rest serves the solver, and changes with it.
package parallel

import (
	"encoding/binary"
	"time"
)

type reduction int

const (
	sumOf reduction = iota
	maxOf
)

// A transport moves numbers between ranks. Messages between two ranks arrive in the order sent.
type transport interface {
	reduce(op reduction, values []float64)
	// gather fills in the other ranks' equal parts of values.
	gather(values []float64)
	// swapCounts replaces counts[r], meant for rank r, by what rank r meant for this one.
	swapCounts(counts []int32)
	// broadcast replaces data, of one length on all ranks, by root's.
	broadcast(root int, data []byte)
	// send and receive start a transfer; the buffers are the transport's until wait returns.
	send(to int, values []float64)
	receive(from int, values []float64)
	wait()
	close()
	abort(status int)
}

// Comm is one rank's link to the others.
type Comm struct {
	rank, size int
	onNode     int
	link       transport // nil for a rank alone
	traffic    Traffic
}

// Traffic is what one rank has communicated so far.
type Traffic struct {
	Messages, Bytes          int // sent to single ranks; the bytes also count those that a Gather passes on
	Reductions, ReducedBytes int // collective sums, maxima, gathers, broadcasts and exchanges of counts
	Waiting                  time.Duration
}

// Single returns the communicator of a rank that is alone.
func Single() *Comm { return &Comm{size: 1, onNode: 1} }

// Rank returns this rank's number, from 0.
func (c *Comm) Rank() int { return c.rank }

// Size returns the number of ranks.
func (c *Comm) Size() int { return c.size }

// RanksOnNode returns the number of ranks, this one among them, that share this machine's memory.
func (c *Comm) RanksOnNode() int { return c.onNode }

// Traffic returns this rank's totals.
func (c *Comm) Traffic() Traffic { return c.traffic }

// Close ends communication. It is collective.
func (c *Comm) Close() {
	if c.link != nil {
		c.link.close()
	}
}

// Abort ends every rank with the given exit status, for a fault that the others cannot be told of.
// On a rank that is alone it returns.
func (c *Comm) Abort(status int) {
	if c.link != nil {
		c.link.abort(status)
	}
}

// Sum replaces values by their sums over the ranks. It is collective.
func (c *Comm) Sum(values []float64) { c.reduce(sumOf, values) }

// Max replaces values, which must not be NaN, by their maxima over the ranks. It is collective.
func (c *Comm) Max(values []float64) { c.reduce(maxOf, values) }

// Gather fills in values, which has an equal part for each rank in turn, from the part that each has set. It is collective.
func (c *Comm) Gather(values []float64) {
	if c.link != nil && len(values) > 0 {
		began := time.Now()
		c.link.gather(values)
		c.countReduction(0, began)
		c.traffic.Bytes += 8 * len(values)
	}
}

// Broadcast returns root's data, of less than 2 GB, on every rank. It is collective.
func (c *Comm) Broadcast(root int, data []byte) []byte {
	if c.link == nil {
		return data
	}
	began := time.Now()
	length := binary.LittleEndian.AppendUint32(nil, uint32(len(data)))
	c.link.broadcast(root, length)
	if c.rank != root {
		data = make([]byte, binary.LittleEndian.Uint32(length))
	}
	c.link.broadcast(root, data)
	c.countReduction(len(data), began)
	return data
}

// Exchange sends outgoing[r] to each rank r and returns what each rank sent here. Empty messages
// cost nothing, and a rank's message to itself is not copied. It is collective.
func (c *Comm) Exchange(outgoing [][]float64) [][]float64 {
	incoming := make([][]float64, c.size)
	if c.link != nil {
		counts := make([]int32, c.size)
		for r, message := range outgoing {
			counts[r] = int32(len(message))
		}
		began := time.Now()
		c.link.swapCounts(counts)
		c.countReduction(4*c.size, began)
		for r, count := range counts {
			if r != c.rank {
				incoming[r] = make([]float64, count)
			}
		}
		c.Transfer(outgoing, incoming)
	}
	incoming[c.rank] = outgoing[c.rank]
	return incoming
}

// Transfer is an exchange whose sizes both sides know: outgoing[r] goes to rank r and incoming[r]
// is filled from it. This rank's own entries are ignored. It also completes every transfer that has begun.
func (c *Comm) Transfer(outgoing, incoming [][]float64) {
	c.Begin(outgoing, incoming)
	c.Wait()
}

// Begin starts a [Comm.Transfer]. Leave the buffers alone until Wait.
func (c *Comm) Begin(outgoing, incoming [][]float64) {
	began := time.Now()
	// Each rank starts at its neighbour, so that they do not all address one rank at once.
	for back := 1; back < c.size; back++ {
		if from := c.ahead(c.size - back); len(incoming[from]) > 0 {
			c.link.receive(from, incoming[from])
		}
	}
	for on := 1; on < c.size; on++ {
		if to := c.ahead(on); len(outgoing[to]) > 0 {
			c.link.send(to, outgoing[to])
			c.traffic.Messages++
			c.traffic.Bytes += 8 * len(outgoing[to])
		}
	}
	c.traffic.Waiting += time.Since(began)
}

// ahead returns the rank that is so many on, round the ranks. A division would be most of the cost of passing a thousand.
func (c *Comm) ahead(n int) int {
	if c.rank+n >= c.size {
		return c.rank + n - c.size
	}
	return c.rank + n
}

// Wait completes every exchange that has begun.
func (c *Comm) Wait() {
	if c.link != nil {
		began := time.Now()
		c.link.wait()
		c.traffic.Waiting += time.Since(began)
	}
}

func (c *Comm) reduce(op reduction, values []float64) {
	if c.link != nil && len(values) > 0 {
		began := time.Now()
		c.link.reduce(op, values)
		c.countReduction(8*len(values), began)
	}
}

func (c *Comm) countReduction(bytes int, began time.Time) {
	c.traffic.Reductions++
	c.traffic.ReducedBytes += bytes
	c.traffic.Waiting += time.Since(began)
}
