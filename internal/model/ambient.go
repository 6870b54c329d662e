package model

// MaxSpread is the largest size of a cloud of drops in the unbounded plane, over the smallest radius. Beyond it,
// rounding in their places within the cloud would spoil their shapes.
const MaxSpread = 1e7

// Ambient is the linear flow u = A·x that is imposed on a sheared box or on the unbounded plane.
// In a box only A[0][1], the shear rate, is not zero.
type Ambient struct {
	Gradient Matrix // at t = 0, or at the time of [Problem.SetTime]
	Signals  [2][2]SignalID
	// IsStress says that the entry for the shear rate is the shear stress, and that the rate is unknown.
	IsStress bool
	Strain   float64 // of a box, at t = 0
}

// StrainPast is what a multistep method knows of the strain of a box at a given stress.
type StrainPast struct {
	// Rows holds a time and the divided difference of the strain over the state's own time and the times so far.
	Rows         [MaxOrder][2]float64
	Count, Order int
}

// NewStrainPast returns the past that a field of one real number holds, with the order of the next step.
func NewStrainPast(f Field, order int) StrainPast {
	past := StrainPast{Count: len(f.Rows), Order: order}
	for j, row := range f.Rows {
		past.Rows[j] = [2]float64{f.Times[j], real(row[0])}
	}
	return past
}

// Field is the inverse of [NewStrainPast].
func (p *StrainPast) Field() (f Field) {
	for _, row := range p.Rows[:p.Count] {
		f.Times, f.Rows = append(f.Times, row[0]), append(f.Rows, []complex128{complex(row[1], 0)})
	}
	return f
}
