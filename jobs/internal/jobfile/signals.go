package jobfile

import (
	"math"
	"math/cmplx"

	"dropflow/internal/model"
	"dropflow/jobs/internal/document"
)

// maxSignals bounds the solves for the flow without drops, of which each signal may need one.
const maxSignals = 100

// readVarying reads a number that may depend on time, and is 0 by default. It returns its value at t = 0, or NaN
// if it is at fault, and its signal if it has one. Keys that say the same share a signal.
func (r *reader) readVarying(t document.Table, key string) (float64, model.SignalID) {
	if !t.Varies(key) || t.IsList(key) {
		return t.Real(key, 0, document.Anything()), 0
	}
	p, source := r.Problem, t.Source(key)
	if r.signals[source] == 0 {
		if len(p.Signals) == maxSignals {
			t.Fault(key, "the job has more different tables and expressions in t than the limit of %d", maxSignals)
			return math.NaN(), 0
		}
		signal := readSignal(t, key)
		if signal == nil || math.IsNaN(r.Schedule.End) {
			return math.NaN(), 0
		}
		if err := signal.Survey(r.Schedule.End); err != nil {
			t.Fault(key, "%v", err)
			return math.NaN(), 0
		}
		p.Signals = append(p.Signals, *signal)
		r.signals[source] = model.SignalID(len(p.Signals))
	}
	return p.Value(r.signals[source], 0, model.Instant{}), r.signals[source]
}

// readVaryingPair is readVarying for the two components of a vector.
func (r *reader) readVaryingPair(t document.Table, key string) (value complex128, signals [2]model.SignalID) {
	if !t.Varies(key) {
		return t.Pair(key, document.Anything()), signals
	}
	pair := t.Two(key, "two numbers in brackets")
	if !pair.Given() {
		return cmplx.NaN(), signals
	}
	var x, y float64
	x, signals[0] = r.readVarying(pair, "0")
	y, signals[1] = r.readVarying(pair, "1")
	return complex(x, y), signals
}

// readSignal returns nil if the key is at fault.
func readSignal(of document.Table, key string) *model.Signal {
	if !of.IsTable(key) {
		f := of.Formula(key, "t")
		if f == nil {
			return nil
		}
		return &model.Signal{Expression: of.Source(key), Constants: f.Uses}
	}
	t := of.Table(key, "signal")
	times, values := t.Reals("times", model.MaxSignalTimes), t.Reals("values", model.MaxSignalTimes)
	if times == nil || values == nil {
		return nil
	}
	if len(times) != len(values) {
		t.Fault("values", "there are %d, for %d times", len(values), len(times))
		return nil
	}
	for i := 1; i < len(times); i++ {
		switch {
		case times[i] < times[i-1]:
			t.Fault("times", "must not fall, but %g follows %g", times[i], times[i-1])
			return nil
		case i > 1 && times[i] == times[i-2]:
			t.Fault("times", "%g is there three times; twice makes a jump", times[i])
			return nil
		}
	}
	return &model.Signal{Times: times, Values: values}
}
