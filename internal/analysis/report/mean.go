package report

import (
	"errors"
	"fmt"
	"iter"
	"slices"
)

// meanAfter returns the last rows with each quantity replaced by its mean over time, from after to
// the end. Steps are uneven, so this integrates the lines between snapshots. A run that stopped
// earlier because it was steady keeps its last values.
func meanAfter(after float64, moments iter.Seq[moment]) ([]Row, error) {
	var last *moment
	var integrals [][]float64
	duration := 0.0
	for m := range moments {
		if last == nil {
			for _, row := range m.rows {
				integrals = append(integrals, make([]float64, len(row)))
			}
		} else if !slices.EqualFunc(last.rows, m.rows, func(a, b Row) bool { return len(a) == len(b) }) {
			return nil, errors.New("its snapshots are from different jobs")
		} else if span := m.time - max(last.time, after); span > 0 {
			duration += span
			earlierWeight := span * span / (2 * (m.time - last.time))
			accumulate(integrals, last.rows, earlierWeight)
			accumulate(integrals, m.rows, span-earlierWeight)
		}
		last = &m
	}
	switch {
	case last == nil:
		return nil, nil
	case last.time < after && last.stopReason != "steady":
		return nil, fmt.Errorf("it ends at t = %g, so it has no mean after %g", last.time, after)
	case duration > 0:
		eachQuantity(last.rows, func(k, i int, _ float64) { last.rows[k][i].Value = integrals[k][i] / duration })
	}
	return last.rows, nil
}

func accumulate(integrals [][]float64, rows []Row, weight float64) {
	eachQuantity(rows, func(k, i int, value float64) { integrals[k][i] += weight * value })
}

func eachQuantity(rows []Row, visit func(row, column int, value float64)) {
	for k, row := range rows {
		for i, cell := range row {
			if value, isQuantity := cell.Value.(float64); isQuantity && cell.Name != "time" {
				visit(k, i, value)
			}
		}
	}
}
