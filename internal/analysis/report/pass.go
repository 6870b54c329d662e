package report

import (
	"errors"
	"iter"
	"maps"
	"slices"

	"dropflow/internal/analysis/measure"
	"dropflow/internal/numerics/buffer"
	"dropflow/internal/output/quantity"
	"dropflow/internal/output/snapshotfile"
)

// A frame is what a query needs of one snapshot: its bodies, or else its rows.
type frame struct {
	Dated
	bodies []measure.Body
	rows   []Row
}

func (q Query) read(path string, f *snapshotfile.File) (now frame, err error) {
	now.Dated, _ = readDated(path, f)
	switch {
	case q.Profile > 0:
		now.bodies, err = measure.ReadOutlined(f)
	case q.Displacement:
		now.bodies, err = measure.ReadBodies(f)
	case q.Sizes > 0:
		now.bodies, err = measure.ReadBodies(f)
		now.bodies = now.bodies[:min(len(now.bodies), f.DropCount)]
	case q.Drops:
		now.rows, err = now.rowsOf(f.Drops())
	case q.Particles:
		now.rows, err = now.rowsOf(f.Particles())
	default:
		now.rows = []Row{f.Cells()}
	}
	return now, err
}

func (f frame) rowsOf(bodies quantity.Table, err error) (rows []Row, _ error) {
	for k := 0; err == nil && k < bodies.Rows(); k++ {
		rows = append(rows, f.stamp(bodies.Cells(k)))
	}
	return rows, err
}

// stamp puts the frame's time and step before a row.
func (f frame) stamp(row Row) Row {
	return append(Row{{Name: "time", Value: f.Time}, {Name: "step", Value: f.Step}}, row...)
}

// An accumulator gathers a statistic from frames, which come in the order of time.
type accumulator func(frame) error

// feed reads each of the snapshots once, and hands it to all the accumulators.
func (s *Source) feed(q Query, paths iter.Seq2[int, string], accumulators ...accumulator) error {
	for now := range Read(s, paths, q.read) {
		for _, accumulate := range accumulators {
			if err := accumulate(now); err != nil {
				return err
			}
		}
	}
	return nil
}

// rowMeans accumulates the means over time of the rows that each frame gives. A number in the key column
// tells which rows are of the same thing: a body, a layer or a class.
type rowMeans struct {
	key      int
	tabulate func(frame) ([]Row, error)

	query Query
	lives map[float64]*life // by key
	last  Dated
}

// A life is the series of one row, over the frames that have it.
type life struct {
	series *measure.Series // of the cells, and then of the ratios' denominators
	last   Row
	end    float64
}

// A ratio is the value of a cell whose mean is the ratio of two means.
type ratio struct{ numerator, denominator float64 }

// meanRows returns the last form of each row that there is from the query's time on, with each quantity replaced by its mean.
func (s *Source) meanRows(e *estimator, paths iter.Seq2[int, string], key int, tabulate func(frame) ([]Row, error)) ([]Row, error) {
	m := &rowMeans{key: key, tabulate: tabulate, query: e.query, lives: map[float64]*life{}}
	if err := s.feed(e.query, paths, m.add); err != nil {
		return nil, err
	}
	if m.last.Path == "" {
		return nil, ErrEmpty
	}
	if err := checkReaches(e.query.from(), m.last.Time, m.last.StopReason); err != nil {
		return nil, err
	}
	var rows []Row
	for _, key := range slices.Sorted(maps.Keys(m.lives)) {
		if l := m.lives[key]; l.end >= min(e.query.from(), m.last.Time) {
			rows = append(rows, m.row(l, e))
		}
	}
	return rows, nil
}

func (m *rowMeans) add(now frame) error {
	rows, err := m.tabulate(now)
	var values []float64
	for _, row := range rows {
		key := Number(row[m.key].Value)
		if m.lives[key] == nil {
			m.lives[key] = &life{series: measure.NewSeries(m.query.from(), measure.Bins(len(row)*len(rows), m.query.Errors)), last: row}
		}
		l := m.lives[key]
		if len(row) != len(l.last) {
			return errors.New("its snapshots are from different jobs")
		}
		values = buffer.Resized(values, len(row))
		for i, cell := range row {
			values[i] = Number(cell.Value)
			if r, isRatio := cell.Value.(ratio); isRatio {
				values = append(values, r.denominator)
				values[i] = r.numerator
			}
		}
		l.series.Add(now.Time, values)
		l.last, l.end = row, now.Time
	}
	m.last = now.Dated
	return err
}

func (m *rowMeans) row(l *life, e *estimator) (row Row) {
	means, denominator := estimates(l.series, m.last.StopReason), len(l.last)
	for i, cell := range l.last {
		switch _, isRatio := cell.Value.(ratio); {
		case isRatio:
			mean := l.series.EstimateOf(func(means []float64) float64 { return means[i] / means[denominator] })
			if l.series.Duration() == 0 {
				mean.Error = means[i].Error
			}
			row, denominator = append(row, e.cells(cell.Name, mean)...), denominator+1
		case isAveraged(cell) && i != m.key:
			row = append(row, e.cells(cell.Name, means[i])...)
		default:
			row = append(row, cell)
		}
	}
	return row
}
