package report

import (
	"fmt"
	"slices"

	"dropflow/internal/analysis/measure"
	"dropflow/internal/text/textfile"
)

// ErrorSuffix follows the name of a mean in the name of its standard error.
const ErrorSuffix = "_error"

// An estimator makes the cells of means, and keeps the names of those whose errors cannot be trusted.
type estimator struct {
	Query
	doubtful []string
}

// cells returns the cell of a mean and, if it is asked for, that of its error.
func (e *estimator) cells(name string, mean measure.Estimate) Row {
	value := measured(name, mean.Value)
	if !e.Errors {
		return Row{value}
	}
	if value.Value == nil {
		return Row{value, {Name: name + ErrorSuffix}}
	}
	if mean.Doubtful() && !trends(name) && e.needs(name) && !slices.Contains(e.doubtful, name) {
		e.doubtful = append(e.doubtful, name)
	}
	return Row{value, measured(name+ErrorSuffix, mean.Error)}
}

// trends reports whether a column grows through a run, or tells only of the numerics. No run is long enough for those.
func trends(name string) bool {
	return slices.Contains([]string{"strain", "step_size", "area_drift", "mass_drift", "area_correction", "centroid_x", "centroid_y", "angle"}, name)
}

// doubt returns the warning of a run that is too short, or nil.
func (e *estimator) doubt() error {
	if e.doubtful == nil {
		return nil
	}
	names := textfile.Abridged(e.doubtful)
	if e.Displacement {
		return fmt.Errorf("too few bodies to tell the errors of %s: at some lags there are fewer than %d", names, measure.FewestIndependent)
	}
	return fmt.Errorf("too short to tell the errors of %s: it has fewer than %d independent samples of them, or they still drift; "+
		"run on to a later time.end, or give a later --after if the start is to blame", names, measure.FewestIndependent)
}

// estimates returns a series' means. The last values of a run that was steady before they begin have no error.
func estimates(series *measure.Series, stopReason string) []measure.Estimate {
	all := series.Estimates()
	if series.Duration() == 0 && stopReason == steady {
		for i := range all {
			all[i].Error = 0
		}
	}
	return all
}
