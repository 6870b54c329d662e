package integrator

import (
	"math"

	"dropflow/internal/evolve/fault"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
)

// arkAmbient takes an ambient flow through the stages of a step. The integral in T is one more explicit unknown
// for each drop, and so is the strain at a given stress. It is nil if there is no such flow.
type arkAmbient struct {
	System
	start   *model.State
	dt      float64
	unknown bool // the shear rate is

	transport  transport     // of the latest stage
	shearRates [][]float64   // of the stages so far
	centroids  []complex128  // of the drops' points at the start
	drifts     []complex128  // X at the latest stage
	integrands [][][]float64 // by drop and stage, Φ⁻¹AX
}

// newAmbient is collective.
func (m ark4) newAmbient(start *model.State, dt float64) *arkAmbient {
	if m.Problem.Ambient == nil {
		return nil
	}
	n := len(start.Drops)
	a := &arkAmbient{System: m.System, start: start, dt: dt, centroids: make([]complex128, n), drifts: make([]complex128, n), integrands: make([][][]float64, n)}
	a.unknown = m.rateIsUnknown(start)
	m.Team.Each(n, func(w *curve.Workspace, k int) { a.centroids[k] = centroidOffset(w, &start.Drops[k]) })
	a.record(&start.Flow)
	return a
}

// record adds the rates of the latest stage, now solved for.
func (a *arkAmbient) record(flow *model.Flow) {
	if a == nil {
		return
	}
	a.shearRates = append(a.shearRates, []float64{flow.Gradient[0][1]})
	for k, drift := range a.drifts {
		rate := a.transport.undone(flow.Gradient.Apply(drift))
		a.integrands[k] = append(a.integrands[k], []float64{real(rate), imag(rate)})
	}
}

// carry moves by T the drops at a time, which the given weights of the rates have taken there. It returns the strain.
func (a *arkAmbient) carry(drops []model.Drop, time float64, b weights) float64 {
	if a == nil {
		return 0
	}
	if a.unknown {
		a.transport = transport(model.Shear(accumulate([]float64{0}, a.dt, b, a.shearRates)[0]))
	} else {
		a.transport = transportOver(a.Problem, a.start.Time, time)
	}
	a.Team.Each(len(drops), func(w *curve.Workspace, k int) {
		origin, integral := a.start.Drops[k].Origin, accumulate([]float64{0, 0}, a.dt, b, a.integrands[k])
		a.drifts[k] = drops[k].Origin - origin + centroidOffset(w, &drops[k]) - a.centroids[k]
		drops[k].Origin += a.transport.carried(origin+a.centroids[k], complex(integral[0], integral[1]))
	})
	return a.strainAfter(a.start, a.transport)
}

// raise makes each drop's error at least that of its integral, over its size, and that of the strain.
func (a *arkAmbient) raise(estimates []fault.Fault) {
	if a == nil {
		return
	}
	ofStrain := 0.0
	if a.unknown {
		ofStrain = math.Abs(accumulate([]float64{0}, a.dt, errorWeights(), a.shearRates)[0])
	}
	for k := range estimates {
		if e := &estimates[k]; e.Kind == fault.Inaccurate {
			miss := accumulate([]float64{0, 0}, a.dt, errorWeights(), a.integrands[k])
			e.Size = max(e.Size, ofStrain, math.Hypot(miss[0], miss[1])/curve.Largest(a.start.Drops[k].Points))
		}
	}
}
