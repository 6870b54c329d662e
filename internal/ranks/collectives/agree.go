// Package collectives builds on the few operations of package parallel: it divides work, brings the ranks to one
// verdict, and times a rank's own work.
package collectives

import (
	"bytes"
	"encoding/gob"
	"errors"

	"dropflow/parallel"
)

// SumEach replaces each of the values by its sum over the ranks, in one reduction. It is collective.
func SumEach(c *parallel.Comm, values ...*float64) {
	sums := make([]float64, len(values))
	for k, value := range values {
		sums[k] = *value
	}
	c.Sum(sums)
	for k, value := range values {
		*value = sums[k]
	}
}

// Any reports whether the condition holds on some rank. It is collective.
func Any(c *parallel.Comm, condition bool) bool {
	if c.Size() == 1 {
		return condition
	}
	return lowest(c, condition) < c.Size()
}

// lowest returns the lowest rank on which the condition holds, or the number of ranks if there is none. It is collective.
func lowest(c *parallel.Comm, condition bool) int {
	rank := c.Size()
	if condition {
		rank = c.Rank()
	}
	return -int(Largest(c, -float64(rank)))
}

// Agree returns nil if err is nil on all ranks. Otherwise the lowest rank that failed gets its err
// back and every other rank gets an error with the same text. It is collective.
func Agree(c *parallel.Comm, err error) error {
	switch root := lowest(c, err != nil); root {
	case c.Size():
		return nil
	case c.Rank():
		c.Broadcast(root, []byte(err.Error()))
		return err
	default:
		return errors.New(string(c.Broadcast(root, nil)))
	}
}

// Least returns, on every rank, the record whose first number is least; the lowest rank wins a tie.
// All records have one length. It is collective.
func Least(c *parallel.Comm, record []float64) []float64 {
	least, result := -Largest(c, -record[0]), make([]float64, len(record))
	if lowest(c, record[0] == least) == c.Rank() {
		copy(result, record)
	}
	c.Sum(result)
	return result
}

// FromFirst returns on every rank the value that rank 0 makes, or its error. The other ranks get the value's exported fields alone. It is collective.
func FromFirst[T any](c *parallel.Comm, create func() (T, error)) (value T, err error) {
	var message bytes.Buffer
	if c.Rank() == 0 {
		if value, err = create(); err == nil && c.Size() > 1 {
			err = gob.NewEncoder(&message).Encode(value)
		}
	}
	if err = Agree(c, err); err != nil {
		return value, err
	}
	if data := c.Broadcast(0, message.Bytes()); c.Rank() > 0 {
		err = gob.NewDecoder(bytes.NewReader(data)).Decode(&value)
	}
	return value, Agree(c, err)
}

// Largest returns the largest of the ranks' values. It is collective.
func Largest(comm *parallel.Comm, value float64) float64 {
	values := []float64{value}
	comm.Max(values)
	return values[0]
}
