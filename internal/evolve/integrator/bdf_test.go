package integrator

import (
	"math"
	"math/cmplx"
	"testing"

	"dropflow/internal/evolve/fault"
	"dropflow/internal/geometry/curve"
	"dropflow/internal/model"
	"dropflow/parallel"
)

// pastOfExponential returns the past of exp(it) at t = 0, after steps of length dt.
func pastOfExponential(dt float64) (past model.Field) {
	var w curve.Workspace
	for now := -8 * dt; now < -dt/2; now += dt {
		p := Span{Now: now, End: now + dt}.Predict(&w, past, 1, func() []complex128 { return []complex128{1i * cmplx.Rect(1, now)} })
		change := []complex128{cmplx.Rect(1, now+dt) - cmplx.Rect(1, now)}
		past, _ = p.Extend(&w, change, func([]complex128) (_, _ Size) { return }, new(Errors))
	}
	return past
}

func TestAPredictionIsOfItsOrder(t *testing.T) {
	for order := 1; order <= model.MaxOrder; order++ {
		const dt = 0.02
		p := Span{End: dt}.Predict(new(curve.Workspace), pastOfExponential(dt), order, nil)
		exact := cmplx.Rect(1, dt)
		atMost(t, "the prediction's error", math.Abs(cmplx.Abs(1+p.Change[0]-exact)/math.Pow(dt, float64(order+1))-1), 0.01)
		rate := p.Rate[0] + curve.Scale(p.C, exact-1-p.Change[0])
		atMost(t, "the formula's error", math.Abs(cmplx.Abs(rate-1i*exact)*float64(order+1)/math.Pow(dt, float64(order))-1), 0.01)
	}
}

func TestEverySecondRejectionLowersTheOrder(t *testing.T) {
	for rejections, want := range []int{3, 3, 2, 2, 1, 1, 1} {
		if p := (Span{End: 0.1, rejections: rejections}).Predict(new(curve.Workspace), pastOfExponential(0.1), 3, nil); p.Order != want {
			t.Errorf("after %d rejections the order is %d, not %d", rejections, p.Order, want)
		}
	}
}

// faultless is a variable that has no error, and a stiffness of 1,000.
type faultless struct{ Variable }

func (f faultless) Predict(*curve.Workspace, Span, *model.Configuration) (Predicted, fault.Fault) {
	return f, fault.Fault{}
}

func (faultless) Correct(*curve.Workspace, *model.Solution, *model.State) (Demand, fault.Fault) {
	return Demand{}, fault.Fault{}
}

func (faultless) Stiffness(*curve.Workspace) float64 { return 1e3 }

func TestManyIterationsShortenAStepThatIsFarBeyondTheExplicitLimit(t *testing.T) {
	method := New(System{model.Schedule{Tolerance: 1e-4}, parallel.Single(), curve.NewTeam(parallel.NewTeam(1))})
	for _, c := range []struct{ dt, iterations, next float64 }{{1, 20, 4}, {1, 160, 0.75}, {1e-3, 160, 4e-3}} {
		solve := func(model.Configuration) (model.Solution, error) {
			return model.Solution{Convergence: model.Convergence{Iterations: int(c.iterations)}}, nil
		}
		step, err := method.Attempt(solve, &model.State{}, []Variable{faultless{}}, c.dt, 0)
		if err != nil || step.Next.StepSize != c.next {
			t.Errorf("for %+v the next step is %g (%v)", c, step.Next.StepSize, err)
		}
	}
}
