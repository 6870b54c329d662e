package dissection

import (
	"maps"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dropflow/internal/ranks/collectives"
	"dropflow/parallel"
)

// Sum leaves on rank 0 the sum of the ranks' matrices, and nothing on the others. They take turns, so
// that rank 0 holds one message at a time. It is collective.
func (m *Matrix) Sum(comm *parallel.Comm) {
	for from := 1; from < comm.Size(); from++ {
		outgoing := make([][]float64, comm.Size())
		for s := 0; s < len(m.tiles) && from == comm.Rank(); s++ {
			row := m.tiles[s].row
			for _, t := range slices.Sorted(maps.Keys(row)) {
				outgoing[0] = append(append(outgoing[0], float64(s), float64(t)), row[t].Data...)
			}
			clear(row)
		}
		incoming := comm.Exchange(outgoing)[from]
		for comm.Rank() == 0 && len(incoming) > 0 {
			b := m.block(int(incoming[0]), int(incoming[1]))
			floats.Add(b.Data, incoming[2:2+len(b.Data)])
			incoming = incoming[2+len(b.Data):]
		}
	}
}

// sharePattern tells the other ranks which tiles each leads to. It is collective.
func (m *Matrix) sharePattern(comm *parallel.Comm) error {
	pattern, err := collectives.FromFirst(comm, func() ([][]int, error) {
		pattern := make([][]int, len(m.tiles))
		for k, t := range m.tiles {
			for _, l := range t.links {
				pattern[k] = append(pattern[k], l.to)
			}
		}
		return pattern, nil
	})
	for k := 0; k < len(pattern) && comm.Rank() > 0; k++ {
		m.tiles[k].row = nil
		for _, to := range pattern[k] {
			m.tiles[k].links = append(m.tiles[k].links, link{to: to})
		}
	}
	return err
}

// fetch gets from rank 0 the factors of those tiles on a path that this rank lacks. It is collective.
func (m *Matrix) fetch(comm *parallel.Comm, path []int) {
	requests, messages := make([][]float64, comm.Size()), make([][]float64, comm.Size())
	for _, k := range path {
		if m.tiles[k].inverse.Data == nil {
			requests[0] = append(requests[0], float64(k))
		}
	}
	for to, request := range comm.Exchange(requests) {
		if comm.Rank() == 0 && len(request) > 0 {
			m.eachFactor(request, func(b *block, _, _ int) { messages[to] = append(messages[to], b.Data...) })
			comm.Transfer(messages, make([][]float64, comm.Size()))
			messages[to] = nil
		}
	}
	if len(requests[0]) == 0 {
		return
	}
	length := 0
	m.eachFactor(requests[0], func(_ *block, rows, columns int) { length += rows * columns })
	received := make([]float64, length)
	messages[0] = received
	comm.Transfer(make([][]float64, comm.Size()), messages)
	m.eachFactor(requests[0], func(b *block, rows, columns int) {
		*b, received = block{Rows: rows, Cols: columns, Stride: columns, Data: received[:rows*columns]}, received[rows*columns:]
	})
}

// eachFactor visits the blocks of some tiles, with their sizes.
func (m *Matrix) eachFactor(tiles []float64, visit func(b *block, rows, columns int)) {
	for _, k := range tiles {
		t := &m.tiles[int(k)]
		visit(&t.inverse, t.hi-t.lo, t.hi-t.lo)
		for i := range t.links {
			l, other := &t.links[i], &m.tiles[t.links[i].to]
			visit(&l.lower, other.hi-other.lo, t.hi-t.lo)
			visit(&l.upper, t.hi-t.lo, other.hi-other.lo)
		}
	}
}
