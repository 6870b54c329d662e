package model

import (
	"math"
	"sort"

	"dropflow/internal/model/formula"
)

// SameTime is the relative difference within which two times are one.
const SameTime = 1e-12

// Instant is a time, and the side from which a jump at that time is seen.
type Instant struct {
	Time   float64
	Before bool // the earlier value holds, as it does for the step that ends here
}

// Signal is a number that depends on time: a table or an expression in t.
type Signal struct {
	// Times do not fall, and a repeated one is a jump. Without an Expression the signal is linear between them, and
	// constant beyond their ends. With one they are its jumps and corners, each with the value on either side.
	Times, Values []float64
	Expression    string
	Constants     formula.Constants // those that the expression names
	// Span is about the greatest value less the least, up to the end of the run.
	Span float64

	formula *formula.Formula
}

// SignalID names one of a problem's Signals, counting from 1. It is 0 beside a number that is constant.
type SignalID int

// Compile makes a signal that has been read from a file ready for use.
func (s *Signal) Compile() (err error) {
	if s.Expression != "" {
		s.formula, err = s.Constants.Parse(s.Expression, "t")
	}
	return err
}

// around returns the range of the Times that are the same as t. If there are none, both are the index of the next.
func (s *Signal) around(t float64) (first, end int) {
	slack := SameTime * math.Abs(t)
	return sort.SearchFloat64s(s.Times, t-slack), sort.Search(len(s.Times), func(i int) bool { return s.Times[i] > t+slack })
}

// At returns the value at an instant.
func (s *Signal) At(at Instant) float64 {
	first, end := s.around(at.Time)
	switch {
	case first < end && at.Before:
		return s.Values[first]
	case first < end:
		return s.Values[end-1]
	case s.formula != nil:
		return s.formula.At(at.Time, 0)
	case end == 0:
		return s.Values[0]
	case end == len(s.Times):
		return s.Values[end-1]
	}
	share := (at.Time - s.Times[end-1]) / (s.Times[end] - s.Times[end-1])
	return s.Values[end-1] + share*(s.Values[end]-s.Values[end-1])
}

// BreaksAt reports whether the signal may have a jump or a corner at a time.
func (s *Signal) BreaksAt(t float64) bool {
	first, end := s.around(t)
	return first < end
}

// NextBreak returns the first such time after t, or +Inf.
func (s *Signal) NextBreak(t float64) float64 {
	if _, end := s.around(t); end < len(s.Times) {
		return s.Times[end]
	}
	return math.Inf(1)
}

// Sharp returns the times of the jumps and of the corners that are not slight. A row of a table is slight if it lies off the line
// between its neighbours by no more than a share of the largest of the three values.
func (s *Signal) Sharp(share float64) (times []float64) {
	t, v := s.Times, s.Values
	for i := range t {
		if i > 0 && i+1 < len(t) && t[i-1] < t[i] && t[i] < t[i+1] {
			line := v[i-1] + (v[i+1]-v[i-1])*(t[i]-t[i-1])/(t[i+1]-t[i-1])
			if math.Abs(v[i]-line) <= share*max(math.Abs(v[i-1]), math.Abs(v[i]), math.Abs(v[i+1])) {
				continue
			}
		}
		times = append(times, t[i])
	}
	return times
}

// Follows reports whether the signal stays, between two times, within about a share of its Span from the line
// that joins its values at those times or, if level is set, from its value at the first.
func (s *Signal) Follows(from, to, share float64, level bool) bool {
	start, finish, allowed := s.At(Instant{Time: from}), s.At(Instant{to, true}), share*s.Span
	if level {
		finish = start
	}
	line := func(t float64) float64 { return start + (finish-start)*(t-from)/(to-from) }
	near := func(at Instant) bool { return math.Abs(s.At(at)-line(at.Time)) <= allowed }
	for t := s.NextBreak(from); t < to*(1-SameTime); t = s.NextBreak(t) {
		if !near(Instant{t, true}) || !near(Instant{t, false}) {
			return false
		}
	}
	if s.formula == nil {
		return near(Instant{to, true})
	}
	// A part is divided until its bounds leave no room for a feature, however narrow.
	const leastParts, mostParts = 8, 512
	parts := [][2]float64{{from, to}}
	for k := 0; k < len(parts) && k < mostParts; k++ {
		a, b := parts[k][0], parts[k][1]
		bounds, middle := s.formula.Over(a, b), (a+b)/2
		if k >= leastParts-1 && bounds.Least >= min(line(a), line(b))-allowed && bounds.Most <= max(line(a), line(b))+allowed {
			continue
		}
		if !near(Instant{middle, middle > from*(1+2*SameTime)}) {
			return false
		}
		parts = append(parts, [2]float64{a, middle}, [2]float64{middle, b})
	}
	return true
}
