package report

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"dropflow/internal/analysis/average"
)

// systemMeans returns the last row with each quantity replaced by its mean over all steps. The columns that
// the table of steps lacks, as those of many solids, have their means over the snapshots.
func (s *Source) systemMeans(q Query, e *estimator) ([]Row, error) {
	h, err := s.history()
	if err != nil {
		return nil, err
	}
	means := map[string]average.Estimate{}
	last, err := h.means(q, means)
	if err != nil {
		return nil, err
	}
	whole := Row(h.last.Cells())
	lacks := func(name string) bool {
		_, found := means[name]
		return !found && q.needs(name)
	}
	if h.table != nil && slices.ContainsFunc(averagedNames(whole), lacks) {
		tabulated := averagedNames(h.columns)
		if i := slices.IndexFunc(tabulated, lacks); i >= 0 {
			s.warn(fmt.Errorf("%s has a cell without a number in %s; the mean of such a column is over the snapshots", h.table.Path, tabulated[i]))
		}
		if _, err := h.ofSnapshots().means(q, means); err != nil {
			s.warn(fmt.Errorf("%s: some columns are empty, since only snapshots have them and there is none yet after t = %g", s.Path, q.from()))
		}
	}
	var row Row
	for _, cell := range whole {
		mean, found := means[cell.Name]
		switch {
		case found:
			row = append(row, e.cells(cell.Name, mean)...)
		case isAveraged(cell):
			row = append(row, e.cells(cell.Name, average.Estimate{Value: math.NaN()})...)
		default:
			if value := last.Get(cell.Name); value != nil {
				cell.Value = value
			}
			row = append(row, cell)
		}
	}
	return []Row{row}, nil
}

func averagedNames(row Row) (names []string) {
	for _, cell := range row {
		if isAveraged(cell) {
			names = append(names, cell.Name)
		}
	}
	return names
}

// means adds the means of the history's columns to those that are known, and returns its last row.
func (h *history) means(q Query, known map[string]average.Estimate) (Row, error) {
	names, drive := h.columns.Names(), newDrive(h.last.problem)
	viscosity := drive.viscosityTerms(names, readJob(h.last.job).Flow.ShearStress != nil)
	series := average.New(q.from(), average.Bins(len(names), q.Errors))
	add := drive.acrossJumps(series)
	var last instant
	var values []float64
	for last = range h.instants(names) {
		numerator, denominator := viscosity(last)
		values = append(append(values[:0], last.numbers...), numerator, denominator)
		add(last.time, values)
	}
	if values == nil {
		return nil, ErrEmpty
	}
	if err := checkReaches(q.from(), last.time, last.stopReason); err != nil {
		return nil, err
	}
	for i, mean := range estimates(series, last.stopReason)[:len(names)] {
		if names[i] == relativeViscosity && series.Duration() > 0 {
			mean = series.EstimateOf(func(means []float64) float64 { return ratioOrZero(means[len(names)], means[len(names)+1]) })
		}
		if _, found := known[names[i]]; !found && isAveraged(h.columns[i]) && !math.IsNaN(mean.Value) {
			known[names[i]] = mean
		}
	}
	return h.row(last), nil
}

func ratioOrZero(numerator, denominator float64) float64 {
	if denominator == 0 {
		return 0
	}
	return numerator / denominator
}

// bodyMeans returns a row for each drop or particle that there is at some time from the given one on: its last
// row, with each quantity replaced by its mean over the snapshots that have the body.
func (s *Source) bodyMeans(q Query, e *estimator) ([]Row, error) {
	const numberColumn = 2 // after the time and the step
	type life struct {
		series *average.Series
		last   Row
		end    float64
	}
	lives := map[int]*life{}
	last := moment{time: math.NaN()}
	var values []float64
	for last = range Read(s, slices.All(s.Snapshots), q.read) {
		for _, row := range last.rows {
			number, _ := row[numberColumn].Value.(int)
			if lives[number] == nil {
				lives[number] = &life{series: average.New(q.from(), average.Bins(len(row)*len(last.rows), q.Errors)), last: row}
			}
			body := lives[number]
			if len(row) != len(body.last) {
				return nil, errors.New("its snapshots are from different jobs")
			}
			values = values[:0]
			for _, cell := range row {
				values = append(values, numberIn(cell))
			}
			body.series.Add(last.time, values)
			body.last, body.end = row, last.time
		}
	}
	if err := checkReaches(q.from(), last.time, last.stopReason); err != nil {
		return nil, err
	}
	var rows []Row
	for _, number := range slices.Sorted(maps.Keys(lives)) {
		body := lives[number]
		if body.end < min(q.from(), last.time) {
			continue
		}
		var row Row
		for i, mean := range estimates(body.series, last.stopReason) {
			if cell := body.last[i]; isAveraged(cell) {
				row = append(row, e.cells(cell.Name, mean)...)
			} else {
				row = append(row, cell)
			}
		}
		rows = append(rows, row)
	}
	return rows, nil
}
