package integrator

import (
	"math"

	"dropflow/internal/model"
)

const (
	// bdfTarget is the error, over the tolerance, that the next step aims at.
	bdfTarget = 0.5
	// orderBias is how much longer a step another order must promise.
	orderBias = 1.05
	// While the present order allows orderSlack times the last step, a lower one must promise needlessBias instead.
	// Noise inflates the high differences, but unlike the error of a low order it does not add up over the steps.
	orderSlack, needlessBias = 1.2, 1.3
	// quietOrder is the lowest to which ringing brings the order.
	quietOrder = 3
	// bdfGrowth is the most by which a step may exceed the one before.
	bdfGrowth = 4
	// errorShare is the error of a step over Δt times the formula's defect. It is 1/(cΔt), taken at order 5 for all.
	errorShare = 0.45
)

// derivativeSizes holds, by j, the size of a variable's j-th divided difference in time, in the norm of the
// tolerance. Those that the past does not give are 0.
type derivativeSizes [model.MaxOrder + 2]float64

// errorOf returns the error of a step of the given order that ends at a time, from the earlier times, newest
// first. It is the formula's defect times the step: Δt ∏_{i<M}(t − t_i) z[t, t_0, …, t_M], for the order M.
func (s *derivativeSizes) errorOf(order int, times []float64, end float64) float64 {
	e := s[order+1] * (end - times[0])
	for _, t := range times[:order] {
		e *= end - t
	}
	return e
}

// nextOrder returns, of the present order and its neighbours, the one that allows the longest next step, and that step.
func (s *derivativeSizes) nextOrder(order int, earlier []float64, now, tolerance float64) (best int, longest float64) {
	present := s.longestStep(order, earlier, now, bdfTarget*tolerance)
	if s.rings(order, now-earlier[0]) {
		return order - 1, max(present, s.longestStep(order-1, earlier, now, bdfTarget*tolerance))
	}
	best, longest = order, present
	for _, q := range [...]int{order + 1, order - 1} {
		if q < 1 || q > min(model.MaxOrder, len(earlier)-1) {
			continue
		}
		bias := orderBias
		if q < order && present > orderSlack*(now-earlier[0]) {
			bias = needlessBias
		}
		if step := s.longestStep(q, earlier, now, bdfTarget*tolerance); step > max(bias*present, longest) {
			best, longest = q, step
		}
	}
	return best, longest
}

// rings reports whether the backward differences j! Δtʲ z[t, …] fail to fall from j = M − 1 to M + 1, as those of a smooth motion would.
// They are then those of a wave that the order M lets grow until its error holds back the step. That wave looks alike to all
// orders, so none promises more, though a lower one would damp it.
func (s *derivativeSizes) rings(order int, dt float64) bool {
	return order > quietOrder && s[order+1]*dt*dt*float64(order*(order+1)) > s[order-1]
}

// longestStep solves errorOf = allowed, by Newton's method in the logarithms, in which it is convex.
func (s *derivativeSizes) longestStep(order int, earlier []float64, now, allowed float64) float64 {
	if s[order+1] == 0 {
		return math.Inf(1)
	}
	step := now - earlier[0]
	for range 4 {
		e, power := s[order+1]*step*step, 2.0
		for _, t := range earlier[:order-1] {
			e, power = e*(step+now-t), power+step/(step+now-t)
		}
		step *= math.Pow(allowed/e, 1/power)
	}
	return step
}

// nextStep returns the step to propose after one of length dt. It shrinks at once to the longest that the drops
// allow, and stays a little short of it in growing, which smooths out its scatter. The way
// to a landing may have made dt shorter than was proposed, which does not hold back the next.
func nextStep(dt, proposed, longest float64) float64 {
	base := max(dt, proposed/2)
	return min(longest, max(math.Sqrt(base*longest), longest/1.25), bdfGrowth*base)
}
