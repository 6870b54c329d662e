// Package collectives builds on the few operations of package parallel: it divides work, brings the ranks to one
// verdict, and times a rank's own work.
package collectives

import (
	"bytes"
	"encoding/gob"
	"errors"
	"math"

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
	flag := []float64{0}
	if condition {
		flag[0] = 1
	}
	c.Max(flag)
	return flag[0] > 0
}

// Agree returns nil if err is nil on all ranks. Otherwise the lowest rank that failed gets its err
// back and every other rank gets an error with the same text. It is collective.
func Agree(c *parallel.Comm, err error) error {
	first := []float64{-float64(c.Size())}
	var text []byte
	if err != nil {
		first[0], text = -float64(c.Rank()), []byte(err.Error())
	}
	c.Max(first)
	root := int(-first[0])
	if root == c.Size() {
		return nil
	}
	text = c.Broadcast(root, text)
	if root == c.Rank() {
		return err
	}
	return errors.New(string(text))
}

// Least returns, on every rank, the record whose first number is least; the lowest rank wins a tie.
// All records have one length. It is collective.
func Least(c *parallel.Comm, record []float64) []float64 {
	least := []float64{-record[0]}
	c.Max(least)
	holder := []float64{math.Inf(-1)}
	if record[0] == -least[0] {
		holder[0] = -float64(c.Rank())
	}
	c.Max(holder)
	result := make([]float64, len(record))
	if holder[0] == -float64(c.Rank()) {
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
