package evolve

import (
	"errors"
	"testing"

	"dropflow/internal/evolve/integrator"
	"dropflow/internal/model"
)

// Two drops of radius 0.5 are 2 apart, and close at a speed of 2. A step may then be (2/2 + 0.5)/2 long.
func TestAStepIsRejectedIfItsBodiesHaveSpedUpTooMuch(t *testing.T) {
	r := newTrial(field(func(z complex128) complex128 { return complex(min(max(3.5-real(z), -1), 1), 0) }), 100, ellipse(2+3i, 0.5, 0.5), ellipse(5+3i, 0.5, 0.5))
	r.problem.Solids, r.drops[1].ID = nil, 1
	s := r.by(model.BDF).stepper()
	state, err := s.Begin(t.Context(), r.drops)
	if err != nil {
		t.Fatal(err)
	}
	state.LastStep, state.StepSize = 1, 10
	if err := s.boundApproach(&state); err != nil || state.StepSize < 0.749 || state.StepSize > 0.751 {
		t.Errorf("the next step is %g (%v)", state.StepSize, err)
	}
	state.LastStep = 2
	if err := s.boundApproach(&state); !errors.As(err, new(*integrator.Rejection)) {
		t.Errorf("a step of 2 is not rejected: %v", err)
	}
}
