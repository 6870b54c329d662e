package ranks

import (
	"slices"

	"dropflow/parallel"
)

// Migrate sends each item to its owner. It returns those that stay on this rank, followed by those that
// arrive, in the order of their senders. It is collective.
func Migrate[T any](comm *parallel.Comm, items []T, owner func(*T) int, code func(*T, *Codec)) []T {
	outgoing, own := make([][]float64, comm.Size()), make([]T, 0, len(items))
	for k := range items {
		if r := owner(&items[k]); r == comm.Rank() {
			own = append(own, items[k])
		} else {
			outgoing[r] = Encode(outgoing[r], &items[k], code)
		}
	}
	for _, message := range comm.Exchange(outgoing) {
		own = Decode(own, message, code)
	}
	return own
}

// Gather returns all ranks' items on rank 0, and none on the others. It is collective.
func Gather[T any](comm *parallel.Comm, items []T, code func(*T, *Codec)) []T {
	return Migrate(comm, items, func(*T) int { return 0 }, code)
}

// Share returns all ranks' items on every rank, in the order of the ranks. It is collective.
func Share[T any](comm *parallel.Comm, items []T, code func(*T, *Codec)) (all []T) {
	var own []float64
	for k := range items {
		own = Encode(own, &items[k], code)
	}
	for _, message := range comm.Exchange(slices.Repeat([][]float64{own}, comm.Size())) {
		all = Decode(all, message, code)
	}
	return all
}
