package report

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"dropflow/internal/analysis/measure"
	"dropflow/internal/output/quantity"
)

// systemMeans returns the last row with each quantity replaced by its mean over all steps. The columns that
// the table of steps lacks, as those of many solids, have their means over the snapshots.
func (s *Source) systemMeans(e *estimator) ([]Row, error) {
	h, err := s.history()
	if err != nil {
		return nil, err
	}
	means := map[string]measure.Estimate{}
	last, err := h.means(e.Query, means)
	if err != nil {
		return nil, err
	}
	whole := Row(h.last.Cells())
	lacks := func(cell quantity.Cell) bool {
		_, found := means[cell.Name]
		return !found && isAveraged(cell) && e.needs(cell.Name)
	}
	if h.table != nil && slices.ContainsFunc(whole, lacks) {
		if i := slices.IndexFunc(h.columns, lacks); i >= 0 {
			s.warn(fmt.Errorf("%s has a cell without a number in %s; the mean of such a column is over the snapshots", h.table.Path, h.columns[i].Name))
		}
		if _, err := s.historyOfSnapshots(h.last).means(e.Query, means); err != nil {
			s.warn(fmt.Errorf("%s: some columns are empty, since only snapshots have them and there is none yet after t = %g", s.Path, e.from()))
		}
	}
	var row Row
	for _, cell := range whole {
		mean, found := means[cell.Name]
		switch {
		case found:
			row = append(row, e.cells(cell.Name, mean)...)
		case isAveraged(cell):
			row = append(row, e.cells(cell.Name, measure.Estimate{Value: math.NaN()})...)
		default:
			if value := last.Get(cell.Name); value != nil {
				cell.Value = value
			}
			row = append(row, cell)
		}
	}
	return []Row{row}, nil
}

// means adds the means of the history's columns to those that are known, and returns its last row.
func (h *history) means(q Query, known map[string]measure.Estimate) (Row, error) {
	names, domain := h.columns.Names(), measure.NewDomain(h.last.problem)
	viscosity := domain.ViscosityTerms(names, readJob(h.last.job).Flow.ShearStress != nil)
	series := measure.NewSeries(q.from(), measure.Bins(len(names), q.Errors))
	add := series.AcrossJumps(domain.Signals)
	var last measure.Instant
	var values []float64
	for last = range h.instants(names) {
		numerator, denominator := viscosity(last)
		values = append(append(values[:0], last.Numbers...), numerator, denominator)
		add(last.Time, values)
	}
	if values == nil {
		return nil, ErrEmpty
	}
	if err := checkReaches(q.from(), last.Time, last.StopReason); err != nil {
		return nil, err
	}
	for i, mean := range estimates(series, last.StopReason)[:len(names)] {
		if names[i] == measure.RelativeViscosity && series.Duration() > 0 {
			mean = series.EstimateOf(func(means []float64) float64 { return measure.RatioOrZero(means[len(names)], means[len(names)+1]) })
		}
		if _, found := known[names[i]]; !found && isAveraged(h.columns[i]) && !math.IsNaN(mean.Value) {
			known[names[i]] = mean
		}
	}
	return h.row(last), nil
}

// bodyMeans returns a row for each drop or particle, with its means over the snapshots that have it.
func (s *Source) bodyMeans(e *estimator) ([]Row, error) {
	const numberColumn = 2 // after the time and the step
	return s.meanRows(e, numberColumn, func(now frame) ([]Row, error) { return now.rows, nil })
}

// A life is the series of one row, over the frames that have it.
type life struct {
	series *measure.Series // of the cells, and then of the ratios' denominators
	last   Row
	end    float64
}

// A ratio is the value of a cell whose mean is the ratio of two means.
type ratio struct{ numerator, denominator float64 }

// meanRows takes means over time of the rows that each frame gives. A number in the key column tells which rows are of the
// same thing: a body, a layer or a class. It returns the last form of each row that there is from the query's time on, with
// each quantity replaced by its mean.
func (s *Source) meanRows(e *estimator, key int, tabulate func(frame) ([]Row, error)) (means []Row, err error) {
	lives := map[float64]*life{}
	var last frame
	for last = range Read(s, e.read) {
		rows, err := tabulate(last)
		if err != nil {
			return nil, err
		}
		for _, row := range rows {
			which := Number(row[key].Value)
			if lives[which] == nil {
				lives[which] = &life{series: measure.NewSeries(e.from(), measure.Bins(len(row)*len(rows), e.Errors))}
			} else if len(row) != len(lives[which].last) {
				return nil, errors.New("its snapshots are from different jobs")
			}
			lives[which].add(last.Time, row)
		}
	}
	if last.Path == "" {
		return nil, ErrEmpty
	}
	for _, which := range slices.Sorted(maps.Keys(lives)) {
		if l := lives[which]; l.end >= min(e.from(), last.Time) {
			means = append(means, l.means(e, key, last.StopReason))
		}
	}
	return means, checkReaches(e.from(), last.Time, last.StopReason)
}

func (l *life) add(time float64, row Row) {
	values := make([]float64, len(row))
	for i, cell := range row {
		values[i] = Number(cell.Value)
		if r, isRatio := cell.Value.(ratio); isRatio {
			values[i] = r.numerator
			values = append(values, r.denominator)
		}
	}
	l.series.Add(time, values)
	l.last, l.end = row, time
}

func (l *life) means(e *estimator, key int, stopReason string) (row Row) {
	means, denominator := estimates(l.series, stopReason), len(l.last)
	for i, cell := range l.last {
		switch _, isRatio := cell.Value.(ratio); {
		case isRatio:
			mean := l.series.EstimateOf(func(means []float64) float64 { return means[i] / means[denominator] })
			if l.series.Duration() == 0 {
				mean.Error = means[i].Error
			}
			row, denominator = append(row, e.cells(cell.Name, mean)...), denominator+1
		case isAveraged(cell) && i != key:
			row = append(row, e.cells(cell.Name, means[i])...)
		default:
			row = append(row, cell)
		}
	}
	return row
}
