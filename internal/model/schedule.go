package model

// Schedule says how far a run goes, how accurately, and what it saves. A zero leaves a limit out.
type Schedule struct {
	End       float64
	Tolerance float64 // per step
	Method    Method
	MaxStep   float64
	Every     int     // save every n-th step
	Interval  float64 // land on and save each multiple
	Stop      StopConditions
}

// StopConditions end a run early. A zero leaves a condition out.
type StopConditions struct{ Steady, Deformation, Gap, Neck float64 }

// Method is a choice of integrator.
type Method int

// The methods.
const (
	Auto Method = iota
	BDF
	ARK4
)
