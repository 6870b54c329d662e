package integrator

// The pair ARK4(3)6L[2]SA of Kennedy and Carpenter (2003), Appl. Numer. Math. 44, 139–181. The tables are functions so that
// nothing can change them.
const (
	stages = 6
	// diagonal is the implicit table's weight of a stage's own rate.
	diagonal = 0.25
	// errorOrder is the power of the step in the error estimate.
	errorOrder = 4
)

type weights = [stages]float64

// stageTimes returns the part of the step at which each stage is.
func stageTimes() weights { return weights{0, 1. / 2, 83. / 250, 31. / 50, 17. / 20, 1} }

func explicitTable() [stages]weights {
	return [stages]weights{
		{},
		{1. / 2},
		{13861. / 62500, 6889. / 62500},
		{-116923316275. / 2393684061468, -2731218467317. / 15368042101831, 9408046702089. / 11113171139209},
		{-451086348788. / 2902428689909, -2682348792572. / 7519795681897, 12662868775082. / 11960479115383,
			3355817975965. / 11060851509271},
		{647845179188. / 3216320057751, 73281519250. / 8382639484533, 552539513391. / 3454668386233,
			3354512671639. / 8306763924573, 4040. / 17871},
	}
}

func implicitTable() [stages]weights {
	return [stages]weights{
		{},
		{1. / 4, diagonal},
		{8611. / 62500, -1743. / 31250, diagonal},
		{5012029. / 34652500, -654441. / 2922500, 174375. / 388108, diagonal},
		{15267082809. / 155376265600, -71443401. / 120774400, 730878875. / 902184768, 2285395. / 8070912, diagonal},
		solutionWeights(),
	}
}

// solutionWeights give the solution of order 4.
func solutionWeights() weights {
	return weights{82889. / 524892, 0, 15625. / 83664, 69875. / 102672, -2260. / 8211, diagonal}
}

// errorWeights give that solution less the embedded one of order 3.
func errorWeights() weights {
	b := solutionWeights()
	for i, embedded := range (weights{4586570599. / 29645900160, 0, 178811875. / 945068544, 814220225. / 1159782912,
		-3700637. / 11593932, 61727. / 225920}) {
		b[i] -= embedded
	}
	return b
}

// accumulate adds Δt Σ b_i rates_i to y, and returns y.
func accumulate(y []float64, dt float64, b weights, rates [][]float64) []float64 {
	for i, rate := range rates {
		weight := dt * b[i]
		for j, r := range rate {
			y[j] += weight * r
		}
	}
	return y
}
