package model

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"dropflow/internal/model/formula"
)

const (
	// MaxSignalTimes is the most rows of a table, and the most jumps and corners of an expression.
	MaxSignalTimes = 100_000
	largestSignal  = 1e30
	// surveyWork bounds the operations that are spent on one expression.
	surveyWork = 2e7
)

// Survey makes a new signal ready for a run that ends at the given time. It finds an expression's jumps and
// corners, and returns an error if that is not finite at some time of the run.
func (s *Signal) Survey(end float64) error {
	if s.Expression == "" {
		s.Span = slices.Max(s.Values) - slices.Min(s.Values)
		return nil
	}
	if err := s.Compile(); err != nil {
		return err
	}
	v := survey{Formula: s.formula, end: end, left: surveyWork / s.formula.Cost, least: math.Inf(1), most: math.Inf(-1)}
	v.sample(0)
	v.sample(end)
	v.findBreaks(0, end)
	s.Times, s.Values = nil, nil
	for _, b := range v.breaks {
		// The break is at a round number if that is as near as it is known.
		t, _ := strconv.ParseFloat(strconv.FormatFloat(b[1], 'e', 12, 64), 64)
		if b[0] == 0 {
			t = 0
		}
		s.Times, s.Values = append(s.Times, t, t), append(s.Values, v.sample(b[0]), v.sample(b[1]))
	}
	v.findExtremes()
	s.Span = max(v.most-v.least, 1e-6*max(v.most, -v.least)) // rounding must not pass for a feature
	return v.err
}

// A survey bisects the time of a run wherever an expression's bounds leave a doubt.
type survey struct {
	*formula.Formula
	end         float64
	left        int          // evaluations
	breaks      [][2]float64 // short intervals, in order
	least, most float64      // of the samples
	err         error
}

func (v *survey) sample(t float64) float64 {
	value := v.At(t, 0)
	if !(math.Abs(value) <= largestSignal) && v.err == nil {
		v.err = fmt.Errorf("must be finite, and at most 1e30 in size, up to time.end; at t = %.9g it is %g", t, value)
	}
	v.least, v.most = min(v.least, value), max(v.most, value)
	return value
}

func (v *survey) findBreaks(from, to float64) {
	b := v.Over(from, to)
	v.left--
	last := len(v.breaks) - 1
	switch {
	case v.err != nil || !b.Broken && b.Least >= -largestSignal && b.Most <= largestSignal:
	case v.left < 0 || len(v.breaks) > MaxSignalTimes:
		v.err = fmt.Errorf("has too many jumps, corners or places where it may not be finite to be checked beyond t = %.6g; "+
			"simplify it, give a table, or lower time.end", from)
	case to-from > SameTime/16*to && to > SameTime/100*v.end:
		middle := (from + to) / 2
		v.sample(middle)
		v.findBreaks(from, middle)
		v.findBreaks(middle, to)
	case b.Least < -largestSignal || b.Most > largestSignal:
		v.err = fmt.Errorf("must be finite up to time.end, but has no bound near t = %.9g", to)
	case !b.Broken: // it comes to the edge of its domain, as sqrt(t − t·t) does
	case last >= 0 && from <= v.breaks[last][1]*(1+2*SameTime):
		v.breaks[last][1] = to
	default:
		v.breaks = append(v.breaks, [2]float64{from, to})
	}
}

// findExtremes samples wherever the bounds reach well beyond the samples so far.
func (v *survey) findExtremes() {
	const mostParts = 4096
	parts := [][2]float64{{0, v.end}}
	for k := 0; k < min(len(parts), mostParts) && v.err == nil; k++ {
		from, to := parts[k][0], parts[k][1]
		middle := (from + to) / 2
		v.sample(middle)
		b, margin := v.Over(from, to), (v.most-v.least)/4
		if !(b.Least >= v.least-margin && b.Most <= v.most+margin) {
			parts = append(parts, [2]float64{from, middle}, [2]float64{middle, to})
		}
	}
}
