package report

import (
	"fmt"
	"math"
	"slices"

	"dropflow/internal/analysis/measure"
)

// systemMeans returns the last row with each quantity replaced by its mean over all steps. The columns that
// the table of steps lacks, as those of many solids, have their means over the snapshots.
func (s *Source) systemMeans(q Query, e *estimator) ([]Row, error) {
	h, err := s.history()
	if err != nil {
		return nil, err
	}
	means := map[string]measure.Estimate{}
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

func averagedNames(row Row) (names []string) {
	for _, cell := range row {
		if isAveraged(cell) {
			names = append(names, cell.Name)
		}
	}
	return names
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
func (s *Source) bodyMeans(_ Query, e *estimator) ([]Row, error) {
	const numberColumn = 2 // after the time and the step
	return s.meanRows(e, slices.All(s.Snapshots), numberColumn, func(now frame) ([]Row, error) { return now.rows, nil })
}
