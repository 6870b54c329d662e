package parallel

import (
	"bytes"
	"errors"
	"fmt"
	"reflect"
	"testing"
)

func expect(what string, got, want any) error {
	if !reflect.DeepEqual(got, want) {
		return fmt.Errorf("%s: got %v, want %v", what, got, want)
	}
	return nil
}

// exercise checks every operation on one rank. The tests of MPI run it too.
func exercise(c *Comm) error {
	return errors.Join(checkReductions(c), checkGather(c), checkBroadcast(c), checkExchange(c), checkOverlappingExchanges(c),
		expect("ranks on this node", c.RanksOnNode(), c.Size()))
}

func checkBroadcast(c *Comm) error {
	long := func(rank int) []byte { return bytes.Repeat([]byte{byte(rank), 0, 255}, 30000+rank) }
	root := c.Size() - 1
	return errors.Join(
		expect("Broadcast delivers", bytes.Equal(c.Broadcast(root, long(c.Rank())), long(root)), true),
		expect("an empty Broadcast", len(c.Broadcast(0, make([]byte, c.Rank()))), 0),
	)
}

func checkGather(c *Comm) error {
	got, want := make([]float64, 2*c.Size()), make([]float64, 2*c.Size())
	for i := range want {
		if got[i], want[i] = -1, float64(i); i/2 == c.Rank() {
			got[i] = want[i]
		}
	}
	c.Gather(got)
	c.Gather(nil)
	return expect("Gather", got, want)
}

func checkReductions(c *Comm) error {
	rank, size := float64(c.Rank()), float64(c.Size())
	sums, maxima := []float64{1, rank}, []float64{rank, -1 - rank}
	c.Sum(sums)
	c.Max(maxima)
	c.Sum(nil)
	return errors.Join(
		expect("Sum", sums, []float64{size, size * (size - 1) / 2}),
		expect("Max", maxima, []float64{size - 1, -1}),
	)
}

// message is empty for some pairs, and for others too long for MPI to send eagerly.
func message(from, to, round int) []float64 {
	values := make([]float64, []int{3, 0, 20000}[(from+2*to)%3])
	for i := range values {
		values[i] = float64(((i*10+from)*10+to)*10 + round)
	}
	return values
}

func mail(c *Comm, round int) (outgoing, due [][]float64) {
	for r := range c.Size() {
		outgoing, due = append(outgoing, message(c.Rank(), r, round)), append(due, message(r, c.Rank(), round))
	}
	return outgoing, due
}

func checkExchange(c *Comm) error {
	outgoing, due := mail(c, 0)
	before, sent := c.Traffic().Bytes, 0
	for r, values := range outgoing {
		if r != c.Rank() {
			sent += 8 * len(values)
		}
	}
	arrived := reflect.DeepEqual(c.Exchange(outgoing), due)
	return errors.Join(expect("Exchange delivers", arrived, true), expect("bytes sent", c.Traffic().Bytes-before, sent))
}

func checkOverlappingExchanges(c *Comm) error {
	var incoming, due [2][][]float64
	for round := range 2 {
		var outgoing [][]float64
		outgoing, due[round] = mail(c, round)
		for _, values := range due[round] {
			incoming[round] = append(incoming[round], make([]float64, len(values)))
		}
		incoming[round][c.Rank()] = due[round][c.Rank()]
		c.Begin(outgoing, incoming[round])
	}
	c.Max([]float64{0}) // a reduction may come between Begin and Wait
	c.Wait()
	return expect("two exchanges arrive in order", reflect.DeepEqual(incoming, due), true)
}

func TestInProcess(t *testing.T) {
	for _, size := range []int{1, 2, 3, 7} {
		if err := InProcess(size, exercise); err != nil {
			t.Errorf("%d ranks: %v", size, err)
		}
	}
}

func TestSumIsInOrderOfRank(t *testing.T) {
	for range 50 {
		err := InProcess(4, func(c *Comm) error {
			values := []float64{[]float64{1e16, 1, -1e16, 1}[c.Rank()]}
			c.Sum(values)
			return expect("Sum", values[0], 1.0)
		})
		if err != nil {
			t.Fatal(err)
		}
	}
}
